"""The methods that a config can name, the keys that each takes, and the code that each runs."""

import re

from masked_symnmf.errors import InputError
from masked_symnmf.experiments import baselines
from masked_symnmf.experiments.cells.cell import FIND_COMMUNITIES, SYMMETRIC
from masked_symnmf.experiments.pipeline.fingerprint import (
    PACKAGE,
    Fingerprint,
    fingerprint,
    import_closure,
    locate,
)
from masked_symnmf.factorize import solvers

_CELLS = f"{PACKAGE}.experiments.cells"
_ESTIMATOR = f"{PACKAGE}.factorize.estimator"
_SOLVER_KEYS = ("lam", "alpha", "beta", "gamma", "init", "max_iter", "tol", "stop", "curves")
_KEYS = {
    "symnmf": ("masked", *_SOLVER_KEYS),
    "communities": ("masked", "informative_mask"),
    "baseline": (),
    "custom": ("masked",),
}


def checked_name(method: str) -> str:
    """The method's name as tables show it, or an error that lists the choices."""
    if ":" in method:
        _check_custom(method)
        return method
    name = _hyphens(method)
    if name.startswith(f"{FIND_COMMUNITIES}/"):
        from masked_symnmf.communities.ablation import ABLATIONS  # slow, and seldom needed

        choices = [f"{FIND_COMMUNITIES}/{_hyphens(ablation)}" for ablation in ABLATIONS]
    else:
        choices = [*_solvers(), FIND_COMMUNITIES, *map(_hyphens, baselines.NAMES)]
    if name not in choices:
        raise InputError(
            f"unknown method {method!r}; choose from {', '.join(choices)}, "
            "or name your own as module:function"
        )
    return name


def family(method: str) -> str:
    if ":" in method:
        return "custom"
    if method.startswith(FIND_COMMUNITIES):
        return "communities"
    return "symnmf" if method in _solvers() else "baseline"


def keys(method: str) -> list[str]:
    """The config keys, beyond those of every cell, that change this method's result."""
    has_lam = not method.startswith(SYMMETRIC)
    return [key for key in _KEYS[family(method)] if key != "lam" or has_lam]


def counts(method: str, asked: list[int | str]) -> list[int | str]:
    """Those of the `asked` numbers of communities that the method can work with."""
    if _underscores(method) in baselines.CHOOSES_COUNT:
        return ["auto"]
    can_choose = family(method) in ("communities", "custom")
    return [count for count in asked if can_choose or count != "auto"]


def code(method: str) -> Fingerprint:
    """The fingerprint of a cell of this method. It adds the modules that are loaded by name."""
    kind = family(method)
    if kind == "symnmf":
        return fingerprint(f"{_CELLS}.run", f"{_CELLS}.symnmf", _solver_module(method))
    module = {
        "communities": f"{PACKAGE}.communities.{'ablation' if '/' in method else 'find'}",
        "baseline": f"{baselines.__name__}.{_underscores(method)}",
        "custom": method.partition(":")[0],
    }[kind]
    may_use_solvers = _ESTIMATOR in import_closure([module])[0]
    extra = map(_solver_module, _solvers()) if may_use_solvers else ()
    return fingerprint(f"{_CELLS}.run", f"{_CELLS}.function", module, *extra)


def _check_custom(method: str) -> None:
    module, _, function = method.partition(":")
    if not all(part.isidentifier() for part in (*module.split("."), function)):
        raise InputError(f"{method!r} must be module:function, such as my_methods:cluster")
    path = locate(module)
    if path is None:
        raise InputError(
            f"cannot find the module of {method!r}: put {module.replace('.', '/')}.py in the "
            "working folder, or install it"
        )
    may_define = rb"\b%b\b|import \*" % function.encode()
    if not re.search(may_define, path.read_bytes()):
        raise InputError(f"{path} has no function {function!r}")
    import_closure([module])  # names a syntax error


def _solvers() -> list[str]:
    symmetric = (SYMMETRIC + name for name in solvers.SYMMETRIC_NAMES)
    return [_hyphens(name) for name in (*solvers.NAMES, *symmetric)]


def _solver_module(method: str) -> str:
    return f"{solvers.__name__}.{_underscores(method)}"


def _hyphens(name: str) -> str:
    return name.replace("_", "-")


def _underscores(name: str) -> str:
    return name.replace("-", "_")
