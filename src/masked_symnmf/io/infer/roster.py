"""A matrix whose titles name its rows: `Ann`, `X101`, `talks_to___4`, `Q1 [Ann]`.

Those who did not answer may have no row.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import partial

from masked_symnmf.errors import InputError
from masked_symnmf.io import vocabulary as vocab
from masked_symnmf.io.cells import is_missing, is_number, loose, looser, shape
from masked_symnmf.io.infer.absence import answering_rows
from masked_symnmf.io.infer.grids import are_weights, is_weight, looks_one_mode
from masked_symnmf.io.infer.header import Guess, LayoutClaim, below_header
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import TITLE_ROWS, Body, Row, Table, blank_margin
from masked_symnmf.network.wording import examples

Titles = dict[int, str]  # by column

_BEFORE_THE_NAME = 20  # columns, such as the time of an answer
_FEW_ANSWERS, _SAMPLE = 6, 200
_BOUNDARY = re.compile(r"(?<=.)(?:[\W_]+|(?<=[^\W\d_])(?=\d))")
_BY_R = re.compile(r"X(?=\d)")


def claim(guess: Guess) -> LayoutClaim | None:
    table, options = guess.body.table, guess.body.origin.options
    _, second, *more = map(str, options.columns or ("", ""))
    # Unlike `id,talks_to`, which names the question of a roster:
    names_two_columns = more or second.isdecimal() or (second and guess.body.has_title(second))
    if options.header is False or (names_two_columns and not options.layout):
        return None
    for index, row in enumerate(table.head[:-1][:TITLE_ROWS]):
        below = table.head[index + 1 :]
        for body, who in _arrangements(table, row, below):
            if people := _people(body, who):
                return LayoutClaim(partial(_reading, body, who, people))
        filled = set(row.cells) - {""}  # only titles can stand above a matrix
        is_data = len(filled) > 1 and any(not filled.isdisjoint(other.cells) for other in below)
        is_above_questions = guess.body.header == row and guess.body.sample[:1] != below[:1]
        is_last = is_data or vocab.end_columns(row.cells[:9])
        if is_last and not options.layout and not is_above_questions:
            break
    return None


def _arrangements(table: Table, header: Row, below: list[Row]) -> Iterator[tuple[Body, int]]:
    """The places that the column of names may have."""
    first = header.cells[0]
    if first and max(row.width for row in below) > len(header.cells):  # R leaves out the corner
        is_regular = len({len(row.cells) for row in below}) == 1
        is_a_name = any(row.cells[0] == first for row in below)
        if is_a_name or (is_regular and not vocab.is_called(first, vocab.NODE_WORDS)):
            yield Body(table, Row(header.line, ["", *header.cells]), below), 0
    body = Body(table, header, below_header(table, header, below).sample)
    margin = blank_margin([header, *below])
    is_on_top = all(row.width < 3 for row in table.head if row.line < header.line)
    for who in range(margin, min(margin + _BEFORE_THE_NAME, header.width)):
        if is_number(header.cell(who)) and not (table.origin.options.header and is_on_top):
            break  # the first row of a symmetric matrix is its first column too
        yield body, who
    for who in (header.width - 1, header.width):  # last, with a title or none
        may_be_weights = is_number(first) and is_number(below[0].cell(who))
        if not is_number(header.cell(who)) and not may_be_weights:
            yield body, who


def _people(body: Body, who: int) -> Titles:
    names = body.column(who)
    if not any(names) or 2 * len(set(names)) <= len(names):
        return {}
    columns = range(who + 1, body.width) if who < body.width - 1 else range(who)
    titles = {at: body.title(at) for at in columns}
    people = _by_name(body, titles, who) or _by_stem(body, titles, who)
    if len(people) < 2 or max(len(row.cells) for row in body.sample) < len(people):
        return {}
    distinct = set(map(loose, people.values()))
    are_distinct = len(distinct) > 0.7 * len(people)
    if len(people) < 3:  # as narrow as a list of weighted edges
        are_distinct = set(map(loose, names)) == distinct and len(names) == len(people)
    # Weights, or a few words. Not the names of nodes, as in a list of neighbours.
    cells = {row.cell(at) for row in body.sample[:50] for at in list(people)[:50]}
    are_answers = are_weights(body.sample, people) or (
        len(people) > 3 and len(cells) <= _FEW_ANSWERS
    )
    are_no_names = all(map(is_weight, cells.intersection([*names, *people.values()])))
    has_more_rows = len(names) > len(people) + 1  # so titles such as 1, 2 and 3 count choices
    are_nominees = has_more_rows and "0" not in cells and len(cells & {*names}) > len(people)
    is_plain = not are_nominees and are_distinct and are_answers and are_no_names
    return people if is_plain or body.origin.options.layout else {}


def _by_name(body: Body, titles: Titles, who: int) -> Titles:
    """The columns of people, if most titles are the rows' names, or most rows have a title."""
    starts = body.column(who)
    of_rows = set(map(loose, starts))
    if not (matched := [at for at, title in titles.items() if title and loose(title) in of_rows]):
        return {}
    if all(_BY_R.match(titles[at]) and titles[at] not in starts for at in matched):
        titles = {at: _BY_R.sub("", title, 1) for at, title in titles.items()}
    usual, shapes = body.values(*matched[:_SAMPLE]), set(map(shape, starts))

    def is_a_person(at: int, name: str) -> bool:
        is_total = name.lower() in vocab.TOTALS
        if is_total and at == max(titles):
            return False
        if loose(name) in of_rows or _may_be_a_person(name, body.values(at), usual, shapes):
            return True
        return bool(name) and not is_total and body.table.mentions(name, body.sample[-1].line)

    people = {at: name for at, name in titles.items() if is_a_person(at, name)}
    distinct = set(map(loose, people.values()))
    return people if 2 * len(of_rows & distinct) > min(len(starts), len(people)) > 0 else {}


