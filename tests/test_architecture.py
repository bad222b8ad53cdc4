"""What docs/architecture.md says of the source."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import masked_symnmf

ROOT = Path(masked_symnmf.__file__).parent
ORDER = [
    *("network", "io", "factorize"),
    *("communities.model", "communities.search", "communities.results"),
    *("benchmark", "view", "cli"),
]
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_bytes()
    )
    for path in ROOT.rglob("*.py")
    if path.parent != ROOT or path.stem not in ("__init__", "__main__")
}


def imported(tree):
    """Our own modules, wherever they are imported: in functions and for typing too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("masked_symnmf."):
            base = node.module.removeprefix("masked_symnmf.")
            for alias in node.names:
                yield name if (name := f"{base}.{alias.name}") in SOURCES else base


IMPORTS = {module: set(imported(tree)) for module, tree in SOURCES.items()}


def reached(module, seen):
    for other in IMPORTS[module] - seen:
        seen.add(other)
        reached(other, seen)
    return seen


def place(module):
    return next((at for at, name in enumerate(ORDER) if f"{module}.".startswith(f"{name}.")), None)


def test_no_import_cycle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(SOURCES)


def test_packages_import_only_from_those_before_them():
    pairs = [(module, other) for module in SOURCES for other in reached(module, set())]
    placed = [pair for pair in pairs if None not in map(place, pair)]
    assert len(placed) > 1000
    assert [(module, other) for module, other in placed if place(other) > place(module)] == []


def test_only_the_entry_points_read():
    fitting = [module for module in SOURCES if module.startswith(("factorize", "communities"))]
    readers = {m for m in fitting if any(other.startswith("io.") for other in IMPORTS[m])}
    assert readers <= {
        *("factorize.estimator", "communities.find", "communities.ablation"),
        "communities.results.communities",
    }


def test_only_the_network_and_the_kernels_know_how_counts_are_stored():
    fields = {"block_sets", "exceptions", "masses", "block_weight"}
    readers = {
        module
        for module, tree in SOURCES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr in fields
        if ast.unparse(node.value) != "requests"
    }
    assert {m for m in readers if not m.startswith("network.")} == {"communities.search.tally"}


def test_a_class_name_has_one_meaning():
    names = Counter(
        node.name
        for tree in SOURCES.values()
        for node in tree.body
        if isinstance(node, ast.ClassDef) and re.match("[A-Z]", node.name)
    )
    assert {name for name, times in names.items() if times > 1} == {"Solver"}  # one in each plug-in
