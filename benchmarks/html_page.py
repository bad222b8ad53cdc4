"""The page of `detect --html`: its size, and the time to write it and to open it in Chromium.

Run as a program, this takes the manual's picture of the page instead.
"""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cases import planted
from pages import DOCS
from playwright.sync_api import Page, sync_playwright
from timing import Figure, least_times, seconds

from masked_symnmf import find_communities
from masked_symnmf.benchmark import datasets
from masked_symnmf.benchmark.datasets._fetch import fetch
from masked_symnmf.errors import InputError

ROOT = Path(__file__).parents[1]


@contextmanager
def window() -> Iterator[Page]:
    if not (program := shutil.which("chromium")):
        raise InputError("chromium is not on PATH")
    with sync_playwright() as playwright:
        offline = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
        browser = playwright.chromium.launch(executable_path=program, args=offline)
        yield browser.new_page(viewport={"width": 1280, "height": 680})


def show(page: Page, path: Path) -> None:
    page.goto(path.as_uri())
    page.wait_for_selector("body.ready")
    page.wait_for_function("Bokeh.documents[0].is_idle")


def figures(
    case: str, most_megabytes: int, repeats: int, X: Any, **options: Any
) -> Iterator[Figure]:
    fits = []
    with tempfile.TemporaryDirectory() as folder, window() as page:
        path = Path(folder, "page.html")
        fitting, writing = least_times(
            lambda: fits.append(find_communities(X, random_state=0, **options)),
            lambda: fits[-1].to_html(path),  # a new result, which has worked nothing out
            repeats=repeats,
        )
        case = f"{case}, {len(fits[0].labels):,} nodes"
        yield f"{case}: time to write the page / the fit's", writing / fitting, "at most 3"
        yield f"{case}: MB", path.stat().st_size / 1e6, f"at most {most_megabytes}"
        yield f"{case}: seconds to open", seconds(lambda: show(page, path)), "at most 3"


def measure() -> Iterator[Figure]:
    files = fetch(datasets.built_in()["opencell"].files, ROOT / "data")
    screen = next(path for path in files if path.name == "opencell.csv")
    reading = {"columns": ["target", "prey"], "sources_surveyed": True, "missing_code": "off"}
    yield from figures("the whole OpenCell screen", 10, 3, screen, **reading)
    large = planted(1_000_000, "surveyed")
    yield from figures("planted", 20, 1, large.X, mask=large.mask)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, window() as page:
        path = Path(folder, "page.html")
        found = find_communities(ROOT / "examples/survey.xlsx", random_state=0)
        found.to_html(path, title="survey.xlsx")
        show(page, path)
        page.fill("#search", "P21")
        page.press("#search", "Enter")
        page.screenshot(path=DOCS / "figures/page.png")
