"""Which two columns of an edge list hold its nodes."""

from itertools import combinations

from masked_symnmf.errors import InputError
from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_number, shape
from masked_symnmf.io.content import numbered
from masked_symnmf.io.table import blank_margin
from masked_symnmf.io.vocabulary import (
    NODE_WORDS,
    NOMINEE_WORDS,
    WEIGHT_WORDS,
    end_columns,
    is_called,
    weight_columns,
    words,
)
from masked_symnmf.network.wording import examples, shown

_CLEAR_OVERLAP = 0.3
_PEOPLE = NODE_WORDS - {"id"} | NOMINEE_WORDS


def choose_ends(body: Body) -> tuple[int, int]:
    source = body.source
    if stated := source.options.columns:
        ends = body.find(stated[0], "columns"), body.find(stated[1], "columns")
        if ends[0] == ends[1] or len(stated) > 2:
            raise InputError(f"{source.option('columns')} must name two different columns")
        return ends
    ends = end_columns(body.titles) or _untitled_ends(body)
    _refuse_third_node(body, ends)
    return ends


def describes_an_end(body: Body, at: int, ends: tuple[int, int]) -> bool:
    """`source_class`, beside `source`, `target` and `target_class`."""
    titles = [set(words(title)) for title in body.titles]
    if max(at, *ends) >= len(titles):
        return False
    for one, other in (ends, ends[::-1]):
        added = titles[at] - titles[one]
        extends_title = titles[one] < titles[at] and any(map(str.isalpha, added))
        if extends_title and (titles[other] | added) in titles:
            return True
    return False


def _refuse_third_node(body: Body, ends: tuple[int, int]) -> None:
    names, source = {*body.column(ends[0]), *body.column(ends[1])} - {""}, body.source
    for at, title in enumerate(body.titles):
        of_nodes = is_called(title, _PEOPLE) and not is_called(title, WEIGHT_WORDS)
        if at in ends or not of_nodes or describes_an_end(body, at, ends):
            continue
        values = body.values(at) - {""}
        if 2 * len(values & names) > len(values):
            raise InputError(
                f"{source.name} has nodes in more than two columns, such as {shown(title)}: choose "
                f"two with {source.option('columns')}, or there list who answered and then each "
                "column of those they named"
            )


def _untitled_ends(body: Body) -> tuple[int, int]:
    """The first two columns that are neither row numbers nor weights, unless others fit better."""
    free, source = _free_columns(body), body.source

    def overlap(pair: tuple[int, int]) -> float:
        """The ends of edges draw on the same names. Row numbers and times do not."""
        first, second = (body.values(at) for at in pair)
        return len(first & second) / len(first | second) if len(first & second) > 1 else 0

    rivals = [pair for pair in combinations(free[:8], 2) if pair[0] in free[:3]]
    usual, best = rivals[0], max(rivals, key=overlap)
    if free[2:] and body.counts_rows(free[0]) and overlap((free[1], free[2])) >= _CLEAR_OVERLAP:
        best = free[1], free[2]  # row numbers overlap with ids that are numbers too
    elif free[2:] and _numbers_the_edges(body, free[0], free[1], free[2]):
        best = free[1], free[2]
    elif overlap(best) < _CLEAR_OVERLAP or overlap(usual) > overlap(best) / 4:
        return usual
    if all(is_called(body.title(at), NODE_WORDS) for at in best):
        return best
    choices = ([at + body.table.first_number for at in pair] for pair in (best, usual))
    raise source.error(
        f"cannot tell which columns hold the nodes, perhaps "
        f"{' and '.join(map(body.name_of, best))}: pass {source.option('columns', *choices)}"
    )


def _numbers_the_edges(body: Body, first: int, second: int, third: int) -> bool:
    """`id,who,whom`, where `id` counts the rows and the other two look alike."""
    if body.title(first).lower() != "id" or body.column(first) != numbered(len(body.sample)):
        return False
    who, whom = body.values(second), body.values(third)
    are_alike = not any(map(is_number, who)) and set(map(shape, who)) <= set(map(shape, whom))
    are_nodes = all(is_called(body.title(at), NODE_WORDS) for at in (second, third))
    return are_alike or are_nodes or bool(who & whom)


def _free_columns(body: Body) -> list[int]:
    titles, option = body.titles, body.source.option
    weights = [at for at in weight_columns(titles) if not is_called(titles[at], NODE_WORDS)]
    free = [at for at in range(blank_margin(body.sample), body.width) if at not in weights]
    if len(free) > 2 and body.header and body.title(free[0]) in ("", "Unnamed: 0"):
        del free[0]
    if len(free) < 2:
        raise body.table.error(
            body.sample[0].line,
            f"too short: an edge needs two columns of nodes, found {examples(body.sample[0].cells)}"
            f". If they are there, pass {option('delimiter')} or {option('columns')}",
        )
    return free
