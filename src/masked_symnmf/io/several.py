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
    options, inputs = origin.options, given if are_inputs(given) else []
    named = [(str(one) if is_path(one) else f"X[{at}]", one) for at, one in enumerate(inputs)]
    tables = [_opened(one, name, options) for name, one in named if is_path(one) or len(one)]
    guesses = [guess_body(table) for table in tables]
    if not options.layout and not any(
        judgments.claim_piles(g) or judgments.claim(g) for g in guesses
    ):
        raise InputError(
            "several tables are read together only as judgments, and none of these plainly holds "
            f"any. If they do, pass {origin.option('layout', 'judgments')}"
        )
    if options.layout not in (None, "judgments", "piles"):
        raise InputError(f"{origin.option('layout', options.layout)} takes one table, not several")
    for name in _BY_TITLE:
        if (
            tables
            and getattr(options, name)
            and not any(getattr(t.origin.options, name) for t in tables)
        ):
            raise InputError(
                f"no table has the columns of {origin.option(name, getattr(options, name))}"
            )
    parts = []
    for table in tables:
        table.origin = replace(
            table.origin,
            options=replace(
                table.origin.options, layout=table.origin.options.layout or "judgments"
            ),
        )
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
        if isinstance(sheet, Table) and sheet.head and is_sheet(body := guess_body(sheet).body):
            answers = body.answers(body.find("answer", "weight"))
            if not judgments.are_plain(answers):
                plain = replace(plain, **{key: getattr(options, key) for key in _OF_ANSWERS})
            elif options.scale and any(map(is_number, answers)):
                sheet.origin.doubt(f"{name} was read from 0 for different to 1 for same")
            judge = (
                options.judge if options.judge == "none" or body.has_title(options.judge) else None
            )
            sheet.origin = replace(sheet.origin, options=replace(plain, judge=judge))
            return sheet
    table = open_input(given, Origin(name, options))
    if not isinstance(table, Table) or not table.head:
        raise InputError(f"{name} is no table of answers, and only those can be read together")
    body, dropped = guess_body(table).body, dict[str, Any]()
    for key in _BY_TITLE:
        titles = [
            title for title in options.words_of(key) if not is_number(title) and title != "none"
        ]
        if not all(map(body.has_title, titles)):
            dropped |= dict.fromkeys([key, *(_OF_ANSWERS if key == "weight" else ())])
    table.origin = replace(table.origin, options=replace(options, **dropped))
    return table


def _joined(lists: list[list[Any]]) -> tuple[list[Any], list[np.ndarray]]:
    """The distinct names, matched as a file would spell them, and each list's places among them."""
    position: dict[str, tuple[int, Any]] = {}
    places = [
        np.array([position.setdefault(as_text(n), (len(position), n))[0] for n in names], np.int32)
        for names in lists
    ]
    if any(isinstance(name, int) for names in lists for name in names):
        return [
            int(text) if is_integer(text) else name for text, (_, name) in position.items()
        ], places
    return [name for _, name in position.values()], places
