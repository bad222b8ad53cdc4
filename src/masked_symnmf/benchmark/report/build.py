"""From a run's tables to its report: one HTML file, with figures and tables beside it."""

import multiprocessing
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

import jinja2
import matplotlib.style
import yaml

from masked_symnmf.atomic import atomic_path
from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.answers import judgments, mask, method, paper, questions, waves
from masked_symnmf.benchmark.report.caveats import caveats
from masked_symnmf.benchmark.report.document import (
    Answer,
    Figure,
    ReportTable,
    Section,
    file_stem,
    listed,
)
from masked_symnmf.benchmark.report.sections import (
    accuracy,
    claims,
    comparison,
    convergence,
    cost,
    mask_effect,
    missing_edges,
    models,
    paper_tables,
    penalty,
    ranking,
    recommended,
    record,
    recovery,
    trust,
    tuning,
)
from masked_symnmf.benchmark.report.study import Study, shortened
from masked_symnmf.benchmark.report.terms import Glossary

# In the order shown. A section that finds nothing to show in the results is left out.
SECTIONS: tuple[Callable[[Study], Section], ...] = (
    judgments.section,
    judgments.calibration,
    trust.calibration,
    trust.complexes,
    waves.section,
    ranking.section,
    comparison.section,
    tuning.section,
    cost.section,
    mask_effect.section,
    missing_edges.section,
    missing_edges.held_out,
    accuracy.section,
    recommended.ablation,
    recommended.confidence,
    claims.section,
    paper_tables.section,
    convergence.section,
    models.section,
    recovery.section,
    penalty.section,
    record.section,
)
MAX_ROWS_SHOWN = 500
CONFIG_FILE = "config-as-run.yaml"


def build_report(run_dir: Path, workers: int = 1) -> tuple[list[str], list[Path]]:
    """Write report.html, figures/ and tables/. Returns its answers, and the files written."""
    run_dir = Path(run_dir)
    study = Study.read(run_dir)
    (run_dir / "figures").mkdir(exist_ok=True)
    with matplotlib.style.context(["default", plotting.STYLE]):
        answers = answers_of(study)
        sections = [section for make in SECTIONS if (section := make(study)).items]
        parts: list[Answer | Section] = [*answers, *sections]
        items = [item for part in parts for item in part.items]
        figures = [item for item in items if isinstance(item, Figure)]
        _write_figures(figures, run_dir, workers)
    for item in items:
        if isinstance(item, ReportTable):
            item.write(run_dir)
    images = {figure.name: figure.address(run_dir) for figure in figures}
    with atomic_path(run_dir / "report.html") as path:
        path.write_text(_page(study, answers, sections, images), encoding="utf-8")
    with atomic_path(run_dir / CONFIG_FILE) as path:
        path.write_text(_config(study), encoding="utf-8")
    _remove_stale(run_dir, items)

    stems = {file_stem(item.name) for item in items}
    beside = (file for folder in ("figures", "tables") for file in (run_dir / folder).iterdir())
    said = [" ".join([answer.question, *answer.paragraphs]) for answer in answers]
    said = said or [finding for section in sections for finding in section.findings]
    pages = [run_dir / "report.html", run_dir / CONFIG_FILE]
    return said, [*pages, *(file for file in beside if file.stem in stems)]


def answers_of(study: Study) -> list[Answer]:
    """Those that the run can give, from the one that it is most about."""
    of_ties = [mask, method, paper]
    if (study.runs.family == "custom").any():
        of_ties = [method, mask]
    elif (study.runs.family == "symnmf").all():
        of_ties = [paper, mask, method]
    return [
        answer
        for question in (questions, judgments, waves, *of_ties)
        if (answer := question.answer(study))
    ]


def _write_figures(figures: list[Figure], run_dir: Path, workers: int) -> None:
    """Most of a report's time goes here. Forked workers inherit the drawings and the libraries."""

    def write(share: list[Figure]) -> None:
        for figure in share:
            figure.write(run_dir)

    figures = sorted(figures, key=lambda figure: -len(figure.drawing.axes))
    own, *shares = (figures[first::workers] for first in range(workers))
    fork = multiprocessing.get_context("fork")
    helpers = [(fork.Process(target=write, args=(share,)), share) for share in shares if share]
    for helper, _ in helpers:
        helper.start()
    write(own)
    for helper, share in helpers:
        helper.join()
        if helper.exitcode:  # so that its error is raised here
            write(share)


def _page(
    study: Study, answers: list[Answer], sections: list[Section], images: dict[str, str]
) -> str:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"stem": file_stem, "unscored": record.unscored, "listed": listed}
    environment.filters["shortened"] = shortened
    environment.tests["table"] = lambda item: isinstance(item, ReportTable)
    template = (
        files("masked_symnmf.benchmark.report").joinpath("report.html.jinja").read_text("utf-8")
    )
    manifest = study.manifest
    recorded = {key: manifest.get(key) for key in ("code", "hardware", "packages")}
    return environment.from_string(template).render(
        manifest=manifest,
        absent={
            name: d["message"] for name, d in manifest["datasets"].items() if not d["available"]
        },
        fits=study.tried.drop_duplicates("cell"),
        skipped=_skipped(study),
        answers=answers,
        caveats=list(caveats(study)),
        glossary=Glossary(study),
        config_file=CONFIG_FILE,
        sections=sections,
        images=images,
        max_rows=MAX_ROWS_SHOWN,
        recorded=f"{_as_yaml(recorded)}\n{_config(study)}",
    )


def _config(study: Study) -> str:
    """As its author wrote it, if the run kept that."""
    return study.manifest.get("config_text") or _as_yaml(study.manifest.get("config", {}))


def _as_yaml(content: dict) -> str:
    return yaml.safe_dump(content, sort_keys=False, default_flow_style=None, allow_unicode=True)


def _skipped(study: Study) -> dict[str, str]:
    """A heading for each method's remedy. It names the networks, if others were fitted."""
    notices = {}
    for name, remedy in study.manifest["skipped_methods"].items():
        fits = study.runs[study.runs.method == name]
        is_skipped = fits.status == "skipped"
        some = (
            "" if is_skipped.all() else f" on {listed(fits.dataset[is_skipped].unique().tolist())}"
        )
        notices[f"{name} was skipped{some}."] = remedy.rstrip(".") + "."
    return notices


def _remove_stale(run_dir: Path, items: list[Figure | ReportTable]) -> None:
    """Delete what an earlier report wrote and this one did not, known by its full set of files."""
    for kind, folder, suffixes in (
        (Figure, run_dir / "figures", (".pdf", ".png")),
        (ReportTable, run_dir / "tables", (".tex", ".md", ".csv")),
    ):
        current = {file_stem(item.name) for item in items if isinstance(item, kind)}
        for first in list(folder.glob(f"*{suffixes[0]}")):
            siblings = [first.with_suffix(suffix) for suffix in suffixes]
            if first.stem not in current and all(path.exists() for path in siblings):
                for path in siblings:
                    path.unlink()
