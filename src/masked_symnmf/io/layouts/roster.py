"""A matrix whose rows and columns carry names. Those who did not answer may have no row."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from masked_symnmf.errors import InputError
from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import clean, is_missing, is_number
from masked_symnmf.io.content import NamedMatrix
from masked_symnmf.io.layouts.adjacency import matrix_listing
from masked_symnmf.io.layouts.fit import Fit, Strength
from masked_symnmf.io.layouts.grid import Grid, are_weights, is_weight, looks_one_mode
from masked_symnmf.io.layouts.header import Guess
from masked_symnmf.io.layouts.roster_titles import Titles, by_name, by_stem, loose, looser
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.status import took_part
from masked_symnmf.io.table import TITLE_ROWS, Row, Table, blank_margin
from masked_symnmf.io.vocabulary import NODE_WORDS, STATUS_WORDS, end_columns, is_called
from masked_symnmf.network.wording import shown

NAME = "matrix"
_BEFORE_THE_NAME = 6  # columns, such as the time of an answer
_FEW_ANSWERS = 6


class _Roster(NamedTuple):
    body: Body
    who: int  # the column of the rows' names
    people: Titles


def fit(guess: Guess) -> Fit | None:
    table = guess.body.table
    options, rows = table.source.options, table.head
    if options.header is False or (
        options.columns and not options.layout and _names_two_columns(guess.body)
    ):
        return None
    for index, row in enumerate(rows[: min(TITLE_ROWS, len(rows) - 1)]):
        for body, who in _arrangements(table, row, rows[index + 1 :]):
            if roster := _as_roster(body, who):
                return Fit(NAME, Strength.SURE, "its titles name its rows", partial(_read, roster))
        if not options.layout and (end_columns(row.cells[:9]) or _is_data(row, rows[index + 1 :])):
            break
    return None


def _is_data(row: Row, below: list[Row]) -> bool:
    """Only titles can stand above a matrix."""
    filled = set(row.cells) - {""}
    return len(filled) > 1 and any(not filled.isdisjoint(other.cells) for other in below)


def _names_two_columns(body: Body) -> bool:
    """Unlike `id,talks_to`, which names the question of a roster."""
    _, second, *more = map(str, body.source.options.columns)
    return bool(more) or second.isdecimal() or second.casefold() in map(str.casefold, body.titles)


def _arrangements(table: Table, header: Row, below: list[Row]) -> Iterator[tuple[Body, int]]:
    """The places that the column of names may have."""
    corner = header.cells[0]
    is_one_short = corner and max(row.width for row in below) > len(header.cells)
    is_regular = len({len(row.cells) for row in below}) == 1 and not is_called(corner, NODE_WORDS)
    if is_one_short and (
        is_regular or any(row.cells[0] == corner for row in below)
    ):  # R writes no corner
        yield Body(table, Row(header.line, ["", *header.cells]), below), 0
    body, margin = Body(table, header, below), blank_margin([header, *below])
    for who in range(margin, min(margin + _BEFORE_THE_NAME, header.width)):
        if is_number(header.cell(who)) and not table.source.options.header:
            break  # the first row of a symmetric matrix is its first column too
        yield body, who
    for who in (header.width - 1, header.width):  # last, with a title or none
        if not is_number(header.cell(who)) and not (
            is_number(corner) and is_number(below[0].cell(who))
        ):
            yield body, who


def _as_roster(body: Body, who: int) -> _Roster | None:
    rows, stated = body.sample, body.source.options.layout
    starts = [row.cell(who) for row in rows]
    if not any(starts) or 2 * len(set(starts)) <= len(starts):
        return None
    columns = range(who + 1, body.width) if who < body.width - 1 else range(who)
    titles = {at: body.title(at) for at in columns}
    people = by_name(body.table, titles, rows, who) or by_stem(body.table, titles, rows, who)
    if len(people) < 2 or max(len(row.cells) for row in rows) < len(people):
        return None
    distinct = set(map(loose, people.values()))
    if len(people) < 3:  # as narrow as a list of weighted edges
        is_plain = set(map(loose, starts)) == distinct and len(starts) == len(people)
    else:
        is_plain = len(distinct) > 0.7 * len(people)
    cells = {row.cell(at) for row in rows[:50] for at in list(people)[:50]}
    are_answers = len(people) > 3 and len(cells) <= _FEW_ANSWERS
    has_names = not all(map(is_weight, cells.intersection([*starts, *people.values()])))
    has_weights = (are_weights(rows, people) or are_answers) and not has_names
    return _Roster(body, who, people) if stated or (is_plain and has_weights) else None


def _read(roster: _Roster) -> Listing:
    body, who, people = roster
    table, source, names = body.table, body.source, list(people.values())
    body.announce()
    grid = Grid(table, people, len(people), body.sample[0].line - 1)
    widest, answered = max(body.width, who + 1), []
    for row, at in _placed_rows(roster, names):
        grid.fill(at, row, widest)
        answered.append(at)
    if len(answered) < len(names) and not source.options.layout:
        _refuse_two_mode(roster, answered)

    listing = matrix_listing(
        NamedMatrix(f"a matrix ({table.description})", grid.values(), names), source
    )
    source.say(f"the rows of {source.name} are named in column {body.name_of(who)}")
    body.note_ignored([who, *people])
    return listing


def _placed_rows(roster: _Roster, names: list[str]) -> Iterator[tuple[Row, int]]:
    """Each row with its node's position. A node takes the spelling that its row has."""
    body, source = roster.body, roster.body.source
    by_key = [(key, {key(n): at for at, n in enumerate(names)}) for key in (clean, loose, looser)]
    by_key = [(key, found) for key, found in by_key if len(found) == len(names)]
    placed = set()
    for row in _rows_that_answer(roster):
        name = row.cell(roster.who)
        at = next((found[key(name)] for key, found in by_key if key(name) in found), None)
        if at is None or at in placed or not name:
            raise body.table.error(
                row.line,
                f"the row {shown(name)} {'comes twice' if at in placed else 'has no column'}. A "
                f"matrix needs a column for each node; for a list of edges pass "
                f"{source.option('layout', 'edges')}, and for people by events "
                f"{source.option('layout', 'two-mode')}",
            )
        placed.add(at)
        names[at] = name
        yield row, at


