"""Which two columns of a list of pairs hold its nodes."""

from collections.abc import Sequence
from itertools import chain, combinations

from masked_symnmf.errors import InputError
from masked_symnmf.io import vocabulary as vocab
from masked_symnmf.io.cells import is_number, no_names, shape
from masked_symnmf.io.checks import CLEAR_OVERLAP, describes_an_end, judge_names, overlap
from masked_symnmf.io.content import numbered
from masked_symnmf.io.table import Body
from masked_symnmf.io.vocabulary import NODE_WORDS, is_called, words
from masked_symnmf.network.wording import examples, shown

Ends = tuple[int, int]

_PEOPLE = NODE_WORDS - {"id"} | vocab.NOMINEE_WORDS


def find_ends(body: Body, taken: Sequence[int] = ()) -> Ends:
    """`taken` are the columns that have another role already."""
    origin = body.origin
    if stated := origin.options.columns:
        first, second, *more = (body.find(column, "columns") for column in stated)
        if first == second or more:
            raise InputError(f"{origin.option('columns')} must name two different columns")
        return first, second
    titled = vocab.end_pairs(body.titles) if vocab.end_columns(body.titles) else []
    titled = [pair for pair in titled if set(pair).isdisjoint(taken)]
    ends = _finest(body, titled)
    rest = tuple(body.others(*taken, *chain(*titled))[:2])
    if ends and len(rest) == 2 and _only_describe(body, ends, rest):
        ends = rest[0], rest[1]
    ends = ends or _untitled(body, taken, titled)
    names = body.values(*ends) - {""}
    for at in body.others(*ends, *taken, *chain(*(p for p in titled if set(p).isdisjoint(ends)))):
        title, values = body.title(at), body.values(at) - {""}
        of_nodes = is_called(title, _PEOPLE) and not is_called(title, vocab.WEIGHT_WORDS)
        is_third = of_nodes and 2 * len(values & names) > len(values) and not taken
        if is_third and not describes_an_end(body, at, ends):
            raise InputError(
                f"{origin.name} has nodes in more than two columns, such as {shown(title)}: choose "
                f"two with {origin.option('columns')}, or there list who answered and then each "
                "column of those they named"
            )
    return ends


def _plainness(body: Body, pair: Ends) -> int:
    """2 for `from` or `from_id`, 1 for `from_person`, and 0 for `from_city`."""
    rest = set(words(body.title(pair[0]))) & set(words(body.title(pair[1])))
    return 2 if not rest or "id" in rest else int(is_called(" ".join(rest), NODE_WORDS))


def _finest(body: Body, titled: list[Ends]) -> Ends | None:
    """The first, unless a plainer pair tells more nodes apart."""
    likely = [pair for pair in titled if _may_be_nodes(body, pair)]
    for pair in likely[1:]:
        is_finer = len(body.values(*pair)) > len(body.values(*likely[0]))
        if is_finer and _plainness(body, pair) > _plainness(body, likely[0]):
            likely[0] = pair
    return likely[0] if likely else None


def _only_describe(body: Body, titled: Ends, others: Ends) -> bool:
    """Whether a titled pair holds a trait of the `others`, or the times of their ties."""
    names, values = body.values(*others), body.values(*titled)
    traits = {
        (row.cell(a), row.cell(b))
        for a, b in zip(others, titled, strict=True)
        for row in body.sample
    }
    is_a_trait = not _plainness(body, titled) and len(traits) == len(names) > len(values)
    are_named = not any(map(is_number, names)) or is_called(body.title(others[0]), _PEOPLE)
    is_a_spell = body.title(titled[0]).lower() == "start" and all(map(is_number, values))
    do_meet = overlap(body, *others) >= CLEAR_OVERLAP and len(names) > 5
    return do_meet and (is_a_trait or (is_a_spell and are_named and len(values) > len(names)))


def _may_be_nodes(body: Body, pair: Ends) -> bool:
    is_time = all(is_called(body.title(at), vocab.TIME_WORDS) for at in pair)
    return not is_time and not any(no_names(body.column(at)) for at in pair)


def _untitled(body: Body, taken: Sequence[int], titled: list[Ends]) -> Ends:
    """The first two columns that are neither row numbers nor weights, unless others fit better."""
    free, origin = _free_columns(body, taken), body.origin
    usual = free[0], free[1]
    twins = [pair for pair in vocab.end_pairs(body.titles, of_any=True) if set(pair) <= set(free)]
    twins = [pair for pair in twins if not vocab.are_two_of_more(body.titles, pair)]
    is_odd = not _may_be_nodes(body, usual) or any(len(body.values(at)) == 1 for at in usual)
    twin = _finest(body, sorted(twins, key=lambda pair: -len(body.values(*pair))))
    if twin and (taken or (is_odd and len(body.values(*twin)) > 5)):
        return twin
    rivals = [pair for pair in combinations(free[:8], 2) if pair[0] in free[:3]]
    if taken or is_odd:
        rivals = [pair for pair in combinations(free[:40], 2) if _may_be_nodes(body, pair)]
    if twin and not any(map(is_number, body.values(*twin))):
        rivals.append(twin)
    best = max(rivals or [usual], key=lambda pair: overlap(body, *pair))
    if free[2:] and _numbers_the_rows(body, *free[:3]):
        best = free[1], free[2]
    elif overlap(body, *best) < CLEAR_OVERLAP or overlap(body, *usual) > overlap(body, *best) / 4:
        return titled[0] if titled else usual
    if body.header and vocab.are_two_of_more(body.titles, best):
        judge_names(body, free[:1])  # a survey, but of whom?
    if taken or all(is_called(body.title(at), NODE_WORDS) for at in best):
        return best
    raise origin.error(
        f"cannot tell which columns hold the nodes. If it is {body.names_of(*best)}, pass "
        f"{origin.option('columns', [at + body.table.first_number for at in best])}"
    )


def _numbers_the_rows(body: Body, first: int, second: int, third: int) -> bool:
    """Row numbers overlap with ids that are numbers, so see whether the next two look alike."""
    if body.counts_rows(first) and overlap(body, second, third) >= CLEAR_OVERLAP:
        return True
    if body.title(first).lower() != "id" or body.column(first) != numbered(len(body.sample)):
        return False
    who, whom = body.values(second), body.values(third)
    are_alike = not any(map(is_number, who)) and set(map(shape, who)) <= set(map(shape, whom))
    are_nodes = all(is_called(body.title(at), NODE_WORDS) for at in (second, third))
    return are_alike or are_nodes or bool(who & whom)


def _free_columns(body: Body, taken: Sequence[int]) -> list[int]:
    titles, option = body.titles, body.origin.option
    weights = [at for at in vocab.weight_columns(titles) if not is_called(titles[at], NODE_WORDS)]
    free = body.others(*weights, *taken)
    if len(free) > 2 and body.header and body.title(free[0]) in ("", "Unnamed: 0"):
        del free[0]
    if len(free) < 2:
        first = body.sample[0] if body.sample else body.table.head[0]
        raise body.table.error(
            first.line,
            f"too short: a pair needs two columns of nodes, found {examples(first.cells)}"
            f". If they are there, pass {option('delimiter')} or {option('columns')}",
        )
    return free
