"""What a method's source declares, read without running it: it may be slow, or crash."""

import ast
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from masked_symnmf.benchmark.fingerprint import PACKAGE, imported_from, locate, parse


class Signature(NamedTuple):
    parameters: list[str]  # those that can be given by name
    takes_any: bool


def constants(path: Path) -> dict[str, Any]:
    """The literals that the file assigns at its top level."""
    found = {}
    for node in parse(path).body:
        if isinstance(node, ast.Assign) and isinstance(target := node.targets[0], ast.Name):
            with suppress(ValueError):
                found[target.id] = ast.literal_eval(node.value)
    return found


def signature(module: str, name: str, leading: int) -> Signature:
    """Of a function, or a class's `__init__`, without its first `leading` arguments.

    If the source does not show it, as for a `functools.partial`, it may take anything.
    """
    if not (found := _definition(module, name, hops=5)):
        return Signature([], True)
    home, function = found
    arguments = function.args
    by_name = arguments.args[max(leading - len(arguments.posonlyargs), 0) :] + arguments.kwonlyargs
    is_ours = home.partition(".")[0] == PACKAGE  # whose further arguments are for reading files
    return Signature([argument.arg for argument in by_name], bool(arguments.kwarg) and not is_ours)


def _definition(module: str, name: str, hops: int) -> tuple[str, ast.FunctionDef] | None:
    path = locate(module)
    if path is None or path.suffix != ".py" or not hops:
        return None
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    for node in reversed(parse(path).body):
        if isinstance(node, ast.FunctionDef) and node.name == name:
            return module, node
        if isinstance(node, ast.ClassDef) and node.name == name:
            methods = (item for item in node.body if isinstance(item, ast.FunctionDef))
            if constructor := next((m for m in methods if m.name == "__init__"), None):
                del constructor.args.args[:1]  # self
            return (module, constructor) if constructor else None
        if isinstance(node, ast.ImportFrom) and (origin := imported_from(node, package)):
            for alias in node.names:
                if (alias.asname or alias.name) == name:
                    return _definition(origin, alias.name, hops - 1)
    return None