def _may_be_a_person(title: str, cells: set[str], usual: set[str], shapes: set[str]) -> bool:
    """For a column that has no row: someone who did not answer, or a fact about each row."""
    is_a_fact = vocab.is_called(title, vocab.TRAIT_WORDS | vocab.STATUS_WORDS)
    if is_a_fact and shape(title) not in shapes - {"w", "w w"}:
        return False
    if all("9" in form for form in shapes) and "9" not in shape(title):
        return False
    unusual = {cell for cell in cells - usual if not is_missing(cell)}
    if not title or not all(map(is_weight, unusual)):
        return any(map(is_number, cells))  # so that the fault in it is named
    return len(unusual) < 3 or len(usual) > 3


def _by_stem(body: Body, titles: Titles, who: int) -> Titles:
    """The same, where each title is one question and then a name."""
    origin, row_of = body.origin, {looser(row.cell(who)): row for row in body.sample}
    splits = {at: dict(_splits(title)) for at, title in titles.items()}
    questions = Counter(q for one in splits.values() for q in one if looser(one[q]) in row_of)
    wanted = str(origin.options.columns[1]).casefold() if origin.options.columns else ""
    rosters = {}
    for question, count in questions.items():
        if count > max(len(body.sample) / 2, 1) and question.casefold().startswith(wanted):
            people = {at: one[question] for at, one in splits.items() if question in one}
            columns = [at for at, name in people.items() if looser(name) in row_of]
            rows = [row_of[looser(people[at])] for at in columns]
            if origin.options.layout or looks_one_mode(rows, columns):
                rosters[question] = people
    if len(rosters) > 1:
        first = next(iter(rosters)).split(",")[0].strip(" _[(:-.")
        raise origin.error(
            f"it has a roster for each of {examples(rosters)}: choose one, as in "
            f"{origin.option('columns', [who + body.table.first_number, first])}"
        )
    return next(iter(rosters.values()), {})


def _splits(title: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a title into a question and a name."""
    for found in _BOUNDARY.finditer(title):
        if name := title[found.end() :].rstrip("])}"):
            yield title[: found.end()], name


def _reading(body: Body, who: int, people: Titles) -> Reading:
    origin, rows, names = body.origin, body.column(who), list(people.values())
    body.announce()
    # Rows 1 to 4 and columns 1 to 9 may be four people and nine events.
    is_a_start = list(map(looser, rows)) == list(map(looser, names[:-1][: len(rows)]))
    may_be_two_mode = is_a_start and all(map(str.isdecimal, names)) and body.is_whole
    must_return = may_be_two_mode and not origin.options.layout
    if must_return and not looks_one_mode(body.sample, list(people)[: len(rows)], must_return=True):
        raise InputError(
            f"{origin.name} numbers its rows and its columns alike. Pass "
            f"{origin.option('layout', 'two-mode')} if they are different things, or "
            f"{origin.option('layout', 'matrix')} if the last nodes did not answer"
        )
    is_listed = origin.options.surveyed is not None
    condition = None if is_listed else answering_rows(body, body.others(who, *people))
    return Reading("matrix", body, (who,), people, by_name=True, condition=condition)
