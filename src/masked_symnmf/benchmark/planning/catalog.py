"""The methods that a config can name, and the code that each runs."""

import re
import shlex
from dataclasses import replace
from functools import cache
from pathlib import Path
from pkgutil import iter_modules

from masked_symnmf.benchmark import methods
from masked_symnmf.benchmark.fingerprint import (
    PACKAGE,
    Fingerprint,
    file_fingerprint,
    fingerprint,
    import_closure,
    locate,
)
from masked_symnmf.benchmark.method import COMMAND_FIELDS, Method, fields_of
from masked_symnmf.benchmark.own_files import is_file, scripts_among
from masked_symnmf.benchmark.planning.declarations import constants, signature
from masked_symnmf.benchmark.planning.own_source import digest_for
from masked_symnmf.errors import InputError
from masked_symnmf.factorize import solvers

RECOMMENDED = "find-communities"
ON_JUDGMENTS, NEXT_PAIRS, ON_WAVES = "find-judgments", "next-pairs", "find-waves"
SUPPLIED = ("mask", "random_state")  # by the benchmark, to every function
_NOT_FOR_CONFIGS = (
    *SUPPLIED,
    *("surveyed", "unknown_pairs", "observed_pairs", "groups"),  # other ways to give the mask
    *("weight", "wave", "present", "solver", "symmetric", "n_jobs", "verbose"),
)

_FITTING = f"{PACKAGE}.benchmark.fitting"
_ESTIMATOR = f"{PACKAGE}.factorize.estimator"
_FIND = f"{PACKAGE}.communities.find"
_READER = f"{PACKAGE}.io.read", f"{PACKAGE}.io.labels"  # our methods on ties are handed a matrix
_ABLATION = f"{PACKAGE}.communities.ablation"


def find(name: str) -> Method:
    """A built-in method or a `module:function`, or an error that lists the choices."""
    if ":" in name:
        return _function(name)
    choices = (
        _ablations() if name.startswith((f"{RECOMMENDED}/", "find_communities/")) else built_in()
    )
    if _hyphens(name) not in choices:
        raise InputError(
            f"unknown method {name!r}; choose from {', '.join(choices)}, "
            "or name your own as module:function or under `methods`"
        )
    return choices[_hyphens(name)]


def command(name: str, line: str, conda: str | None) -> Method:
    parameters = [field for field in fields_of(line) if field not in COMMAND_FIELDS]
    return Method(name, "custom", "command", line, parameters, conda=conda)


@cache
def built_in() -> dict[str, Method]:
    symmetric = (f"symmetric_{name}" for name in solvers.SYMMETRIC_NAMES)
    baselines = (m.name for m in iter_modules(methods.__path__) if m.name[0] != "_")
    found = [
        *map(_solver, (*solvers.NAMES, *symmetric)),
        _recommended(),
        *map(_baseline, baselines),
    ]
    return {method.name: method for method in found}


def code(method: Method) -> Fingerprint:
    """Of all that a fit of this method runs, but for its design."""
    common = f"{_FITTING}.serve", f"{_FITTING}.{method.runner}"
    if method.runner == "solver":
        return fingerprint(*common, f"{solvers.__name__}.{method.target}", but=_READER)
    if method.runner == "command":
        words = shlex.split(method.target)
        files = [*filter(is_file, words[:2]), *scripts_among(words)]
        rest = [word for word in words if not Path(word).is_absolute() or word not in files]
        line = Fingerprint(shlex.join(rest), {})
        return fingerprint(*common) + line + file_fingerprint(*files, *filter(None, [method.conda]))
    module, _, function = method.target.partition(":")
    may_use_solvers = _ESTIMATOR in import_closure([module])[0]
    loaded_by_name = (m.target for m in built_in().values() if m.runner == "solver")
    extra = (f"{solvers.__name__}.{name}" for name in loaded_by_name if may_use_solvers)
    may_read = method.family in ("custom", "judgments", "strategy", "waves")
    part = digest_for(module, function) if method.family == "custom" else None
    parts = {module: part} if part else {}
    return fingerprint(*common, module, *extra, but=() if may_read else _READER, parts=parts)


