# Masked against zero-filled SymNMF, and both against what people use today.
#
#   config -> dataset -> plan -> fit (one job a batch) -> tables -> report
#
# The rules are wiring; the work is in masked_symnmf.experiments and masked_symnmf.report.

from snakemake.utils import min_version

min_version("9.27")


# A config given with --configfile replaces the keys that it has, and inherits the others.
configfile: f"{workflow.basedir}/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        folder.report,
        folder.report_receipt,
        folder.tables_receipt,


onsuccess:
    announce(session.outcome())
