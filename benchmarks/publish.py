"""Copy the tables and figures that docs/results.md names from finished runs in results/."""

import re
import shutil
import sys
from pathlib import Path

from pages import DOCS, replace_block

from masked_symnmf.atomic import atomic_path

PAGE, RESULTS = DOCS / "results.md", Path("results")


def main() -> None:
    page = PAGE.read_text(encoding="utf-8")
    for config, table in re.findall(r"<!-- (\w+)/([\w-]+) -->", page):
        text = (RESULTS / config / "tables" / f"{table}.md").read_text(encoding="utf-8")
        replace_block(PAGE, f"{config}/{table}", text)
    for config, figure in re.findall(r"\(figures/(\w+)/([\w.-]+)\)", page):
        with atomic_path(DOCS / "figures" / config / figure) as path:
            shutil.copyfile(RESULTS / config / "figures" / figure, path)


if __name__ == "__main__":
    try:
        main()
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing: run its config first, with the public networks")
