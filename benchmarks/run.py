"""Run the speed benchmarks, on an otherwise idle machine, and rewrite their tables in docs/.

python benchmarks/run.py [--print-only] [GROUP ...]
"""

import os
import platform
import re
import sys
import warnings
from importlib import import_module
from pathlib import Path

import headlines
from pages import DOCS, replace_block
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_info

from masked_symnmf.errors import InputError

GROUPS = (
    *("sizes", "low_rank", "email_eu_core", "whole_fits", "scaling", "startup"),
    *("small_networks", "communities", "growth", "missing_edges"),
    *("judged", "waves", "reader", "html_page"),
)
PRINT_ONLY = "--print-only"


def machine() -> str:
    """Ratios to a peer differ between processors, and between the kernels that BLAS picks."""
    listing = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", listing.read_text() if listing.exists() else "")
    kernels = {
        f"{pool['internal_api']} {pool['version']} ({pool.get('architecture', 'unknown')} kernel)"
        for pool in threadpool_info()
        if pool["user_api"] == "blas"
    }
    return (
        f"Processor: {named[1] if named else platform.machine()}, {os.cpu_count()} cores. "
        f"BLAS: {', '.join(sorted(kernels)) or 'unknown'}. Python {platform.python_version()}."
    )


def verdict(value: float, target: str) -> str:
    """For the terminal: our targets stay out of the manual."""
    if bound := re.match(r"at (most|least) (\d+(?:\.\d+)?)", target):
        met = value <= float(bound[2]) if bound[1] == "most" else value >= float(bound[2])
        return f"{target}: {'met' if met else 'MISSED'}"
    return ""


def table(group: str) -> str:
    if group == "sizes":  # it has columns of its own
        return str(import_module(group).table())
    lines = ["| what | measured |", "|---|---|"]
    for what, value, target in import_module(group).measure():
        lines.append(f"| {what} | {value:.3g} |")
        print(lines[-1], verdict(value, target), flush=True)
    return "\n".join(lines)


def main(arguments: list[str]) -> int:
    groups = [argument for argument in arguments if argument != PRINT_ONLY]
    if unknown := set(groups) - set(GROUPS):
        sys.exit(f"no benchmark {', '.join(sorted(unknown))}: choose from {', '.join(GROUPS)}")
    warnings.simplefilter("ignore", ConvergenceWarning)

    def publish(block: str, text: str) -> None:
        if PRINT_ONLY not in arguments:
            replace_block(DOCS / "speed.md", block, text)
            headlines.publish()

    print(machine(), flush=True)
    publish("machine", machine())
    status = 0
    for group in groups or GROUPS:
        try:
            publish(group, table(group))
        except InputError as error:
            print(f"{group} was not measured: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