def _rows_that_answer(roster: _Roster) -> Iterator[Row]:
    """Survey tools fill the row of someone who never answered with zeros, and say so beside it."""
    body, options = roster.body, roster.body.source.options
    others = [at for at in range(body.width) if at != roster.who and at not in roster.people]
    has_status = options.surveyed_if or any(
        is_called(body.title(at), STATUS_WORDS) for at in others
    )
    if options.surveyed is not None or not has_status:
        yield from body.rows()
        return
    rows = list(body.rows())
    for row, present in zip(rows, took_part(body, rows, others, False), strict=True):
        if present:
            yield row
        elif not all(is_missing(row.cell(at)) or row.cell(at) == "0" for at in roster.people):
            body.source.doubt(
                f"left out the answers on {body.table.place(row.line)}, by its status"
            )


def _refuse_two_mode(roster: _Roster, answered: list[int]) -> None:
    """Rows 1 to 4 and columns 1 to 9 may be four people and nine events."""
    rows, source = roster.body.sample[: len(answered)], roster.body.source
    is_numbered = all(name.isdecimal() for name in roster.people.values())
    if not is_numbered or not answered or answered != list(range(len(answered))):
        return
    if not looks_one_mode(rows, list(roster.people)[: len(rows)], must_return=True):
        raise InputError(
            f"{source.name} numbers its rows and its columns alike. Pass "
            f"{source.option('layout', 'two-mode')} if they are different things, or "
            f"{source.option('layout', 'matrix')} if the last nodes did not answer"
        )
