"""Where a table's data begins: below its title, its header and further rows of titles."""

from collections import Counter
from collections.abc import Callable, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import Any, NamedTuple

from masked_symnmf.io import vocabulary as vocab
from masked_symnmf.io.cells import is_missing, is_number, shape
from masked_symnmf.io.content import numbered
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import TITLE_ROWS, Body, Row, Table, blank_margin, usual_width
from masked_symnmf.io.weights import is_unsure
from masked_symnmf.network.wording import examples

_COLUMN_STEMS = {"v", "x", "col", "column", "var"}  # as in R's V1 and V2
_TITLES = vocab.NODE_WORDS | vocab.WEIGHT_WORDS | vocab.NOMINEE_WORDS
_COMMON_SHARE = 0.2  # of edges whose nodes occur nowhere else, for one more to be no surprise


class Strength(IntEnum):
    POSSIBLE = 1
    LIKELY = 2
    BOLD = 3  # likely, but too bold a reading to make unasked
    SURE = 4


class LayoutClaim(NamedTuple):
    reading: Callable[[], Reading]  # which may still ask
    strength: Strength = Strength.SURE
    reason: str = ""


def guess_body(table: Table) -> Body:
    rows, options = table.head, table.origin.options
    named = [*(options.columns or ()), *[options.wave] * options.has_waves]
    if options.header is not False and (at := _titled_row(rows, named)) is not None:
        return below_header(table, rows[at], rows[at + 1 :])
    for _ in range(0 if table.has_header is False else min(TITLE_ROWS, len(rows) - 1)):
        if not _is_title(rows[0], rows[1:], table):
            break
        rows = rows[1:]
    body, has_header = Body(table, None, rows), table.stated_header
    if has_header is None:
        if commented := commented_header(table, rows):
            return Body(table, commented, rows)
        ends = _likely_ends(rows, options.columns or ())
        if (has_header := _is_header(table, rows, ends)) is None:
            either, pair = table.origin.option("header", True, False), map(rows[0].cell, ends)
            problem = f"{examples(pair)} may be a header or an edge: pass {either}"
            body.doubt = table.error(rows[0].line, problem)
    return below_header(table, rows[0], rows[1:]) if has_header else body


def below_header(table: Table, header: Row, rows: list[Row]) -> Body:
    more = [at + 1 for at, row in enumerate(rows[:-1][:2]) if _holds_more_titles(row, rows[2:])]
    rows = rows[max(more, default=0) :]
    is_one_short = {len(row.cells) for row in rows} == {len(header.cells) + 1}
    if is_one_short and len(rows) > 1 and [row.cells[0] for row in rows] == numbered(len(rows)):
        header = Row(header.line, ["", *header.cells])  # R gives its row numbers no title
    return Body(table, header, rows)


def _holds_more_titles(row: Row, below: list[Row]) -> bool:
    """Units, the rule of a Markdown table, or a survey tool's questions and their codes."""
    cells = list(filter(None, row.cells))
    if any(map(is_number, cells)):
        return False
    if not "".join(row.cells[:2]).strip("-:") or all(cell.startswith('{"') for cell in cells):
        return True
    later = {cell for other in below[:TITLE_ROWS] for cell in other.cells}

    def are_questions(texts: list[str]) -> bool:
        is_series = any(a[3:] and a[:3] == b[:3] for a, b in pairwise(map(str.split, texts)))
        are_titles = 2 * sum(vocab.is_called(text, _TITLES) for text in texts) > len(texts) > 2
        asks = any(text.endswith("?") and text.count(" ") > 1 for text in texts)
        return is_series or are_titles or asks

    is_unlike = below and not any(are_questions(other.cells) for other in below[:TITLE_ROWS])
    is_new = not any(other.cells[0] == row.cells[0] for other in below) and later.isdisjoint(cells)
    return bool(is_unlike) and is_new and are_questions(cells)


def commented_header(table: Table, body: list[Row]) -> Row | None:
    """`#node1 node2 score`, as STRING and SNAP write it."""
    above = [row for row in table.comments.values() if row.line < body[0].line]
    if not above:
        return None
    line, (first, *rest) = max(above)
    cells = [*filter(None, [first.lstrip("#% ")]), *rest]
    if len(cells) == len(rest) < usual_width(body):
        cells = [first, *rest]  # the column of row numbers is called #
    in_body = {cell for row in body for cell in row.cells}
    names_nodes = first[1:].lower() in vocab.NODE_WORDS and in_body.isdisjoint(cells)  # `#id,team`
    fits = len(cells) == len(body[0].cells) and any(cells)
    return Row(line, cells) if fits and (vocab.end_columns(cells) or names_nodes) else None


