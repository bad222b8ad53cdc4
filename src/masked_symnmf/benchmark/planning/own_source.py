"""The part of a user's module that one of its functions can run.

A paper's methods and scores often share a file, and an edit to one should not refit the others.
"""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from masked_symnmf.benchmark.fingerprint import import_closure, imports, parse
from masked_symnmf.benchmark.hashing import digest
from masked_symnmf.benchmark.own_files import is_own

# Ways to reach a function without writing its name.
_REFLECTION = re.compile(
    rb"\b(globals|locals|vars|eval|exec)\(|\b(import_module|__import__|__globals__|f_globals"
    rb"|modules|inspect|runpy)\b"
)


def digest_for(module: str, function: str) -> str | None:
    """Of the module without the plain functions that nothing leads to; None if that is unsure."""
    sources = {name: path for name, path in import_closure([module])[0].items() if is_own(path)}
    if module not in sources or sources[module].suffix != ".py":
        return None
    for name, path in sources.items():
        imported = imports(name, source := path.read_bytes(), path)
        if _REFLECTION.search(source) or any(f"{i}.".startswith(f"{module}.") for i in imported):
            return None
    return digest(_without_unreached(sources[module], function).decode(errors="replace"))


def _without_unreached(path: Path, function: str) -> bytes:
    statements = parse(path).body
    unreached = {
        node: node.name
        for node in statements
        if isinstance(node, ast.FunctionDef) and not node.decorator_list
        if node.name != function and not node.name.startswith("__")
    }
    waiting = [node for node in statements if node not in unreached]
    while waiting:
        words = set(_words(waiting.pop()))
        for node in [node for node, name in unreached.items() if name in words]:
            del unreached[node]
            waiting.append(node)

    lines, kept, start = path.read_bytes().splitlines(), [], 0
    for statement in statements:  # each with the comments and blank lines above it
        kept += [] if statement in unreached else lines[start : statement.end_lineno]
        start = statement.end_lineno or start
    return b"\n".join([*kept, *lines[start:]]).strip()


def _words(node: ast.AST) -> Iterator[str]:
    """Its names, and the words of its strings but for docstrings."""
    if isinstance(node, ast.Name):
        yield node.id
    elif isinstance(node, ast.Constant):
        yield from re.findall(r"\w+", str(node.value))
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from _words(child)
