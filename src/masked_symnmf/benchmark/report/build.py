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
from masked_symnmf.benchmark.report.document import Figure, Section, Table, file_stem
from masked_symnmf.benchmark.report.results import Results
from masked_symnmf.benchmark.report.sections import (
    accuracy,
    claims,
    comparison,
    convergence,
    mask_effect,
    models,
    paper_tables,
    penalty,
    recommended,
    record,
    recovery,
    targets,
)

# In the order shown. A section that finds nothing to show in the results is left out.
SECTIONS: tuple[Callable[[Results], Section], ...] = (
    targets.section,
    accuracy.section,
    paper_tables.section,
    comparison.section,
    mask_effect.section,
    recommended.ablation,
    recommended.confidence,
    convergence.section,
    models.other_models,
    models.tuning,
    recovery.section,
    penalty.section,
    claims.section,
    record.section,
)
MAX_ROWS_SHOWN = 500


def build_report(run_dir: Path, workers: int = 1) -> tuple[list[str], list[Path]]:
    """Write report.html, figures/ and tables/. Returns the findings, and the files written."""
    run_dir = Path(run_dir)
    results = Results.read(run_dir)
    (run_dir / "figures").mkdir(exist_ok=True)
    with matplotlib.style.context(["default", plotting.STYLE]):
        sections = _arrange([make(results) for make in SECTIONS], results)
        items = [item for section in sections for item in section.items]
        figures = [item for item in items if isinstance(item, Figure)]
        _write_figures(figures, run_dir, workers)
    images = {figure.name: figure.address(run_dir) for figure in figures}
    for item in items:
        if isinstance(item, Table):
            item.write(run_dir)
    with atomic_path(run_dir / "report.html") as path:
        path.write_text(_page(results, sections, images), encoding="utf-8")
    _remove_stale(run_dir, items)
    stems = {file_stem(item.name) for item in items}
    written = [
        f
        for folder in ("figures", "tables")
        for f in (run_dir / folder).iterdir()
        if f.stem in stems
    ]
    return [text for section in sections for text in section.findings], [
        run_dir / "report.html",
        *written,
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


def _arrange(sections: list[Section], results: Results) -> list[Section]:
    """Open with the claims when the run is about the paper alone, or else with the comparison."""
    about_paper = (results.runs.family == "symnmf").all()
    first = [claims.TITLE] if about_paper else []
    if any(section.title == targets.TITLE and section.items for section in sections):
        first = [targets.TITLE, comparison.TITLE, mask_effect.TITLE]
    shown = [section for section in sections if section.items]
    return sorted(shown, key=lambda section: section.title not in first)


def _page(results: Results, sections: list[Section], images: dict[str, str]) -> str:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"stem": file_stem, "unscored": record.unscored}
    environment.tests["table"] = lambda item: isinstance(item, Table)
    template = (
        files("masked_symnmf.benchmark.report").joinpath("report.html.jinja").read_text("utf-8")
    )
    manifest = results.manifest
    recorded = {key: manifest.get(key) for key in ("code", "hardware", "packages", "config")}
    return environment.from_string(template).render(
        manifest=manifest,
        absent={
            name: d["message"] for name, d in manifest["datasets"].items() if not d["available"]
        },
        fits=results.runs.drop_duplicates("cell"),
        opening=sections[0] if sections and sections[0].title == claims.TITLE else None,
        sections=sections,
        images=images,
        max_rows=MAX_ROWS_SHOWN,
        recorded=yaml.safe_dump(recorded, sort_keys=False, default_flow_style=None),
    )


def _remove_stale(run_dir: Path, items: list[Figure | Table]) -> None:
    """Delete what an earlier report wrote and this one did not, known by its full set of files."""
    for kind, folder, suffixes in (
        (Figure, run_dir / "figures", (".pdf", ".png")),
        (Table, run_dir / "tables", (".tex", ".md", ".csv")),
    ):
        current = {file_stem(item.name) for item in items if isinstance(item, kind)}
        for first in list(folder.glob(f"*{suffixes[0]}")):
            siblings = [first.with_suffix(suffix) for suffix in suffixes]
            if first.stem not in current and all(path.exists() for path in siblings):
                for path in siblings:
                    path.unlink()