def _titled_row(rows: list[Row], columns: Sequence[Any]) -> int | None:
    """The first row that plainly holds titles, with no edge above it."""
    wanted = {str(at).casefold() for at in columns if not str(at).isdecimal()}
    for index, row in enumerate(rows[:TITLE_ROWS]):
        if wanted and wanted <= {cell.casefold() for cell in row.cells}:
            return index
        below = [other for other in rows[index + 1 :] if other.cells != row.cells]
        is_on_top = all(other.width < 3 for other in rows[:index])
        if ends := _titles_two_ends(row, below) or _titles_a_series(row, below, is_on_top):
            names = {other.cell(at) for other in below for at in ends}
            shapes = set(map(shape, names)) - {"w", "w w"}  # a title may be one or two words too
            above = (other.cells for other in rows[:index] if other.width > 1)
            if not any(top[0] in names or shapes.issuperset(map(shape, top[:2])) for top in above):
                return index
    return None


def _titles_two_ends(row: Row, below: list[Row]) -> Sequence[int]:
    """`source,target`, above other names."""
    if any(map(is_number, row.cells)) or not (ends := vocab.end_columns(row.cells)):
        return ()
    names = {other.cell(at) for other in below for at in ends}
    fits = not below or abs(row.width - usual_width(below)) <= 1 or row.width == len(below[0].cells)
    is_like_ids = _is_numbered_like(row.cells[ends[0]], names) and not _heads_numbers(row, below)
    recurs = any(row.cells[at] in names for at in ends)
    return ends if fits and not is_like_ids and not recurs else ()


def _titles_a_series(row: Row, below: list[Row], is_on_top: bool) -> Sequence[int]:
    """`pupil,choice1,choice2` or `pupil,1,2,3`, above cells that are not called so."""
    series = [cell for cell in row.cells[1:] if vocab.is_numbered(cell)]
    numbers = list(filter(is_number, row.cells))
    run = " ".join(numbered(len(numbers)))
    is_a_run = is_on_top and len(numbers) > 1 and run in " ".join(row.cells[1:])
    if row.width < 3 or not below or (numbers and not is_a_run):
        return ()
    if max(Counter(map(vocab.stem, series)).values(), default=0) < 2:
        return ()
    cells = {cell for other in below for cell in other.cells} - {""}
    titles = [cell for cell in row.cells if not is_number(cell)]
    is_like_ids = any(_is_numbered_like(title, cells) for title in series[:9] if title in titles)
    is_new = cells.isdisjoint(titles) and (cells.isdisjoint(numbers) or _heads_numbers(row, below))
    return (0, 1) if row.width >= usual_width(below) - 1 and is_new and not is_like_ids else ()


def _is_title(row: Row, below: list[Row], table: Table) -> bool:
    filled, width = list(filter(None, row.cells)), usual_width(below)
    names = {cell for other in below for cell in other.cells[:2]}
    if row.cells[0] in names - {""} or (len(filled) > 1 and row.width == width):
        return False
    if len(filled) > width + 1:  # a sentence cut up at its spaces, or titles of blank columns
        return not is_number(filled[0]) and (table.delimiter == " " or width < 3)
    shapes = {shape(name) for other in below[1:] or below for name in other.cells[:2]}
    if len(filled) > 1 and row.width < width and _has_title_words(filled, names):
        return False
    set_apart = below[0].line > row.line + 1 or _has_title_words(below[0].cells, set())
    return shape(filled[0]) not in shapes or (set_apart and "9" not in shape(filled[0]))


def _likely_ends(rows: list[Row], columns: Sequence[str | int]) -> list[int]:
    numbers = [int(at) - 1 for at in columns[:2] if str(at).isdecimal() and len(str(at)) < 9]
    margin = blank_margin(rows)
    return numbers if len(numbers) == 2 and min(numbers) >= 0 else [margin, margin + 1]


