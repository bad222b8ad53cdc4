"""Copy the tables and figures that docs/results.md names from finished runs in results/.

python benchmarks/publish.py [CONFIG ...]    # without any, those of all configs
"""

import re
import shutil
import sys
from pathlib import Path

import headlines
from pages import DOCS, markdown, replace_block

from masked_symnmf.atomic import atomic_path

PAGE, RESULTS = DOCS / "results.md", Path("results")


def lead_by_family() -> str:
    """Our lead over Leiden and Infomap, out of the report's long table."""
    text = (RESULTS / "real" / "tables" / "which-method.md").read_text(encoding="utf-8")
    families: dict[str, dict[str, str]] = {}
    for line in text.splitlines()[2:]:
        count, family, rival, _, _, lead = line.strip("| ").split(" | ")
        if rival.startswith(("Leiden", "Infomap")):
            families.setdefault(family, {})[f"{count}: over {rival}"] = lead
    titles = ["family", *next(iter(families.values()))]
    return markdown(titles, ([name, *leads.values()] for name, leads in families.items()))


def main(configs: list[str]) -> None:
    page = PAGE.read_text(encoding="utf-8")
    named = sorted(set(re.findall(r"<!-- (\w+)/", page)))
    if unknown := set(configs).difference(named):
        sys.exit(f"{PAGE.name} has no table of {unknown.pop()}; choose from {', '.join(named)}")
    wanted = "|".join(configs) or r"\w+"
    if re.fullmatch(wanted, "real"):
        replace_block(PAGE, "lead_by_family", lead_by_family())
    for config, table in re.findall(rf"<!-- ({wanted})/([\w-]+) -->", page):
        text = (RESULTS / config / "tables" / f"{table}.md").read_text(encoding="utf-8")
        replace_block(PAGE, f"{config}/{table}", text)
    for config, figure in re.findall(rf"\(figures/({wanted})/([\w.-]+)\)", page):
        with atomic_path(DOCS / "figures" / config / figure) as path:
            shutil.copyfile(RESULTS / config / "figures" / figure, path)
    headlines.publish()


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing: run its config first, with the public networks")
