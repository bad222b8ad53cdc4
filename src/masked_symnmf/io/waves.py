"""From pairs that each have a wave to a matrix for each wave, and who was present in it."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io import checks, limits
from masked_symnmf.io.cells import is_integer, is_missing
from masked_symnmf.io.chronology import in_order, wave_key
from masked_symnmf.io.listing import ListedWave, Listing
from masked_symnmf.io.observation import Statement, as_ties
from masked_symnmf.io.origin import Origin
from masked_symnmf.network.mask import Mask
from masked_symnmf.network.waves import Waves
from masked_symnmf.network.wording import DOUBT, counted, examples, shown

_PARTICULARS = re.compile(r"'[^']*'(, )?|[\d,.]+|s\b|\S*[./]\S*")


def refuse_judgments(origin: Origin) -> InputError:
    return origin.error(
        f"it holds judgments, which have no waves. Leave out {origin.option('wave')} to pool them, "
        f"or pass {origin.option('layout', 'edges')} if they are ties"
    )


def set_waves(
    listing: Listing, names: list[Any], wave: np.ndarray, origin: Origin, ranks: Any = None
) -> np.ndarray:
    """Give the listing its waves in order, by their names unless they have `ranks`.

    `wave` is each row's place among the `names`, and its new place is returned.
    """
    option, count = origin.option("wave", origin.options.wave or "each"), len(names)
    if count > limits.MAX_WAVES:
        raise origin.error(
            f"{option} has {count:,} different values, such as {examples(names, 2)}, and the limit "
            f"is {limits.MAX_WAVES:,} waves. Round times to days or weeks in a column of their own"
        )
    if count > max(len(wave) / 3, 10):
        origin.doubt(
            f"{option} gives {count:,} waves of very few edges. If they are times, round them"
        )
    if all(isinstance(name, str) and is_integer(name) for name in names):
        names = list(map(int, names))
    if any(is_missing(wave_key(name)) for name in names):
        raise origin.error(f"{option} has a blank or NA, and each edge needs a wave")
    keys = list(map(wave_key, names))
    if twins := [name for name, key in zip(names, keys, strict=True) if keys.count(key) > 1]:
        raise origin.error(f"the waves {examples(twins)} look like one: spell each in one way")
    if origin.options.present is None:  # one wave is a network like any other
        origin.found["present"] = "named" if count > 1 else "all"
    listed = listing.waves or [ListedWave(name) for name in names]
    if ranks and not origin.options.wave_order:
        order = np.argsort(ranks).tolist()
    else:
        order = in_order(names, origin, is_given_so=bool(listing.waves))
    listing.waves = [listed[at]._replace(name=names[at]) for at in order]
    return np.argsort(order).astype(np.int32)[wave]


def by_wave(given: Mapping[Any, Any], names: list[Any], given_by: str) -> dict[int, Any]:
    """With the places of the waves for keys."""
    place = {wave_key(name): at for at, name in enumerate(names)}
    if strangers := [key for key in given if wave_key(key) not in place]:
        problem = f"{given_by} names the wave {examples(strangers)}"
        raise InputError(f"{problem}, but the waves are {examples(names, 12)}")
    return {place[wave_key(key)]: value for key, value in given.items()}


@contextmanager
def condensing(origin: Origin) -> Iterator[None]:
    """Of the notes that differ only in numbers and names, as each wave gives them, keep one."""
    start = len(origin.notes)
    yield
    alike: dict[str, list[str]] = {}
    for note in dict.fromkeys(origin.notes[start:]):
        alike.setdefault(_PARTICULARS.sub("", note), []).append(note)
    origin.notes[start:] = [
        first + f" (and the like in {counted(len(more), 'other wave')})" * bool(more)
        for first, *more in alike.values()
    ]


def hide_pairs(listing: Listing, masks: Mapping[str, Mask]) -> None:
    """Before their weights are looked at, or show that someone was there."""
    kept = np.ones(len(listing.pairs), bool)
    for wave, rows in zip(listing.waves, listing.rows_by_wave(), strict=True) if masks else ():
        if mask := masks.get(wave_key(wave.name)):
            kept[rows] = mask.observes(listing.pairs[rows])
    listing.keep_pairs(kept)


def as_waves(
    listing: Listing,
    statements: list[Statement],
    masks: Mapping[str, Mask],
    origin: Origin,
    loops: bool,
) -> Waves:
    """Each wave is read as a network is, with its own statements and its mask, by `wave_key`."""
    names, n = [wave.name for wave in listing.waves], len(listing.names)
    limits.check_limit(origin.name, len(names) * n, limits.MAX_LINES, "nodes times waves")
    must_be_named = origin.options.reading(origin.found).get("present") == "named"
    matrices, present = [], np.ones((len(names), n), bool)
    position = {name: at for at, name in enumerate(listing.names)}
    with condensing(origin):
        for at, part in enumerate(listing.by_wave()):
            own = replace(origin, name=f"wave {shown(names[at])}", notes=[])
            held = [statement for statement in statements if statement.wave in (None, at)]
            if must_be_named:
                present[at] = _named(part, held, position)
            for statement in (statement for statement in held if statement.kind == "present"):
                present[at] = [bool(statement.content.get(name)) for name in listing.names]
            matrix, mask = as_ties(part, held, own, loops), masks.get(wave_key(names[at]))
            matrices.append(matrix._replace(mask=matrix.mask & mask) if mask else matrix)
            checks.judge_network(matrices[-1], listing.names, own, not listing.has_own_order)
            if not matrices[-1].adjacency.nnz:
                own.doubt(f"{own.name} has no edges")
            origin.notes.extend(_of_wave(note, own.name) for note in own.notes)
    origin.say(f"{counted(len(names), 'wave')}, in this order: {examples(names, 30)}")
    low, high = present.sum(axis=1).min(), present.sum(axis=1).max()
    counts = f"{f'{low:,} to ' * int(low < high)}{high:,} of {counted(n, 'node')} present in a wave"
    if must_be_named:
        counts += (
            ": someone with no edge or answer in it counts as absent, and their pairs as unknown. "
            f"{origin.option('present', 'all')}, or a table of who was there, says otherwise"
        )
    origin.say(counts)
    return Waves.of(names, matrices, present)


def _named(part: Listing, statements: list[Statement], position: dict[Any, int]) -> np.ndarray:
    """Those in a pair that has a value, and those who are known to have answered in this wave."""
    named, (first, second) = np.zeros(len(position), bool), part.pairs.T
    counts = (first != second) & (part.weights is None or ~np.isnan(part.weights))
    named[first[counts]] = named[second[counts]] = True
    own = (one for one in statements if one.kind == "surveyed" and one.wave is not None)
    for names in (part.respondents or [], *(statement.chosen() for statement in own)):
        named[[position[name] for name in names]] = True
    return named


def _of_wave(note: str, name: str) -> str:
    text = note.removeprefix(DOUBT)
    return note if name in note else f"{note.removesuffix(text)}{name}: {text}"
