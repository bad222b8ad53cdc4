"""A matrix whose rows and columns carry names. Those who did not answer may have no row."""

from collections.abc import Callable, Iterator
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
_SPELLINGS: tuple[Callable[[str], str], ...] = (clean, loose, looser)


class _Roster(NamedTuple):
    body: Body
    who: int  # the column of the rows' names
    people: Titles


def fit(guess: Guess) -> Fit | None:
    table = guess.body.table
    options, rows = table.source.options, table.head
    if options.header is False:
        return None
    if options.columns and not options.layout and _names_two_columns(guess.body):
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
    return bool(more) or second.isdecimal() or body.has_title(second)


def _arrangements(table: Table, header: Row, below: list[Row]) -> Iterator[tuple[Body, int]]:
    """The places that the column of names may have."""
    if _lacks_a_corner(header, below):
        yield Body(table, Row(header.line, ["", *header.cells]), below), 0
    body, margin = Body(table, header, below), blank_margin([header, *below])
    for who in range(margin, min(margin + _BEFORE_THE_NAME, header.width)):
        if is_number(header.cell(who)) and not table.source.options.header:
            break  # the first row of a symmetric matrix is its first column too
        yield body, who
    for who in (header.width - 1, header.width):  # last, with a title or none
        may_be_weights = is_number(header.cells[0]) and is_number(below[0].cell(who))
        if not is_number(header.cell(who)) and not may_be_weights:
            yield body, who


def _lacks_a_corner(header: Row, below: list[Row]) -> bool:
    """R writes no cell above the rows' names."""
    first = header.cells[0]
    if not first or max(row.width for row in below) <= len(header.cells):
        return False
    is_regular = len({len(row.cells) for row in below}) == 1 and not is_called(first, NODE_WORDS)
    return is_regular or any(row.cells[0] == first for row in below)


def _as_roster(body: Body, who: int) -> _Roster | None:
    names = body.column(who)
    if not any(names) or 2 * len(set(names)) <= len(names):
        return None
    columns = range(who + 1, body.width) if who < body.width - 1 else range(who)
    titles = {at: body.title(at) for at in columns}
    people = by_name(body, titles, who) or by_stem(body, titles, who)
    if len(people) < 2 or max(len(row.cells) for row in body.sample) < len(people):
        return None
    is_plain = _are_distinct(people, names) and _holds_answers(body, people, names)
    return _Roster(body, who, people) if is_plain or body.source.options.layout else None


def _are_distinct(people: Titles, row_names: list[str]) -> bool:
    distinct = set(map(loose, people.values()))
    if len(people) < 3:  # as narrow as a list of weighted edges
        return set(map(loose, row_names)) == distinct and len(row_names) == len(people)
    return len(distinct) > 0.7 * len(people)


def _holds_answers(body: Body, people: Titles, row_names: list[str]) -> bool:
    """Weights, or a few words. Not the names of nodes, as in a list of neighbours."""
    cells = {row.cell(at) for row in body.sample[:50] for at in list(people)[:50]}
    if not all(map(is_weight, cells.intersection([*row_names, *people.values()]))):
        return False
    return are_weights(body.sample, people) or (len(people) > 3 and len(cells) <= _FEW_ANSWERS)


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

    matrix = NamedMatrix(f"a matrix ({table.description})", grid.values(), names)
    listing = matrix_listing(matrix, source)
    source.say(f"the rows of {source.name} are named in column {body.name_of(who)}")
    body.note_ignored([who, *people])
    return listing


def _placed_rows(roster: _Roster, names: list[str]) -> Iterator[tuple[Row, int]]:
    """Each row with its node's position. A node takes the spelling that its row has."""
    body, source = roster.body, roster.body.source
    position_of, placed = _name_finder(names), set()
    for row in _rows_that_answer(roster):
        name = row.cell(roster.who)
        at = position_of(name)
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


def _name_finder(names: list[str]) -> Callable[[str], int | None]:
    """By the strictest spelling that matches, among those that tell all the names apart."""
    indexes = {spell: {spell(name): at for at, name in enumerate(names)} for spell in _SPELLINGS}

    def position_of(name: str) -> int | None:
        for spell, index in indexes.items():
            if len(index) == len(names) and spell(name) in index:
                return index[spell(name)]
        return None

    return position_of


def _rows_that_answer(roster: _Roster) -> Iterator[Row]:
    """Survey tools fill the row of someone who never answered with zeros, and say so beside it."""
    body, source, options = roster.body, roster.body.source, roster.body.source.options
    others = [at for at in range(body.width) if at != roster.who and at not in roster.people]
    titles = map(body.title, others)
    has_status = options.surveyed_if or any(is_called(title, STATUS_WORDS) for title in titles)
    if options.surveyed is not None or not has_status:
        yield from body.rows()
        return
    rows = list(body.rows())
    for row, present in zip(rows, took_part(body, rows, others, any_title=False), strict=True):
        if present:
            yield row
        elif not all(is_missing(row.cell(at)) or row.cell(at) == "0" for at in roster.people):
            source.doubt(f"left out the answers on {body.table.place(row.line)}, by its status")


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