def compiled_with(method: Method, sources: dict[str, str]) -> list[str]:
    """The built-in methods whose kernels this one runs."""
    if method.runner == "solver":
        return [method.name]
    modules = {RECOMMENDED: _FIND, "hals": _ESTIMATOR}
    ours = ON_JUDGMENTS, NEXT_PAIRS, ON_WAVES
    modules |= {name: built_in()[name].target.partition(":")[0] for name in ours}
    return [name for name, module in modules.items() if module in sources]


def _solver(module: str) -> Method:
    has_no = ("lam",) if module.startswith("symmetric_") else ()
    declared = _own_parameters(_ESTIMATOR, "MaskedSymNMF", leading=1)
    parameters = [name for name in (*declared, "curves") if name not in has_no]
    return Method(_hyphens(module), "symnmf", "solver", module, parameters, count="given")


def _recommended() -> Method:
    parameters = _own_parameters(_FIND, "find_communities", leading=2)
    target = f"{_FIND}:find_communities"
    return Method(RECOMMENDED, "communities", "function", target, parameters, seconds_per_edge=5e-5)


@cache
def _ablations() -> dict[str, Method]:
    from masked_symnmf.communities.ablation import ABLATIONS  # slow, and seldom needed

    names = (f"{RECOMMENDED}/{part}" for part in ABLATIONS)
    return {n: replace(_recommended(), name=n, target=f"{_ABLATION}:ABLATIONS") for n in names}


def _baseline(stem: str) -> Method:
    module, path = f"{methods.__name__}.{stem}", Path(methods.__file__).with_name(f"{stem}.py")
    declared = constants(path)
    if "COMMAND" in declared:
        line = f"python -P {shlex.quote(str(path))} {declared['COMMAND']}"
        method = command(stem, line, str(path.with_name(declared["CONDA"])))
    else:
        function = "ask" if declared.get("FAMILY") == "strategy" else "cluster"
        parameters = _own_parameters(module, function, leading=2)
        method = Method(stem, "baseline", "function", f"{module}:{function}", parameters)
    return replace(
        method,
        name=_hyphens(stem),
        family=declared.get("FAMILY", "baseline"),
        count=declared.get("COUNT", "given"),
        seconds_per_edge=declared.get("SECONDS_PER_EDGE", method.seconds_per_edge),
        title=declared.get("TITLE"),
        credit=declared.get("CREDIT"),
    )


def _function(name: str) -> Method:
    module, function = own_function(name)
    declared, takes_any = signature(module, function, leading=2)
    parameters = [parameter for parameter in declared if parameter not in SUPPLIED]
    return Method(name, "custom", "function", name, parameters, takes_any)


def own_function(name: str) -> tuple[str, str]:
    """The parts of a `module:function` that seems to exist."""
    module, _, function = name.partition(":")
    if not all(part.isidentifier() for part in (*module.split("."), function)):
        raise InputError(f"{name!r} must be module:function, such as my_methods:cluster")
    path = locate(module)
    if path is None:
        raise InputError(
            f"cannot find the module of {name!r}: put {module.replace('.', '/')}.py in the "
            "working folder, or install it"
        )
    may_define = rb"\b%b\b|import \*" % function.encode()
    if not re.search(may_define, path.read_bytes()):
        raise InputError(f"{path} has no function {function!r}")
    import_closure([module])  # names a syntax error
    return module, function


@cache
def _own_parameters(module: str, function: str, leading: int) -> list[str]:
    return [p for p in signature(module, function, leading).parameters if p not in _NOT_FOR_CONFIGS]


def _hyphens(name: str) -> str:
    return name.replace("_", "-")
