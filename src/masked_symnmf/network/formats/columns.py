"""Which columns of an edge list hold its nodes, and which its weights."""

import re
from itertools import combinations

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats.cells import is_missing, is_number
from masked_symnmf.network.formats.layout import Columns, Layout, blank_margin, find_column
from masked_symnmf.network.formats.options import ReadOptions
from masked_symnmf.network.formats.table import Table
from masked_symnmf.network.vocabulary import (
    NODE_WORDS,
    NOT_WEIGHT_WORDS,
    WEIGHT_WORDS,
    end_columns,
    is_called,
    weight_columns,
    words,
)
from masked_symnmf.network.wording import examples, shown

_TIME = re.compile(r"1\d{9}(?:\d{3})?|\d{4}-\d\d-\d\d.*|\d\d?([./])\d\d?\1\d{2,4}\b.*")
_PLACEHOLDER = re.compile(r"[VX]?\d*")  # the titles that pandas and R make up
_QUANTITY = re.compile(r"\W*\d[\d.,:/ ]*\D*")  # also 5 min, 50% and $5


def choose_columns(table: Table, layout: Layout, options: ReadOptions) -> Columns:
    if options.columns:
        source, target = (find_column(table, layout, at, "--columns") for at in options.columns)
        if source == target:
            raise InputError("--columns must name two different columns")
    else:
        source, target = end_columns(layout.titles) or _untitled_ends(table, layout)
        _refuse_third_node(table, layout, source, target)
    return Columns(source, target, _weight_column(table, layout, (source, target), options.weight))


def _refuse_third_node(table: Table, layout: Layout, source: int, target: int) -> None:
    """Any two columns of `name,friend1,friend2` would pass for a list of edges."""
    names = {*layout.column(source), *layout.column(target)} - {""}
    for at, title in enumerate(layout.titles):
        values = set(layout.column(at)) - {""}
        of_nodes = is_called(title, NODE_WORDS - {"id"}) and not is_called(title, WEIGHT_WORDS)
        if at in (source, target) or _describes_an_end(layout, at, (source, target)):
            continue
        if of_nodes and 2 * len(values & names) > len(values):
            raise InputError(
                f"{table.file} has nodes in more than two columns, such as {shown(title)}: "
                "put one pair on each row, or choose two with --columns"
            )


def _describes_an_end(layout: Layout, at: int, ends: tuple[int, int]) -> bool:
    """`source_class`, beside `source`, `target` and `target_class`."""
    titles = [set(words(title)) for title in layout.titles]
    if max(ends) >= len(titles):
        return False
    return any(
        titles[one] < titles[at]
        and any(map(str.isalpha, more := titles[at] - titles[one]))
        and titles[other] | more in titles
        for one, other in (ends, ends[::-1])
    )


def _untitled_ends(table: Table, layout: Layout) -> tuple[int, int]:
    """The first two columns that are neither row numbers nor weights, unless others fit better."""
    titles = layout.titles
    weights = [at for at in weight_columns(titles, ()) if not is_called(titles[at], NODE_WORDS)]
    free = [at for at in range(layout.width) if at not in weights]
    if layout.width > 2 and titles[:1] in ([""], ["Unnamed: 0"]):
        del free[0]
    elif not titles:
        del free[: blank_margin(layout.body)]
    if len(free) < 2:
        raise table.error(
            layout.body[0].line,
            f"too short: an edge needs two columns of nodes, found {examples(layout.body[0].cells)}"
            ". If they are there, pass --delimiter or --columns",
        )

    def shared(pair: tuple[int, int]) -> float:
        """The ends of edges draw on the same names. Row numbers and times do not."""
        first, second = (set(layout.column(at)) for at in pair)
        return len(first & second) / len(first | second) if len(first & second) > 1 else 0

    rivals = [pair for pair in combinations(free[:8], 2) if pair[0] in free[:3]]
    usual, best = rivals[0], max(rivals, key=shared)
    if len(free) > 2 and layout.counts_rows(free[0]) and shared((free[1], free[2])) >= 0.3:
        best = free[1], free[2]  # row numbers overlap with ids that are numbers too
    elif shared(best) < 0.3 or shared(usual) > shared(best) / 4:
        return usual
    if titles and all(is_called(titles[at], NODE_WORDS) for at in best):
        return best
    raise InputError(
        f"{table.file}: cannot tell which columns hold the nodes, perhaps "
        f"{' and '.join(map(layout.name_of, best))}: pass --columns {best[0] + 1},{best[1] + 1} "
        f"or --columns {usual[0] + 1},{usual[1] + 1}"
    )


