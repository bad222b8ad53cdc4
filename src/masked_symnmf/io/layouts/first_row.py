"""Whether a first row that does not plainly hold titles is a header or an edge.

Short rules, the strongest evidence first. The first that applies decides, or says to ask.
"""

from collections import Counter
from collections.abc import Callable, Sequence

from masked_symnmf.io.cells import is_missing, is_number, shape
from masked_symnmf.io.table import TITLE_ROWS, Row, Table
from masked_symnmf.io.vocabulary import NODE_WORDS, NOMINEE_WORDS, WEIGHT_WORDS, sounds_like_title

_COLUMN_STEMS = {"v", "x", "col", "column", "var"}  # as in R's V1 and V2
_TITLES = NODE_WORDS | WEIGHT_WORDS | NOMINEE_WORDS
_COMMON_SHARE = 0.2  # of edges whose nodes occur nowhere else, for one more to be no surprise
HEADER, EDGE, ASK = True, False, None


class FirstRow:
    """The evidence."""

    def __init__(self, table: Table, rows: list[Row], ends: list[int]) -> None:
        self.table, self.row, self.ends, self.last_line = table, rows[0], ends, rows[-1].line
        self.below = [row for row in rows[1:] if row.cells != self.row.cells]
        self.pair = [self.row.cell(at) for at in ends]
        self.others = [cell for at, cell in enumerate(self.row.cells) if at not in ends]
        self.counts = Counter(row.cell(at) for row in self.below for at in ends)
        self.names = set(self.counts)
        self.shapes = set(map(shape, self.names))
        self.shared_shapes = self.shapes.intersection(map(shape, self.pair))
        self.has_numbers = any(map(is_number, self.row.cells))
        self.heads_numbers = heads_numbers(self.row, self.below)

    def is_header(self) -> bool | None:
        return next((verdict for applies, verdict in _RULES if applies(self)), ASK)


def has_title_words(cells: Sequence[str], names: set[str]) -> bool:
    return any("9" not in shape(cell) and sounds_like_title(cell, names, _TITLES) for cell in cells)


def heads_numbers(row: Row, below: list[Row]) -> bool:
    """Whether the row has a word above a column of numbers."""
    for at, cell in enumerate(row.cells):
        if not is_missing(cell) and not is_number(cell):
            column = [other.cell(at) for other in below[:100] if not is_missing(other.cell(at))]
            if column and all(map(is_number, column)):
                return True
    return False


def is_numbered_like(title: str, names: set[str]) -> bool:
    """`node1` above `node3` is a node."""
    stem = title.rstrip("0123456789")
    return stem != title and any(name.rstrip("0123456789") == stem for name in names)


def _is_titles_alone(first: FirstRow) -> bool:
    """`person,contact`, and nothing below."""
    return not first.below and all(has_title_words([name], set()) for name in first.pair)


def _is_alone(first: FirstRow) -> bool:
    """`ann,bob`, and nothing below."""
    return not first.below


def _has_a_blank_corner(first: FirstRow) -> bool:
    """`,who,whom`, above the row numbers of pandas or R."""
    cells = first.row.cells
    return not cells[0] and first.row.width > 2 and any(row.cells[0] for row in first.below)


def _numbers_the_columns(first: FirstRow) -> bool:
    """`0,1` as pandas titles unnamed columns, above names or above ids such as 101."""
    if first.row.cells != list(map(str, range(first.row.width))):
        return False
    if not any(map(is_number, first.names)):
        return True
    return len(first.below) > 3 and not any(_recurs(first, name) for name in "012")


def _titles_a_column_of_weights(first: FirstRow) -> bool:
    """`wer,wen,weight`, above `ann,bob,3`."""
    return (
        not first.has_numbers and first.heads_numbers and has_title_words(first.others, first.names)
    )


