"""The jobs of the workflow: `python -m masked_symnmf.cli.step STEP NAME ...`. Not a public command.

Standard error is the job's log, and standard output the user's terminal. Modules that take seconds
to load are imported by the step that needs them.
"""

import json
import sys
from collections.abc import Callable

from masked_symnmf.errors import InputError
from masked_symnmf.experiments.pipeline import prepared
from masked_symnmf.experiments.pipeline.batch import fit_batch
from masked_symnmf.experiments.pipeline.config import Config, parse_config
from masked_symnmf.experiments.pipeline.folder import RunFolder, write_receipt
from masked_symnmf.experiments.pipeline.gather import gather
from masked_symnmf.experiments.pipeline.plan import Plan, batch_entries
from masked_symnmf.experiments.pipeline.session import report_origin
from masked_symnmf.experiments.pipeline.store import read_required, write_checked


def dataset(folder: RunFolder, name: str) -> None:
    from masked_symnmf.experiments.pipeline.prepare import prepare

    prepare(name, _config(folder).networks.get(name))


def plan(folder: RunFolder) -> None:
    current = _plan(folder)
    current.check()
    print(*current.absences(), current.summary(), sep="\n")
    sources = {method: code.files for method, code in current.code.items()}
    content = {"batches": current.batches(), "sources": sources, "absences": current.absences()}
    write_checked(folder.plan, content)


def fit(folder: RunFolder, batch: str, threads: str) -> None:
    planned = read_required(folder.plan)
    label = f"batch {batch.partition('-')[0]} of {len(planned['batches'])}"
    fit_batch(label, batch_entries(planned["batches"][batch]), planned["sources"], int(threads))


def tables(folder: RunFolder) -> None:
    current = _plan(folder)
    gather(current, folder.runs, folder.curves, folder.manifest)
    write_receipt(folder.tables_receipt, current.digest, folder.gathered)


def report(folder: RunFolder) -> None:
    from masked_symnmf.report.build import build_report

    origin = report_origin(folder)
    for stale in folder.reported():  # an earlier config's figures must not stay among the new
        stale.unlink(missing_ok=True)
    folder.figures.mkdir(exist_ok=True)
    build_report(folder.path)
    write_receipt(folder.report_receipt, origin, folder.reported())


def _config(folder: RunFolder) -> Config:
    return parse_config(json.loads(folder.config.read_text()))


def _plan(folder: RunFolder) -> Plan:
    config = _config(folder)
    return Plan(
        config, {name: read_required(prepared.record_path(name)) for name in config.datasets}
    )


def main(step: str, name: str, *arguments: str) -> int:
    steps: dict[str, Callable[..., None]] = {
        f.__name__: f for f in (dataset, plan, fit, tables, report)
    }
    try:
        steps[step](RunFolder(name), *arguments)
    except InputError as error:
        for stream in (sys.stdout, sys.stderr):
            print(f"error: {error}", file=stream)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
