"""Warnings of keys that do less than they seem to, which is often a slip."""

from collections.abc import Iterator

from masked_symnmf.benchmark.planning.config import SHORTHAND, Config, Experiment

_FROM_PARAMS = "; baselines and your own take theirs from params"
_HINTS = {"masked": "", "curves": "; a function of your own needs an argument `record`"}


def slips(config: Config) -> list[str]:
    entries: dict[str, list[Experiment]] = {}
    for entry in config.experiments:  # those that share a name are one experiment
        entries.setdefault(entry.name, []).append(entry)
    found = [slip for name in sorted(entries) for slip in _idle_keys(config, entries[name])]
    found += [slip for entry in config.experiments for slip in _not_passed(config, entry)]
    methods = {config.method(name).name for entry in config.experiments for name in entry.method}
    named = methods.union(*(entry.dataset for entry in config.experiments))
    found += [
        f"titles: no method or dataset of this config is called {name!r}, so it is ignored"
        for name in config.titles
        if name not in named
    ]
    return list(dict.fromkeys(found))


def _idle_keys(config: Config, entries: list[Experiment]) -> Iterator[str]:
    given, used = set[tuple[str, str]](), set[tuple[str, str]]()
    for entry in entries:
        keys = entry.model_fields_set.intersection(["masked", *SHORTHAND])
        given |= {(key, "key") for key in keys} | {(key, "parameter") for key in entry.params}
        for method in map(config.method, entry.method):
            used |= {(key, "key") for key in keys.intersection(entry.shorthand_for(method))}
            used |= {(key, "parameter") for key in entry.params.keys() & entry.axes_for(method)}
    for key, kind in sorted(given - used):
        hint = "" if kind == "parameter" else _HINTS.get(key, _FROM_PARAMS)
        name = entries[0].name
        yield f"no method of experiment {name} takes the {kind} {key!r}, so it is ignored{hint}"


def _not_passed(config: Config, entry: Experiment) -> Iterator[str]:
    """To the user's own methods. A baseline is meant to keep its defaults."""
    keys = entry.model_fields_set.intersection(SHORTHAND).difference(entry.params)
    for method in (m for m in map(config.method, entry.method) if m.family == "custom"):
        for key in sorted(keys.difference(entry.shorthand_for(method))):
            if key in method.parameters or (method.takes_any and key != "curves"):
                yield (
                    f"{method.name} takes {key!r}, but does not get that key of experiment "
                    f"{entry.name}: to pass it, write it under params"
                )
