import json
import os
import shlex
import sys
from functools import cache, wraps
from pathlib import Path

from snakemake.exceptions import WorkflowError

# A checkout runs its own sources, whichever copy of the package is installed.
SOURCES = Path(workflow.basedir, "src")
if (SOURCES / "masked_symnmf").is_dir():
    sys.path.insert(0, str(SOURCES))
    search_path = [str(SOURCES), *filter(None, [os.getenv("PYTHONPATH")])]
    os.environ.update(PYTHONPATH=os.pathsep.join(search_path))

import masked_symnmf
from masked_symnmf.benchmark import provenance
from masked_symnmf.benchmark.batch import Batch
from masked_symnmf.benchmark.folder import PREPARED
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.benchmark.planning.cost import Needs, free_memory_mb, size_of
from masked_symnmf.benchmark.planning.plan import Plan
from masked_symnmf.benchmark.running.run import Run
from masked_symnmf.errors import InputError

ENVIRONMENT = Path(workflow.basedir, "workflow", "envs", "jobs.yaml")
CAPTIONS = workflow.current_basedir.join("../report")
BEFORE_ANY_FIT = 10**9  # a priority
USUAL_RATE_LIMIT = 100, 1  # jobs and seconds: Snakemake's default
USES_CONDA = any(m.name == "CONDA" for m in workflow.deployment_settings.deployment_method)


def without_traceback(function):
    @wraps(function)
    def guarded(*arguments, **options):
        try:
            return function(*arguments, **options)
        except (InputError, OSError) as error:
            logger.error(f"error: {error}")
            sys.exit(1)

    return guarded


@without_traceback
def make_plan():
    files = [*workflow.configfiles[:1], *workflow.overwrite_configfiles]
    made = Plan(config, files, ENVIRONMENT if USES_CONDA else None)
    if workflow.is_main_process:  # a job on a cluster needs only its own batch
        made.check()
    return made


plan = make_plan()
folder = plan.folder
this_run = Run(plan)
BATCH = os.path.join(folder.steps, "{dataset}", "{method}", "{batch}")
BATCH_LOG = os.path.join(folder.logs, "{dataset}", "{method}", "{batch}")


wildcard_constraints:
    dataset=r"[^/]+",
    method=r"[^/]+",
    batch=r"[0-9a-f]+-\d+",
    key=r"[0-9a-z-]+",
    step="tables|report",


@without_traceback
def start_run():
    if not provenance.command():
        provenance.note_command("snakemake", *sys.argv[1:])
    if not workflow.touch:
        this_run.start()


@cache
def fit_the_machine():
    """Settings for a run on one machine, unless flags gave them. The executor is only known once
    the jobs are worked out, and the scheduler is made after that."""
    if not (workflow.is_main_process and workflow.local_exec and workflow.scheduling_settings):
        return
    if memory_limit() is None:  # Snakemake heeds mem_mb only under a limit
        workflow.register_resource("mem_mb", free_memory_mb())
    # With a rate limit, each scheduling pass sets a timer for another, and they pile up until they
    # take a whole core. No flag can say "none".
    limit = getattr(workflow.scheduling_settings, "max_jobs_per_timespan", None)
    if limit and (limit.max_jobs, limit.timespan) == USUAL_RATE_LIMIT:
        workflow.scheduling_settings.max_jobs_per_timespan = None


def memory_limit():
    limits = workflow.global_resources.expand_items(constraints={}, evaluate=None)
    return dict(limits).get("mem_mb")


@without_traceback
def end_run(succeeded):
    if not workflow.touch:
        this_run.end(succeeded)


def job(name, python=None):
    """The command of a job. Parallel work is across cells, so each library gets one thread."""
    libraries = ("OMP", "OPENBLAS", "MKL", "NUMBA")
    threads = [f"{library}_NUM_THREADS=1" for library in libraries] + ["VECLIB_MAXIMUM_THREADS=1"]
    program = [sys.executable, "-P", "-m", "masked_symnmf.benchmark.jobs"]  # need not be on PATH
    if USES_CONDA:
        launcher = Path(workflow.basedir, "workflow", "scripts", "job.py")
        program = [python or "python", "-P", launcher, Path(masked_symnmf.__file__).parent]
    return shlex.join(map(str, ["env", *threads, *program, name]))


