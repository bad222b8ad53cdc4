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
        recipe=lambda wildcards: plan.datasets[wildcards.dataset].recipe,
    shell:
        "{params.job} {wildcards.dataset:q} {params.recipe:q} {output:q} 2>{log:q}"


rule check:
    """Stop before any fit if a required dataset is absent, or has fewer nodes than a count."""
    input:
        lambda wildcards: [requirement["record"] for requirement in plan.requirements.values()],
    output:
        folder.steps / "check-{key}.done",
    log:
        folder.logs / "check-{key}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job("check"),
        requirements=lambda wildcards: json.dumps(plan.requirements),
    shell:
        "{params.job} {params.requirements:q} {output:q} 2>{log:q}"
