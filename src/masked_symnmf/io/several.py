"""Any number of tables of answers at once. An item or a judge is the same one in each."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.cells import as_text, is_integer, is_number
from masked_symnmf.io.formats import is_path, open_input
from masked_symnmf.io.formats.objects import is_frame
from masked_symnmf.io.infer import infer, judgments
from masked_symnmf.io.infer.header import guess_body
from masked_symnmf.io.layouts import parse
from masked_symnmf.io.layouts.judgments import is_sheet
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.options import ReadOptions
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import Table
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


def read_answers(given: Any, origin: Origin) -> Listing:
    """An option that names a column holds for the tables that have it."""
    options, inputs, option = origin.options, given if are_inputs(given) else [], origin.option
    named = [(str(one) if is_path(one) else f"X[{at}]", one) for at, one in enumerate(inputs)]
    tables = [_opened(one, name, options) for name, one in named if is_path(one) or len(one)]
    claims = (judgments.claim_piles(g) or judgments.claim(g) for g in map(guess_body, tables))
    if options.layout not in (None, "judgments", "piles") or not (options.layout or any(claims)):
        raise InputError(
            "several tables are read together only as judgments. If that is what they hold, pass "
            f"{option('layout', 'judgments')}"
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
        raise InputError(f"{name} is no table of answers, and only those can be read together")
    body = guess_body(table)
    for key in _BY_TITLE:
        if not all(t == "none" or is_number(t) or body.has_title(t) for t in options.words_of(key)):
            _change_options(table, **dict.fromkeys([key, *_OF_ANSWERS * (key == "weight")]))
    return table


def _change_options(table: Table, **changes: Any) -> None:
    table.origin = replace(table.origin, options=replace(table.origin.options, **changes))


def _joined(lists: list[list[Any]]) -> tuple[list[Any], list[np.ndarray]]:
    """The distinct names, matched as a file would spell them, and each list's places among them."""
    by_text = {as_text(name): name for names in reversed(lists) for name in names}
    if any(isinstance(name, int) for names in lists for name in names):
        by_text |= {text: int(text) for text in by_text if is_integer(text)}
    position = {text: at for at, text in enumerate(by_text)}
    places = [np.array([position[as_text(name)] for name in names], np.int32) for names in lists]
    return list(by_text.values()), places
