"""Run the speed benchmarks, on an otherwise idle machine, and rewrite their tables in docs/.

python benchmarks/run.py [GROUP ...]
"""

import re
import sys
import warnings
from importlib import import_module

from pages import DOCS, replace_block
from sklearn.exceptions import ConvergenceWarning

from masked_symnmf.errors import InputError

GROUPS = (
    *("sizes", "low_rank", "email_eu_core", "scaling"),
    *("startup", "communities", "judged", "reader", "html_page"),
)


def verdict(value: float, target: str) -> str:
    """For the terminal: our targets stay out of the manual."""
    if bound := re.match(r"at (most|least) (\d+(?:\.\d+)?)", target):
        met = value <= float(bound[2]) if bound[1] == "most" else value >= float(bound[2])
        return f"{target}: {'met' if met else 'MISSED'}"
    return ""


def run(group: str) -> None:
    lines = ["| what | measured |", "|---|---|"]
    for what, value, target in import_module(group).measure():
        lines.append(f"| {what} | {value:.3g} |")
        print(lines[-1], verdict(value, target), flush=True)
    if group != "sizes":  # it has a table of its own
        replace_block(DOCS / "speed.md", group, "\n".join(lines))


def main(groups: list[str]) -> int:
    if unknown := set(groups) - set(GROUPS):
        sys.exit(f"no benchmark {', '.join(sorted(unknown))}: choose from {', '.join(GROUPS)}")
    warnings.simplefilter("ignore", ConvergenceWarning)
    status = 0
    for group in groups or GROUPS:
        try:
            run(group)
        except InputError as error:
            print(f"{group} was not measured: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
