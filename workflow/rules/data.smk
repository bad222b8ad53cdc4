rule config:
    """Hand the checked config to the jobs."""
    output:
        folder.config,
    log:
        folder.logs / "config.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        content=lambda wildcards: session.config_json,
    shell:
        "printf '%s\\n' {params.content:q} >{output:q} 2>{log:q}"


rule dataset:
    """Fetch, read or generate one network. Local, since compute nodes are often offline."""
    input:
        ancient(folder.config),
    output:
        record_path("{dataset}"),
    log:
        "data/prepared/{dataset}.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=dataset_memory,
        runtime=30,
    params:
        step=step("dataset"),
    shell:
        "{params.step} {wildcards.dataset:q} 2>{log:q}"
