workflow.register_resource("solver_cache", 1)
workflow.register_resource("communities_cache", 1)


rule compile:
    """Compile a method's kernels once, before the fan-out."""
    output:
        folder.compiled / "{method}" / "{key}.done",
    log:
        folder.compiled / "{method}" / "{key}.log",
    priority: BEFORE_ANY_FIT + 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=15,
        solver_cache=cache_in_use(of_solvers=True),
        communities_cache=cache_in_use(of_solvers=False),
    params:
        job=job("compile"),
    shell:
        "{params.job} {wildcards.method:q} {output:q} 2>{log:q}"


rule batch:
    """Write down a batch: cells of one method on one dataset, and the hashes of their code."""
    input:
        batch_inputs,
    output:
        f"{BATCH}.json",
    log:
        f"{BATCH_LOG}.batch.log",
    priority: BEFORE_ANY_FIT
    localrule: True
    conda:
        ENVIRONMENT
    params:
        content=lambda wildcards: planned(wildcards).text,
    shell:
        "printf %s {params.content:q} >{output:q} 2>{log:q}"


rule fit:
    """Fit the cells of a batch that are not yet stored.

    The store is no output: Snakemake would delete the finished fits before each rerun.
    """
    input:
        f"{BATCH}.json",
    output:
        f"{BATCH}.done",
    log:
        f"{BATCH_LOG}.fit.log",
    priority: longest_first
    conda:
        fit_environment
    threads: fit_threads
    resources:
        mem_mb=batch_memory,
        runtime=batch_minutes,
    params:
        job=fit_job,
    shell:
        "{params.job} {input:q} {threads} {output:q} 2>{log:q}"
