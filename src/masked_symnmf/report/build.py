"""From a run's tables to its report: one HTML file, with figures and tables beside it."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

import jinja2
import matplotlib.style
import yaml

from masked_symnmf.atomic import atomic_path
from masked_symnmf.report import plotting
from masked_symnmf.report.document import Figure, Section, Table, file_stem
from masked_symnmf.report.results import Results
from masked_symnmf.report.sections import (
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


def build_report(run_dir: Path) -> None:
    """Write report.html, figures/ and tables/ from runs.csv, curves.csv and manifest.json."""
    run_dir = Path(run_dir)
    results = Results.read(run_dir)
    (run_dir / "figures").mkdir(exist_ok=True)
    with matplotlib.style.context(["default", plotting.STYLE]):
        sections = _arrange([make(results) for make in SECTIONS], results)
        items = [item for section in sections for item in section.items]
        images = {item.name: item.write(run_dir) for item in items if isinstance(item, Figure)}
    for item in items:
        if isinstance(item, Table):
            item.write(run_dir)
    with atomic_path(run_dir / "report.html") as path:
        path.write_text(_page(results, sections, images), encoding="utf-8")
    _remove_stale(run_dir, items)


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
    template = files("masked_symnmf.report").joinpath("report.html.jinja").read_text("utf-8")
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
