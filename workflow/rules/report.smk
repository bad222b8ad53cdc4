rule tables:
    """Collect the stored results of this config's cells."""
    input:
        ancient(folder.config),
        batch_receipts,
    output:
        runs=report(folder.runs, caption="../report/runs.rst", category="Tables"),
        curves=folder.curves,
        manifest=folder.manifest,
        receipt=folder.tables_receipt,
    log:
        folder.logs / "tables.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=for_cells(500, 100),
        runtime=for_cells(10, 1),
    params:
        step=step("tables"),
        made_from=lambda wildcards: session.tables_inputs,
    shell:
        "{params.step} 2>{log:q}"


rule report:
    """Draw the figures, and write the page and its tables."""
    input:
        [ancient(file) for file in (*folder.gathered, folder.tables_receipt)],
    output:
        page=report(folder.report, caption="../report/report.rst", category="Report"),
        figures=report(
            directory(folder.figures),
            patterns=["{name}.png"],
            caption="../report/figure.rst",
            category="Figures",
        ),
        receipt=folder.report_receipt,
    log:
        folder.logs / "report.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=for_cells(1500, 50),
        runtime=for_cells(15, 1),
    params:
        step=step("report"),
        made_from=lambda wildcards: session.report_inputs,
    shell:
        "{params.step} 2>{log:q}"
