rule dataset:
    """Fetch, read or generate one network. Local, since compute nodes are often offline."""
    output:
        PREPARED / "{dataset}" / "{key}.json",
    log:
        PREPARED / "{dataset}" / "{key}.log",
    priority: BEFORE_ANY_FIT
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=dataset_memory,
        runtime=30,
    params:
        job=job("dataset"),
        order=lambda wildcards: plan.datasets[wildcards.dataset].order,
    shell:
        "{params.job} {wildcards.dataset:q} {params.order:q} {output:q} 2>{log:q}"


rule check:
    """Stop before any fit if a required dataset is absent, or has fewer nodes than a count."""
    input:
        lambda wildcards: [demand["record"] for demand in plan.demands.values()],
    output:
        folder.steps / "check-{key}.done",
    log:
        folder.logs / "check-{key}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("check"),
        demands=lambda wildcards: json.dumps(plan.demands),
    shell:
        "{params.job} {params.demands:q} {output:q} 2>{log:q}"