def planned(wildcards):
    path = Path(f"{BATCH}.json".format(**wildcards))
    if path not in plan.batches:
        raise WorkflowError(f"{path} is not a batch of this config and code")
    return plan.batches[path]


def batch_of(wildcards):
    """A queued job reads its batch from disk, so a later edit of the config cannot take it away."""
    if workflow.is_main_process:
        return planned(wildcards).batch
    return Batch.read(f"{BATCH}.json".format(**wildcards))


def batch_inputs(wildcards):
    fit_the_machine()
    batch = planned(wildcards).batch
    return [*filter(None, [batch.record]), *plan.compiled(batch), *plan.checked]


def needs(wildcards):
    batch = batch_of(wildcards)
    declared = plan.datasets.get(wildcards.dataset) if workflow.is_main_process else None
    return Needs.of(batch.method, batch.cells, size_of(batch.record, declared and declared.size))


def fit_threads(wildcards):
    """On one machine, no more than the batch's share of the cores, since whole jobs pack better,
    and no more fits at once than the memory holds."""
    wanted, machine = needs(wildcards).threads, workflow.resource_settings
    if limit := memory_limit():
        wanted = needs(wildcards).threads_within(limit)
    if workflow.is_main_process and machine.cores and not machine.nodes and plan.seconds:
        return min(wanted, max(round(machine.cores * planned(wildcards).seconds / plan.seconds), 1))
    return wanted


def longest_first(wildcards):
    return 1 + round(needs(wildcards).seconds)


def batch_memory(wildcards, threads, attempt):
    return needs(wildcards).memory_mb(threads) * 2 ** (attempt - 1)


def batch_minutes(wildcards, threads, attempt):
    return needs(wildcards).minutes(threads) * attempt


def fit_environment(wildcards):
    return os.path.abspath(batch_of(wildcards).method.conda or ENVIRONMENT)


def fit_job(wildcards):
    """A method's own environment is for its command: it need not hold Python."""
    return job("fit", sys.executable if batch_of(wildcards).method.conda else None)


def scoring(wildcards):
    if wildcards.key != plan.scoring.digest:
        raise WorkflowError("the scores were edited during the run; start the run again")
    return json.dumps([plan.config.scores, plan.scoring.sources])


def cache_in_use(of_solvers):
    """Two jobs that fill one of Numba's caches at once can leave it wrong."""
    return lambda wildcards: int((catalog.find(wildcards.method).runner == "solver") == of_solvers)


def dataset_memory(wildcards, attempt):
    network = plan.config.networks.get(wildcards.dataset)
    megabytes = sum(Path(file).stat().st_size for file in network.files) // 10**6 if network else 0
    return (1000 + 30 * megabytes) * 2 ** (attempt - 1)


def tables_inputs(wildcards):
    records = [dataset.path for dataset in plan.datasets.values()]
    return [plan.tables, *records, *plan.checked, *(b.scores for b in plan.batches.values())]


def tables_recipe(wildcards):
    """--touch must not record stale tables as made from today's recipe."""
    return "" if workflow.touch and not plan.tables.exists() else str(plan.tables)


def for_cells(base, per_thousand):
    """A resource that grows with the grid, and with each retry."""
    return lambda wildcards, attempt: (base + per_thousand * plan.n_cells // 1000) * attempt


def everything(wildcards):
    """Results go in Snakemake's own report if they exist, so that it works during a run."""
    if workflow.execution_settings:
        this_run.preview(dry_run=workflow.output_settings.dryrun)

    def shown(path, category, caption, **options):
        marked = report(str(path), caption=CAPTIONS.join(caption), category=category, **options)
        return marked if path.exists() else path

    tables = [*plan.wanted, shown(folder.runs, "Tables", "runs.rst")]
    if plan.request.tables_only:
        return tables
    return [
        *tables,
        shown(folder.report, "Report", "report.rst"),
        shown(folder.figures, "Figures", "figure.rst", patterns=["{name}.png"]),
    ]