def _has_numbers_as_edges_do(first: FirstRow) -> bool:
    """`ann,bob,3`, `1,2`, or `a,2` above `b,3`."""
    is_like_ids = is_number(first.pair[0]) or first.shapes.issuperset(map(shape, first.pair))
    return first.has_numbers and bool(first.others or is_like_ids)


def _names_a_node(first: FirstRow) -> bool:
    """`ann,bob`, above `bob,cy`."""
    return any(_recurs(first, name) for name in first.pair)


def _has_a_number_in_a_short_table(first: FirstRow) -> bool:
    """`ann,7`, above a few rows."""
    return first.has_numbers and len(first.below) < TITLE_ROWS


def _has_a_number(first: FirstRow) -> bool:
    """`Friendships, 2024` may be a title."""
    return first.has_numbers


def _numbers_a_word(first: FirstRow) -> bool:
    """`V1,V2` or `species1,species2`."""
    stem = first.pair[0].removesuffix("1")
    is_word = stem.lower() in _COLUMN_STEMS or len(stem) > 3
    return _is_one_and_two(first) and (is_word or first.heads_numbers)


def _is_one_and_two(first: FirstRow) -> bool:
    """`p1,p2`, above names of another kind."""
    stem = first.pair[0].removesuffix("1")
    return first.pair == [f"{stem}1", f"{stem}2"] and not is_numbered_like(f"{stem}1", first.names)


def _is_shaped_like_the_ids(first: FirstRow) -> bool:
    """`a@x.org,b@x.org` above other addresses; or `NA,null`, which nobody calls a column."""
    has_marks = any(set(form) - set("aw _") for form in first.shared_shapes)
    return has_marks or any(map(is_missing, first.pair))


def _uses_the_words_of_titles(first: FirstRow) -> bool:
    """`student,sits next to`."""
    return has_title_words(first.row.cells, first.names)


def _is_letters_among_letters(first: FirstRow) -> bool:
    """`x,y` above `a,b`. But `u,v` and `i,j` are usual titles."""
    return "a" in first.shared_shapes and "".join(first.pair).lower() not in ("uv", "ij")


def _lacks_the_digits_of_the_ids(first: FirstRow) -> bool:
    """`wer,wen`, above `P1,P2`."""
    ids_have_digits = all("9" in form for form in first.shapes)
    return ids_have_digits and not any("9" in shape(name) for name in first.pair)


def _is_one_of_many_lone_edges(first: FirstRow) -> bool:
    """`ann,bob`, above `cy,di` in a short table."""
    lone = sum(all(first.counts[row.cell(at)] == 1 for at in first.ends) for row in first.below)
    is_common = lone > _COMMON_SHARE * len(first.below) and len(first.below) < TITLE_ROWS
    return is_common and bool(first.shared_shapes or not first.heads_numbers)


def _stands_above_numbers(first: FirstRow) -> bool:
    """`wer,wen,dauer`, above `ann,bob,3`."""
    return first.heads_numbers


def _recurs(first: FirstRow, name: str) -> bool:
    return name in first.names or (
        len(first.below) >= TITLE_ROWS and first.table.mentions(name, first.last_line)
    )


_RULES: list[tuple[Callable[[FirstRow], bool], bool | None]] = [
    (_is_titles_alone, HEADER),
    (_is_alone, EDGE),
    (_has_a_blank_corner, HEADER),
    (_numbers_the_columns, ASK),
    (_titles_a_column_of_weights, HEADER),
    (_has_numbers_as_edges_do, EDGE),
    (_names_a_node, EDGE),
    (_has_a_number_in_a_short_table, EDGE),
    (_has_a_number, ASK),
    (_numbers_a_word, HEADER),
    (_is_one_and_two, ASK),
    (_is_shaped_like_the_ids, EDGE),
    (_uses_the_words_of_titles, HEADER),
    (_is_letters_among_letters, EDGE),
    (_lacks_the_digits_of_the_ids, HEADER),
    (_is_one_of_many_lone_edges, EDGE),
    (_stands_above_numbers, HEADER),
]
