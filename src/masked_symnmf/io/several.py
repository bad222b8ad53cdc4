"""Several inputs at once: tables of answers, or waves. A name means the same in each."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.cells import as_text, is_integer, is_number
from masked_symnmf.io.chronology import wave_key
from masked_symnmf.io.formats import is_path, open_input
from masked_symnmf.io.formats.objects import is_frame, is_network
from masked_symnmf.io.infer import infer, judgments
from masked_symnmf.io.infer.header import guess_body
from masked_symnmf.io.layouts import parse
from masked_symnmf.io.layouts.judgments import is_sheet
from masked_symnmf.io.listing import ListedWave, Listing
from masked_symnmf.io.options import ReadOptions
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import Table
from masked_symnmf.io.waves import condensing, refuse_judgments, set_waves
from masked_symnmf.io.weights import is_unsure, plain_answer

_BY_TITLE = ("columns", "weight", "judge", "votes")
_OF_ANSWERS = ("scale", "ties", "missing_code")


def are_inputs(given: Any) -> bool:
    is_list = isinstance(given, list | tuple) and len(given) > 0
    return is_list and all(is_path(one) or is_frame(one) for one in given)


def is_nothing(given: Any, options: ReadOptions) -> bool:
    """No answers yet: an empty list or frame."""
    is_empty = (is_frame(given) or isinstance(given, list | tuple | np.ndarray)) and not len(given)
    return is_empty and options.layout in ("judgments", "piles")


def by_name_of_wave(given: Any, options: ReadOptions) -> dict[Any, Any] | None:
    """Each wave's input by its name, if there is one for each. Tables may be judgments instead."""
    if isinstance(given, Mapping):
        are_waves = given and all(is_path(one) or is_network(one) for one in given.values())
        return dict(given) if are_waves or options.wave == "each" else None
    is_list = isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 3
    are_waves = is_list and not are_inputs(given) and any(map(is_network, given))
    if not are_waves and options.wave != "each":
        return None
    inputs = list(given) if is_list else [given]
    if not inputs or not all(map(is_path, inputs)):
        return dict(enumerate(inputs))
    stems = [Path(str(one).removesuffix(".gz").removesuffix(".zip")).stem for one in inputs]
    # Without the folders that they share, since a wave's name goes on pages that are passed on.
    shared = os.path.commonpath(list(map(os.path.abspath, inputs)))
    own = [os.path.relpath(one, shared) for one in inputs]
    if len(set(own)) < len(inputs):
        raise InputError("a file is given twice, and each wave needs its own")
    names = stems if len(set(stems)) == len(stems) else own
    return dict(zip(names, inputs, strict=True))


def read_waves(
    inputs: dict[Any, Any],
    masks: Mapping[str, Any],
    origin: Origin,
    read: Callable[[Any, Any, Origin], Listing],
) -> Listing:
    """`read` is handed each input and its mask."""
    if not inputs or origin.options.wave not in (None, "each"):
        raise _needs_one_each(origin)
    options, parts, origins = replace(origin.options, wave="none"), [], []
    with condensing(origin):
        for name, given in inputs.items():
            own = Origin(str(given) if is_path(given) else f"X[{name!r}]", options, origin.notes)
            parts.append(read(given, masks.get(wave_key(name)), own))
            origins.append(own)
            if parts[-1].times is not None:
                raise refuse_judgments(own)
    differ = any(part.has_own_order and part.names != parts[0].names for part in parts)
    if differ and not all(map(is_frame, masks.values())):
        raise InputError("a mask goes by position, so each wave must list the same nodes in order")
    listing = _stacked(parts, _shared_reading(parts, origins, origin))
    wave = np.arange(len(parts)).repeat([len(part.pairs) for part in parts])
    listing.wave = set_waves(listing, list(inputs), wave, origin)
    return listing


def _needs_one_each(origin: Origin) -> InputError:
    return InputError(
        f"several inputs are one wave each, with {origin.option('wave', 'each')}. A column of "
        "waves is for a single table"
    )


def _shared_reading(parts: list[Listing], origins: list[Origin], origin: Origin) -> str:
    """Keep the options that hold for all, say the others, and describe the whole."""
    shared = {
        key: value
        for key, value in origins[0].found.items()
        if all(own.found.get(key) == value for own in origins)
    }
    for own, part in zip(origins, parts, strict=True):
        if rest := {k: v for k, v in own.found.items() if k not in shared and v is not None}:
            origin.say(f"read {own.name} as {part.description}: {own.advice(**rest)}")
    origin.found.update(shared, wave="each")
    descriptions = dict.fromkeys(part.description for part in parts)
    are_numbered = all(part.names[:1] in ([0], ["1"]) for part in parts)
    if "a matrix" in descriptions and are_numbered and len({len(p.names) for p in parts}) > 1:
        origin.doubt("the matrices differ in size, and their nodes were matched by their numbers")
    if len({part.respondents is None for part in parts}) > 1 and origin.options.surveyed is None:
        origin.doubt(
            "some waves show who answered, and in the others everyone counts as surveyed. If each "
            f"starts with those who answered, pass {origin.option('sources_surveyed', True)}"
        )
    return f"waves, each {' or '.join(descriptions)}"


