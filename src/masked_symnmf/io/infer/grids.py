"""A table with a column for each node: matched by name, square by position, or of two modes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io import vocabulary as vocab
from masked_symnmf.io.cells import is_missing, is_number, is_zero, loose, looser, shape
from masked_symnmf.io.content import numbered
from masked_symnmf.io.infer import pairs
from masked_symnmf.io.infer.absence import answering_rows
from masked_symnmf.io.infer.header import LayoutClaim, Strength, below_header
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import TITLE_ROWS, Body, Row, Table, blank_margin, usual_width
from masked_symnmf.io.vocabulary import NO, YES, end_columns, is_denial, stem
from masked_symnmf.network.wording import examples

Titles = dict[int, str]  # by column

_BEFORE_THE_NAME = 20  # columns, such as the time of an answer
_FEW_ANSWERS, _SAMPLE = 6, 200
_BOUNDARY = re.compile(r"(?<=.)(?:[\W_]+|(?<=[^\W\d_])(?=\d))")
_BY_R = re.compile(r"X(?=\d)")
_PLACEHOLDER = re.compile(r"(?:[VX]|col|column|var)?[ _]?(\d+)", re.IGNORECASE)
_KONECT = re.compile(r"%+ *bip\b")
_SAMPLE_ROWS, _SAMPLE_COLUMNS = 20, 50
_TELLING_SIZE = 8  # a smaller square of numbers is as often edges, with their weights and times


def claim_roster(guess: Body) -> LayoutClaim | None:
    """Titles that name the rows: `Ann`, `X101`, `Q1 [Ann]`. Not everyone need have a row."""
    table, options = guess.table, guess.options
    _, second, *more = map(str, options.columns or ("", ""))
    # Unlike `id,talks_to`, which names the question of a roster:
    names_two_columns = more or second.isdecimal() or (second and guess.has_title(second))
    if options.header is False or (names_two_columns and not options.layout):
        return None
    for index, row in enumerate(table.head[:-1][:TITLE_ROWS]):
        below = table.head[index + 1 :]
        for body, who in _arrangements(table, row, below):
            if people := _people(body, who):
                return LayoutClaim(partial(_roster, body, who, people))
        filled = set(row.cells) - {""}  # only titles can stand above a matrix
        is_data = len(filled) > 1 and any(not filled.isdisjoint(other.cells) for other in below)
        is_above_questions = guess.header == row and guess.sample[:1] != below[:1]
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
    names, near = body.column(who), body.titles[max(who - 1, 0) : who + 2]
    made_up = [title for title in near if _PLACEHOLDER.fullmatch(title) and not is_number(title)]
    is_of_weights = body.title(who) in made_up and len(made_up) > 1  # `V2`, above 1, 2 and 3
    if not any(names) or 2 * len(set(names)) <= len(names) or is_of_weights:
        return {}
    columns = range(who + 1, body.width) if who < body.width - 1 else range(who)
    titles = {at: body.title(at) for at in columns}
    people = _by_name(body, titles, who) or _by_stem(body, titles, who)
    if not 2 <= len(people) <= max(len(row.cells) for row in body.sample):
        return {}
    distinct = set(map(loose, people.values()))
    are_distinct = len(distinct) > 0.7 * len(people)
    if len(people) < 3:  # as narrow as a list of weighted edges
        are_distinct = set(map(loose, names)) == distinct and len(names) == len(people)
    # Weights, or a few words. Not the names of nodes, as in a list of neighbours.
    cells = {row.cell(at) for row in body.sample[:50] for at in list(people)[:50]}
    are_few = len(people) > 3 and len(cells) <= _FEW_ANSWERS
    are_answers = are_few or _are_weights(body.sample, people)
    are_no_names = all(map(_is_weight, cells.intersection([*names, *people.values()])))
    has_more_rows = len(names) > len(people) + 1  # so titles such as 1, 2 and 3 count choices
    are_nominees = has_more_rows and "0" not in cells and len(cells & {*names}) > len(people)
    is_plain = not are_nominees and are_distinct and are_answers and are_no_names
    return people if is_plain or body.options.layout else {}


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
    if not title or not all(map(_is_weight, unusual)):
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
            if origin.options.layout or _looks_one_mode(rows, columns):
                rosters[question] = people
    if len(rosters) > 1:
        first = next(iter(rosters)).split(",")[0].strip(" _[(:-.")
        one = origin.option("columns", [who + body.table.first_number, first])
        raise origin.error(f"it has the rosters {examples(rosters)}: choose one, as in {one}")
    return next(iter(rosters.values()), {})


def _splits(title: str) -> Iterator[tuple[str, str]]:
    """Each way to cut a title into a question and a name."""
    for found in _BOUNDARY.finditer(title):
        if name := title[found.end() :].rstrip("])}"):
            yield title[: found.end()], name


def _roster(body: Body, who: int, people: Titles) -> Reading:
    origin, rows, names = body.accept().origin, body.column(who), list(people.values())
    # Rows 1 to 4 and columns 1 to 9 may be four people and nine events.
    is_a_start = list(map(looser, rows)) == list(map(looser, names[:-1][: len(rows)]))
    may_be_two_mode = is_a_start and all(map(str.isdecimal, names)) and body.is_whole
    must_return = may_be_two_mode and not origin.options.layout
    if must_return and not _looks_one_mode(
        body.sample, list(people)[: len(rows)], must_return=True
    ):
        raise InputError(
            f"{origin.name} numbers its rows and its columns alike. Pass "
            f"{origin.option('layout', 'two-mode')} if they are different things, or "
            f"{origin.option('layout', 'matrix')} if the last nodes did not answer"
        )
    condition = answering_rows(body, body.others(who, *people))
    return Reading("matrix", body, (who,), people, by_name=True, condition=condition)


def _is_weight(cell: str) -> bool:
    return is_missing(cell) or is_number(cell) or cell.casefold() in YES or cell.casefold() in NO


def _are_weights(rows: Sequence[Row], columns: Iterable[int], share: float = 0.6) -> bool:
    cells = [row.cell(at) for at in islice(columns, _SAMPLE_COLUMNS) for row in rows[:_SAMPLE_ROWS]]
    return sum(map(_is_weight, cells)) > share * len(cells)


def _looks_one_mode(rows: Sequence[Row], columns: Sequence[int], must_return: bool = False) -> bool:
    """Whether these rows and columns seem to be the same nodes, in the same order.

    Nobody is tied to themselves, or all are alike. With `must_return`, many ties are mutual too.
    """

    def is_tie(cell: str) -> bool:
        return not (is_missing(cell) or is_zero(cell) or cell.casefold() in NO or is_denial(cell))

    cells = [[row.cell(at) for at in columns[:_SAMPLE_COLUMNS]] for row in rows[:_SAMPLE_COLUMNS]]
    ties = np.array([list(map(is_tie, row)) for row in cells])
    own = [row[at] for at, row in enumerate(cells) if len(set(row)) > 1]  # not a row of one code
    np.fill_diagonal(ties, False)
    returned = (ties & ties.T).sum() / max(ties.sum(), 1)
    if not any(map(is_tie, own)) or set(own) <= {"x", "X", "9", "99"}:
        return returned >= 0.25 or not must_return
    return len(set(own)) == 1 and returned == 1


def _spans(row: Row, width: int) -> bool:
    """Unlike a title above the grid, or a footnote."""
    return 2 * len(row.cells) > width and row.width > 1


def claim_square(guess: Body) -> LayoutClaim | None:
    table = guess.table
    options, width = table.origin.options, usual_width(table.head)
    if not options.layout and (options.columns or end_columns(guess.titles)):
        return None
    rows = table.head[next((at for at, row in enumerate(table.head) if _spans(row, width)), 0) :]
    height = sum(1 for _ in islice(table.rows(rows[0].line), width + 2))  # exact, if near square
    columns = range(blank_margin(rows), width)

    n = len(columns) - 1  # if the rows have names: `Ann,0,1,1`, perhaps below `V1,V2,V3`
    body = Body.of(table, rows, has_header=height == n + 1 and _are_placeholders(rows[0], n))
    names = body.column(columns.start)
    are_names = body.header or (height == n and not any(map(is_number, names)))
    if n > 2 and are_names and len(set(names)) == len(names):
        is_one_mode = options.layout or _looks_one_mode(body.sample, columns[1:][: len(names)])
        if is_one_mode and _are_weights(body.sample, columns[1:]):
            return LayoutClaim(partial(_by_position, "matrix", body, columns[1:], columns.start))

    n, stated = len(columns), table.stated_header
    body = Body.of(table, rows, height == n + 1 if stated is None else stated)
    strength = Strength.SURE if options.layout else None
    if not strength and 2 < n == height - bool(body.header) and _are_weights(body.sample, columns):
        strength = _strength(body.sample[:_SAMPLE_COLUMNS], columns)
    read = partial(_by_position, "matrix", body, columns, None)
    reason = "each row and each column is a node"
    return LayoutClaim(read, strength, reason) if strength and body.sample else None


def _are_placeholders(row: Row, n: int) -> bool:
    found = [_PLACEHOLDER.fullmatch(cell) for cell in row.cells[max(row.width - n, 0) : row.width]]
    has_corner = row.width > n > 0 and is_number(row.cells[row.width - n - 1])
    return not has_corner and _count_up([match[1] for match in found if match], n)


def _count_up(cells: list[str], n: int) -> bool:
    return cells in (numbered(n), ["0", *numbered(n - 1)])


def _strength(rows: list[Row], columns: range) -> Strength | None:
    """Of a square of weights, against a list of edges that is square by chance."""
    corner = [tuple(map(row.cell, columns[: len(rows)])) for row in rows]
    is_symmetric = corner == list(zip(*corner, strict=True))
    is_hollow = _looks_one_mode(rows, columns[: len(rows)])
    if len(columns) == 3:
        return Strength.POSSIBLE if is_symmetric and is_hollow else None
    if is_symmetric or is_hollow:
        return Strength.SURE
    if columns.start > 0 or not all(_is_weight(row.cell(at)) for row in rows for at in columns[:2]):
        return None
    return Strength.SURE if len(columns) >= _TELLING_SIZE else Strength.POSSIBLE


def claim_two_mode(guess: Body) -> LayoutClaim | None:
    """Two kinds of nodes, such as people and events: one by the other, or as pairs."""
    table, ends = guess.table, end_columns(guess.titles)
    options, as_pairs = table.origin.options, LayoutClaim(partial(pairs.reading, guess, "two-mode"))
    if any(_KONECT.match(" ".join(row.cells)) for row in table.comments.values()):
        return as_pairs
    otherwise = as_pairs if options.layout else None
    if (
        options.columns
        or options.has_waves
        or (ends and len({stem(guess.title(at)) for at in ends}) > 1)
    ):
        return otherwise
    width = usual_width(table.head)
    rows = [row for row in table.head if _spans(row, width)] or table.head
    first, margin, has_header = rows[0], blank_margin(rows), table.stated_header
    if has_header is None:
        has_blank_corner = not first.cell(margin) and len(set(first.cells)) >= width - 1 > 1
        has_header = has_blank_corner or not all(map(_is_weight, first.cells[margin + 1 :]))
    body, columns = Body.of(table, rows, has_header), range(margin + 1, width)
    if len(body.sample) < 2 or not _are_weights(body.sample, columns, share=0.99):
        return otherwise
    who, width = margin if _has_row_names(body, margin, columns) else None, usual_width(body.sample)
    if who is None:
        is_too_wide_for_pairs = options.layout and len(columns) > 3
        is_all_weights = all(map(_is_weight, body.column(margin)))
        if not is_all_weights or not (is_too_wide_for_pairs or _has_values_for_nodes(body, margin)):
            return otherwise
    elif body.header and len(body.titles) == width - 1:  # R leaves out the corner
        body = Body(table, Row(first.line, ["", *body.titles]), body.sample)
    columns = range(blank_margin(body.sample) if who is None else who + 1, max(width, body.width))
    reason = "it is two-mode, with rows and columns that are different things (people by events)"
    return LayoutClaim(partial(_by_position, "two-mode", body, columns, who), Strength.BOLD, reason)


def _has_row_names(body: Body, who: int, of_weights: range) -> bool:
    names = body.column(who)
    are_ticks = all(cell in ("0", "1") or not is_number(cell) for cell in body.values(*of_weights))
    fewest_columns = 2 if are_ticks and body.header else 3  # with fewer it is a list of edges
    if len(set(names)) < len(names) or len(of_weights) < fewest_columns:
        return False
    # Numbers may be ids, or one more column of weights.
    is_stated_and_untitled = bool(body.options.layout) and not body.title(who)
    are_ids = bool(body.header) and len(names) > 2 and (are_ticks or is_stated_and_untitled)
    return are_ids or not any(map(is_number, names))


def _has_values_for_nodes(body: Body, margin: int) -> bool:
    """Read as edges, it would give the two nodes 0 and 1, or a few nodes and many self-loops."""
    nodes, rows = {*body.filled(margin), *body.filled(margin + 1)}, len(body.sample)
    width, are_two_words = body.width - margin, len(nodes) < 3 and not any(map(is_number, nodes))
    if nodes <= {"0", "1", "0.0", "1.0"} or are_two_words:
        return rows > 2 and width >= (3 if rows < 5 else 2)
    loops = sum(row.cell(margin) == row.cell(margin + 1) for row in body.sample)
    return width > 2 and "0" in nodes and loops >= max(rows / 5, 2) and 2 * len(nodes) <= rows + 4


def _by_position(layout: str, body: Body, columns: range, who: int | None) -> Reading:
    """`who` is the column of the rows' names, if they have any."""
    first, n = body.sample[0], len(columns)
    is_bare = layout == "matrix" and who is None and not body.header
    is_numbering = n > 3 and _count_up([first.cell(at) for at in columns[1:]], n - 1)
    if is_bare and is_numbering and body.table.stated_header is None:  # `0 1 2 3` on top
        either = body.origin.option("header", True, False)
        raise body.table.error(first.line, f"may hold names or weights: pass {either}")
    body.accept()
    has_names = body.header and (who is None or layout == "two-mode")
    names = map(body.title, columns) if has_names else numbered(n)
    cells = dict(zip(columns, names, strict=True))
    return Reading(layout, body, () if who is None else (who,), cells)
