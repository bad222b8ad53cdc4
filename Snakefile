# Community detection methods, compared on networks in which some pairs were never observed.
#
#   dataset -> batch -> fit -> score -> tables -> report
#
# The rules are wiring; the work is in masked_symnmf.benchmark. A path holds a hash of the config,
# data and code that decide its file, so Snakemake reruns exactly what a change touched.

from snakemake.utils import min_version

min_version("9.27")


# A config given with --configfile replaces the keys that it has, and inherits the others.
configfile: f"{workflow.basedir}/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/score.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        everything,


onstart:
    start_run()


onsuccess:
    end_run(succeeded=True)


onerror:
    end_run(succeeded=False)
