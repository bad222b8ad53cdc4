"""Which character stands between the cells of a text file."""

import re
from collections import Counter
from collections.abc import Callable, Set
from typing import NamedTuple

from masked_symnmf.errors import InputError
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import TITLE_ROWS
from masked_symnmf.io.vocabulary import end_columns
from masked_symnmf.network.wording import shown

SPACES, WHOLE_LINE = " ", "\x1f"
NAMES = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", SPACES: "space"}
_NAME_THEN_COLON = re.compile(rb"(?:[^\n,;\t:#%{]+:(?: [^\n:]*)?(?:\n+|\Z)){3,50}")
_TUPLES = re.compile(rb"\([^()\n]*\) \([^()\n]*\)[ \n]")  # as NetworkX writes such nodes

Sample = list[list[str]]


class _Trial(NamedTuple):
    """How the first rows look when they are cut at one character."""

    split: float  # share of rows with more than one cell
    regular: float  # share of rows with the commonest number of cells
    linked: int  # names found in two columns, as the ends of edges are
    listed: list[float]  # for the first columns: share of names that later cells hold or list
    known: int  # rows that name a node of the network
    titled: bool  # whether a row names the two ends of an edge
    stray_quotes: bool
    is_sif: bool  # whether each row is a lone name, or has one of a few kinds second

    def beats(self, other: "_Trial") -> bool:
        """For a character that is less usual: names hold punctuation, and weights commas."""
        is_telling = max(self.listed) >= (0.5 if other.regular == 1 else 0.05)
        if is_telling and not other.listed[0] and self.regular >= other.regular:
            return True  # the other only parts the lists in `Ann,Bo; Cy`
        as_regular = self.regular == other.regular and not other.linked
        return (self.regular > other.regular or as_regular) and self.linked >= max(other.linked, 1)


def plain_delimiter(data: bytes, origin: Origin) -> str | None:
    """By the user, by Excel's `sep=;`, or by a form of line that leaves no doubt."""
    stated = origin.options.delimiter
    if stated is None:
        if for_excel := re.match(rb'"?sep=([\t -~])"?\n', data):
            return for_excel[1].decode()
        if _TUPLES.match(data):
            return SPACES
        is_sif = origin.suffix == ".sif" or origin.options.layout == "sif"
        if is_sif and (b"\t" in data or re.search(rb"(?m)^\S+ +[\w-]+ +\S+(?: +[^\s,;]+)*$", data)):
            return "\t" if b"\t" in data else SPACES  # as Cytoscape has it
        lists = _NAME_THEN_COLON.match(data)
        is_all = lists and (lists.end() == len(data) or lists[0].count(b":") == 50)
        return ":" if is_all else None
    stated = {name: mark for mark, name in NAMES.items()}.get(stated, stated)
    stated = "\t" if stated == r"\t" else stated
    if len(stated) != 1 or stated in '"\r\n\0' or not stated.isascii():
        option = origin.option("delimiter")
        raise InputError(f"{option} takes one character, tab or space, got {shown(stated)}")
    return stated


def likeliest_delimiter(cut_at: Callable[[str], Sample], known: Set[str]) -> str:
    """`known` holds the network's nodes, when this is a file about them."""
    trials = {mark: _trial(mark, cut_at(mark), known) for mark in [*NAMES, WHOLE_LINE]}
    if trials["\t"].is_sif and not known:
        return "\t"
    usable = [mark for mark in NAMES if trials[mark].split >= 0.5]
    usable = [mark for mark in usable if trials[mark].titled][:1] or usable
    usable.sort(key=lambda mark: trials[mark].stray_quotes)
    best = usable[0] if usable else max(NAMES, key=lambda mark: trials[mark].split)
    for mark in usable[1:]:
        best = mark if trials[mark].beats(trials[best]) else best
    if not known:
        return best
    return max([WHOLE_LINE, best, *usable], key=lambda mark: trials[mark].known or -(mark != best))


def _trial(mark: str, rows: Sample, known: Set[str]) -> _Trial:
    titled = any(
        end_columns(cells)
        for cells in rows[:TITLE_ROWS]
        if len(cells) < 30 and not re.search("[\t;,|]", "".join(cells))
    )
    later = rows[min(len(rows) // 3, TITLE_ROWS) :]  # past any title
    widths = Counter(len(cells) for cells in later if len(cells) > 1)
    columns = [{cells[at] for cells in later if len(cells) > at} - {""} for at in range(3)]
    return _Trial(
        split=widths.total() / max(len(later), 1),
        regular=max(widths.values(), default=0) / max(len(later), 1),
        linked=len(columns[1] & (columns[0] | columns[2])),
        listed=[_listed(later, at) if mark != SPACES else 0 for at in range(4)],
        known=sum(any(cell in known for cell in cells) for cells in rows),
        titled=titled,
        is_sif=min(widths, default=0) > 2 and 3 * len(columns[1]) <= widths.total(),
        stray_quotes=any('"' in cell for cells in later for cell in cells),
    )


def _listed(rows: Sample, at: int) -> float:
    later = {cell for cells in rows for cell in cells[at + 1 :]}
    pieces = {piece.strip() for cell in later for piece in re.split(r"[;,|\n]", cell)}
    names = {cells[at] for cells in rows if cells[at:] and cells[at]}
    return len(names & (later | pieces)) / max(len(names), 3)