def _stacked(parts: list[Listing], description: str) -> Listing:
    names, places = _joined([part.names for part in parts])
    pairs = [place[part.pairs] for part, place in zip(parts, places, strict=True)]
    whole = Listing(description, names, np.concatenate(pairs))
    whole.has_own_order = all(part.has_own_order for part in parts)
    if any(part.weights is not None for part in parts):
        weights = [np.ones(len(p.pairs)) if p.weights is None else p.weights for p in parts]
        whole.weights = np.concatenate(weights)
    for part, place in zip(parts, places, strict=True):
        part.rename([names[at] for at in place.tolist()])
        whole.waves.append(ListedWave(None, part.respondents, part.silent))
        for key, values in part.attributes.items():
            whole.attributes.setdefault(key, {}).update(values)
    return whole


def read_answers(given: Any, origin: Origin) -> Listing:
    """An option that names a column holds for the tables that have it."""
    options, inputs, option = origin.options, given if are_inputs(given) else [], origin.option
    if options.has_waves:
        raise refuse_judgments(origin) if options.asks_for_judgments else _needs_one_each(origin)
    named = [(str(one) if is_path(one) else f"X[{at}]", one) for at, one in enumerate(inputs)]
    tables = [_opened(one, name, options) for name, one in named if is_path(one) or len(one)]
    claims = (judgments.claim_piles(g) or judgments.claim(g) for g in map(guess_body, tables))
    if options.layout not in (None, "judgments", "piles") or not (options.layout or any(claims)):
        raise InputError(
            "several tables are read together only as waves or as judgments. Pass "
            f"{option('wave', 'each')} if each is a wave, or {option('layout', 'judgments')}"
        )
    for name in filter(vars(options).get, _BY_TITLE if tables else ()):
        if not any(getattr(table.origin.options, name) for table in tables):
            raise InputError(f"no table has the columns of {option(name, getattr(options, name))}")
    parts = []
    for table in tables:
        _change_options(table, layout=table.origin.options.layout or "judgments")
        parts.append(parse(infer(table)))
        table.origin.announce(parts[-1].description)
        origin.notes.extend(table.origin.notes)
    origin.found["layout"] = options.layout or "judgments"
    if not tables:
        origin.say("read as judgments, with no answers yet")
    names, items = _joined([part.names for part in parts])
    judges, places = _joined([part.judges for part in parts])
    pairs = [item[part.pairs] for part, item in zip(parts, items, strict=True)]
    judge = [np.append(place, -1)[part.judge] for part, place in zip(parts, places, strict=True)]
    return Listing(
        "judgments",
        names,
        np.concatenate([np.empty((0, 2), np.int32), *pairs]),
        np.concatenate([np.empty(0), *(part.weights for part in parts)]),
        times=np.concatenate([np.empty(0, np.int64), *(part.times for part in parts)]),
        judge=np.concatenate([np.empty(0, np.int64), *judge]),
        judges=judges,
    )


def _opened(given: Any, name: str, options: ReadOptions) -> Table:
    """With the options that are meant for it. Our own sheet of questions needs none."""
    plain = ReadOptions(options.caller, encoding=options.encoding, layout="judgments")
    with suppress(InputError):
        sheet = open_input(given, Origin(name, plain))
        if isinstance(sheet, Table) and sheet.head and is_sheet(body := guess_body(sheet)):
            answers = body.answers(body.find("answer", "weight"))
            if not all(is_unsure(text) or 0 <= plain_answer(text) <= 1 for text in answers):
                _change_options(sheet, **{key: getattr(options, key) for key in _OF_ANSWERS})
            elif options.scale and any(map(is_number, answers)):
                sheet.origin.doubt(f"{name} was read from 0 for different to 1 for same")
            if options.judge == "none" or body.has_title(options.judge):
                _change_options(sheet, judge=options.judge)
            return sheet
    table = open_input(given, Origin(name, options))
    if not isinstance(table, Table) or not table.head:
        each = options.spelled("wave", "each")
        raise InputError(f"{name} is no table of answers. If each input is a wave, pass {each}")
    body = guess_body(table)
    for key in _BY_TITLE:
        if not all(t == "none" or is_number(t) or body.has_title(t) for t in options.words_of(key)):
            _change_options(table, **dict.fromkeys([key, *_OF_ANSWERS * (key == "weight")]))
    return table


def _change_options(table: Table, **changes: Any) -> None:
    table.origin = replace(table.origin, options=replace(table.origin.options, **changes))


def _joined(lists: list[list[Any]]) -> tuple[list[Any], list[np.ndarray]]:
    """The distinct names, matched as a file would spell them, and each list's places among them."""
    if lists and all(names == lists[0] for names in lists):
        return lists[0], [np.arange(len(lists[0]), dtype=np.int32)] * len(lists)
    by_text = {as_text(name): name for names in reversed(lists) for name in names}
    if any(isinstance(name, int) for names in lists for name in names):
        by_text |= {text: int(text) for text in by_text if is_integer(text)}
    position = {text: at for at, text in enumerate(by_text)}
    places = [np.array([position[as_text(name)] for name in names], np.int32) for names in lists]
    return list(by_text.values()), places
