import os
import shlex
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

# A checkout runs its own sources, whichever copy of the package is installed.
SOURCES = Path(workflow.basedir, "src")
IS_CHECKOUT = (SOURCES / "masked_symnmf").is_dir()
if IS_CHECKOUT:
    sys.path.insert(0, str(SOURCES))
    search_path = [str(SOURCES), *filter(None, [os.getenv("PYTHONPATH")])]
    os.environ.update(PYTHONPATH=os.pathsep.join(search_path))

from masked_symnmf.errors import InputError
from masked_symnmf.experiments.pipeline.prepared import record_path
from masked_symnmf.experiments.pipeline.session import Session

ENVIRONMENT = f"{workflow.basedir}/envs/environment.yaml"


def announce(notices):
    for notice in notices:
        print(notice, file=sys.stderr)


def step(name):
    """The command of a job. Parallel work is across cells, so each library gets one thread."""
    libraries = ("OMP", "OPENBLAS", "MKL", "NUMBA")
    threads = [f"{library}_NUM_THREADS=1" for library in libraries] + ["VECLIB_MAXIMUM_THREADS=1"]
    # Snakemake's own interpreter, which need not be on PATH, unless conda provides one.
    uses_conda = any(m.name == "CONDA" for m in workflow.deployment_settings.deployment_method)
    python = "python" if uses_conda else sys.executable
    command = [python, "-P", "-m", "masked_symnmf.cli.step", name, session.config.name]
    return shlex.join(["env", *threads, *command])


def dataset_records(wildcards):
    return [ancient(record_path(name)) for name in session.config.datasets]


def batch_receipts(wildcards):
    checkpoints.plan.get()
    return [ancient(folder.steps / f"fit-{batch}.done") for batch in session.batch_names()]


def for_cells(base, per_thousand):
    """A resource that grows with the grid, and doubles with each retry."""
    needed = base + per_thousand * session.n_cells // 1000
    return lambda wildcards, attempt: needed * 2 ** (attempt - 1)


def dataset_memory(wildcards, attempt):
    network = session.config.networks.get(wildcards.dataset)
    megabytes = sum(Path(file).stat().st_size for file in network.files) // 10**6 if network else 0
    return (1000 + 30 * megabytes) * 2 ** (attempt - 1)


def fit_threads(wildcards):
    return session.threads(wildcards.batch)


def fit_memory(wildcards, threads, attempt):
    return session.memory_mb(wildcards.batch, threads) * 2 ** (attempt - 1)


def fit_minutes(wildcards, threads, attempt):
    return session.minutes(wildcards.batch, threads) * attempt


try:
    session = Session(config, [*workflow.configfiles[:1], *workflow.overwrite_configfiles][-1])
    if workflow.is_main_process:
        announce(session.begin(dry_run=workflow.output_settings.dryrun))
except InputError as error:
    raise WorkflowError(str(error)) from None

folder = session.folder
