rule score:
    """Score the stored fits of a batch."""
    input:
        batch=f"{BATCH}.json",
        fitted=f"{BATCH}.done",
    output:
        f"{BATCH}.{{key}}.scores",
    log:
        f"{BATCH_LOG}.{{key}}.score.log",
    priority: BEFORE_ANY_FIT  # the scheduler slows down with every job that is kept waiting
    conda:
        ENVIRONMENT
    resources:
        mem_mb=batch_memory,
        runtime=batch_minutes,
    params:
        job=job("score"),
        scoring=scoring,
    shell:
        "{params.job} {input.batch:q} {params.scoring:q} {output:q} 2>{log:q}"