def _is_numeric(layout: Layout, at: int) -> bool:
    filled = [cell for cell in layout.column(at)[:200] if not is_missing(cell)]
    return 2 * sum(map(is_number, filled)) >= max(len(filled), 1)


def _weight_column(
    table: Table, layout: Layout, ends: tuple[int, int], wanted: str | int | None
) -> int | None:
    if wanted == "none":
        third = [] if layout.header else [max(ends) + 1]
        for at in weight_columns(layout.titles, ends) or third:
            if _marks_non_edges(layout, at):
                table.notes.append(
                    f"warning: with --weight none every row is an edge, also those with 0 or NA "
                    f"in column {layout.name_of(at)}"
                )
        return None
    if wanted is not None:
        at = find_column(table, layout, wanted, "--weight")
        if at in ends:
            raise InputError(f"--weight names column {layout.name_of(at)}, which holds nodes")
        return at

    others = [at for at in range(layout.width) if at not in ends]
    if not all(map(_PLACEHOLDER.fullmatch, layout.titles)):
        likely = weight_columns(layout.titles, ends)
        likely = [at for at in likely if _is_numeric(layout, at)] or likely
        if len(likely) == 1 and (
            _holds_numbers(layout, likely[0]) or layout.titles[likely[0]].lower() == "weight"
        ):
            return likely[0]
        doubtful = likely or [at for at in others if _may_be_weights(layout, at, ends)]
    else:
        doubtful = [at for at in others if at > max(ends) and not _is_remark(layout, at, ends)]
        if doubtful[:1] == [max(ends) + 1] and _holds_numbers(layout, doubtful[0]):
            return doubtful[0]
    if not doubtful:
        return None
    at = doubtful[0]
    row = next((row for row in layout.body if row.cell(at)), layout.body[0])
    choice = shown(layout.titles[at]) if layout.header else at + 1
    raise table.error(
        row.line,
        f"cannot tell whether column {layout.name_of(at)}, with {shown(row.cell(at))}, holds "
        f"weights{'' if is_number(row.cell(at)) else ', which must be numbers'}: "
        f"pass --weight {choice} or --weight none"
        + ("" if layout.header else ", and --columns if the nodes are not in the first two"),
    )


def _may_be_weights(layout: Layout, at: int, ends: tuple[int, int]) -> bool:
    """Numbers under a title such as `calls`, which leaves open whether they are weights."""
    title = layout.titles[at]
    if not title or is_called(title, NOT_WEIGHT_WORDS) or title == "#":
        return False
    if _holds_times(layout, at) or layout.counts_rows(at) or _describes_an_end(layout, at, ends):
        return False
    return _is_numeric(layout, at) or _marks_non_edges(layout, at)


def _marks_non_edges(layout: Layout, at: int) -> bool:
    """Ignoring a column of numbers with zeros or NA would make edges of pairs that are none."""
    column = [cell.lower() for cell in layout.column(at)]
    has_gaps = any(cell in ("0", "0.0", "false") or (cell and is_missing(cell)) for cell in column)
    return (has_gaps and _is_numeric(layout, at)) or set(column) == {"yes", "no"}


def _holds_times(layout: Layout, at: int) -> bool:
    """Dates, or Unix times in seconds or milliseconds."""
    filled = [cell for cell in layout.column(at) if not is_missing(cell)]
    return bool(filled) and all(map(_TIME.fullmatch, filled))


def _is_remark(layout: Layout, at: int, ends: tuple[int, int]) -> bool:
    """An untitled column of times, or of words beside two columns that are plainly the nodes."""
    if _holds_times(layout, at):
        return True
    sources, targets = (set(layout.column(end)) for end in ends)
    values = set(layout.column(at))
    return (
        len(sources & targets) > 1
        and values.isdisjoint(sources | targets)
        and not _holds_numbers(layout, at)
        and not any(map(_QUANTITY.fullmatch, values))
        and {value.lower() for value in values}.isdisjoint({"no", "n"})
    )


def _holds_numbers(layout: Layout, at: int) -> bool:
    return any(map(is_number, layout.column(at))) or all(map(is_missing, layout.column(at)))
