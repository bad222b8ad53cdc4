rule recipe:
    """Write down what the tables, or the report, are to be made from. Their own paths are fixed."""
    output:
        folder.steps / "{step}-{key}.json",
    log:
        folder.logs / "{step}-{key}.recipe.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        content=lambda wildcards: plan.recipe(wildcards.step),
    shell:
        "printf %s {params.content:q} >{output:q} 2>{log:q}"


rule tables:
    """Collect this config's fits and their scores."""
    input:
        tables_inputs,
    output:
        *folder.gathered,
        folder.manifest,
    log:
        folder.logs / "tables.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=for_cells(500, 100),
        runtime=for_cells(10, 1),
    params:
        job=job("tables"),
        recipe=tables_recipe,
    shell:
        "{params.job} {params.recipe:q} 2>{log:q}"


rule report:
    """Draw the figures, and write the page and its tables."""
    input:
        *folder.gathered,
        folder.manifest,
        recipe=lambda wildcards: plan.report,
    output:
        folder.report,
        folder.findings,
        directory(folder.figures),
    log:
        folder.logs / "report.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=for_cells(1500, 50),
        runtime=for_cells(15, 1),
    params:
        job=job("report"),
    shell:
        "{params.job} {input.recipe:q} {threads} 2>{log:q}"
