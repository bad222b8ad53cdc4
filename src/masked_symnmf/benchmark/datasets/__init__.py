"""Networks with known classes: one file a family, each with a reader and a table `SOURCES`."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from masked_symnmf.benchmark.datasets._source import Source


@cache
def built_in() -> dict[str, Source]:
    return {name: source for name, (_, source) in _found().items()}


def module_name(dataset: str) -> str:
    return _found()[dataset][0]


@cache
def _found() -> dict[str, tuple[str, Source]]:
    modules = (f"{__name__}.{m.name}" for m in iter_modules(__path__) if m.name[0] != "_")
    return {
        name: (module, source)
        for module in modules
        for name, source in import_module(module).SOURCES.items()
    }
