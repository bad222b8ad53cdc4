checkpoint plan:
    """Share out among jobs the cells that have no stored result."""
    input:
        ancient(folder.config),
        dataset_records,
    output:
        folder.plan,
    log:
        folder.logs / "plan.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=for_cells(300, 10),
        runtime=for_cells(10, 1),
    params:
        step=step("plan"),
    shell:
        "{params.step} 2>{log:q}"


rule fit:
    """Fit one batch. Each cell is stored as it ends, so a killed job loses little."""
    input:
        ancient(folder.plan),
    output:
        touch(folder.steps / "fit-{batch}.done"),
    log:
        folder.logs / "fit-{batch}.log",
    conda:
        ENVIRONMENT
    threads: fit_threads
    resources:
        mem_mb=fit_memory,
        runtime=fit_minutes,
    params:
        step=step("fit"),
    shell:
        "{params.step} {wildcards.batch:q} {threads} 2>{log:q}"