def _is_header(table: Table, rows: list[Row], ends: list[int]) -> bool | None:
    """For a first row that does not plainly hold titles; None if it could be either.

    A header differs from the rows below it. The evidence comes in the order of its strength:
    numbers, then names that recur, then how the names are written.
    """
    first, pair = rows[0], [rows[0].cell(at) for at in ends]
    if not (below := [row for row in rows[1:] if row.cells != first.cells]):
        return all(_has_title_words([name], set()) for name in pair)
    counts = Counter(row.cell(at) for row in below for at in ends)
    names, is_short = set(counts), len(below) < TITLE_ROWS
    others = [cell for at, cell in enumerate(first.cells) if at not in ends]
    shapes, heads_numbers = set(map(shape, names)), _heads_numbers(first, below)
    shared = shapes.intersection(map(shape, pair))

    def recurs(name: str) -> bool:
        return name in names or (not is_short and table.mentions(name, rows[-1].line))

    if not first.cells[0] and first.width > 2 and any(row.cells[0] for row in below):
        return True  # above the row numbers of pandas or R
    if first.cells == ["0", *numbered(first.width - 1)]:  # as pandas titles unnamed columns
        is_new = len(below) > 3 and not any(map(recurs, "012"))
        return None if is_new or not any(map(is_number, names)) else False
    if any(map(is_number, first.cells)):  # `Friendships, 2024` may be a title
        is_like_ids = is_number(pair[0]) or shapes.issuperset(map(shape, pair))
        return False if others or is_like_ids or is_short or any(map(recurs, pair)) else None
    if (heads_numbers and _has_title_words(others, names)) or _heads_answers(table, first, below):
        return True
    if any(map(recurs, pair)):
        return False

    stem = pair[0].removesuffix("1")
    if pair == [f"{stem}1", f"{stem}2"] and not _is_numbered_like(pair[0], names):
        return stem.lower() in _COLUMN_STEMS or len(stem) > 3 or heads_numbers or None
    if any(set(form) - set("aw _") for form in shared) or any(map(is_missing, pair)):
        return False  # with the digits or marks of the ids
    if _has_title_words(first.cells, names):
        return True
    if "a" in shared and "".join(pair).lower() not in ("uv", "ij"):
        return False  # letters among letters
    if all("9" in form for form in shapes) and not any("9" in shape(name) for name in pair):
        return True
    lone = sum(all(counts[row.cell(at)] == 1 for at in ends) for row in below)
    if is_short and lone > _COMMON_SHARE * len(below) and (shared or not heads_numbers):
        return False
    return heads_numbers or None


def _has_title_words(cells: Sequence[str], names: set[str]) -> bool:
    plain = (cell for cell in cells if "9" not in shape(cell))
    return any(vocab.sounds_like_title(cell, names, _TITLES) for cell in plain)


def _heads_numbers(row: Row, below: list[Row]) -> bool:
    """Whether the row has a word above a column of numbers."""
    for at, cell in enumerate(row.cells):
        column = {other.cell(at) for other in below[:100] if not is_missing(other.cell(at))}
        if column and not is_missing(cell) and not is_number(cell) and all(map(is_number, column)):
            return True
    return False


def _heads_answers(table: Table, row: Row, below: list[Row]) -> bool:
    """Whether an option names a cell, or answers stand below a cell that is none of their kind."""
    options = table.origin.options
    named = {*options.words_of("weight"), *options.words_of("judge"), *options.words_of("votes")}
    for at, cell in enumerate(map(str.casefold, row.cells[2:]), 2):
        column = {other.cell(at).casefold() for other in below}
        kinds = Counter(_kind_of_answer(other.cell(at)) for other in below if other.cell(at))
        own, usual = _kind_of_answer(cell), max(kinds, key=kinds.__getitem__, default="number")
        is_titled = vocab.is_called(cell, vocab.ANSWER_WORDS) and (usual or options.scale)
        is_unlike = usual and own not in kinds and (own in ("same", "yes") or usual == "same")
        is_a_word = cell not in column and own != "number" and not is_unsure(cell)
        if is_a_word and (cell in named - {"none"} or is_titled or (is_unlike and cell)):
            return True
    return False


def _kind_of_answer(text: str) -> str:
    if vocab.says_same(text) is not None:
        return "same"
    if text.casefold().rstrip(".") in ("yes", "no"):
        return "yes"
    return "number" if is_number(text) else ""


def _is_numbered_like(title: str, names: set[str]) -> bool:
    """`node1` above `node3` is a node."""
    stem = title.rstrip("0123456789")
    return stem != title and any(name.rstrip("0123456789") == stem for name in names)
