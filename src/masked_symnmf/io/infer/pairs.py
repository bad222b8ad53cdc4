"""One pair of nodes a row: which columns hold the nodes, and which says how they are tied."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import chain, combinations

from masked_symnmf.errors import InputError
from masked_symnmf.io import vocabulary as vocab
from masked_symnmf.io.cells import is_number, is_time, no_names, shape
from masked_symnmf.io.checks import CLEAR_OVERLAP, DISTANCE, describes_an_end, judge_names, overlap
from masked_symnmf.io.content import numbered
from masked_symnmf.io.infer.absence import observed_rows, with_codes_of_pairs
from masked_symnmf.io.infer.header import LayoutClaim, Strength
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import Body
from masked_symnmf.io.vocabulary import NODE_WORDS, is_called, words
from masked_symnmf.io.weights import MOST_ANSWERS, are_in_words, likely_ties, plain_answer
from masked_symnmf.network.wording import examples, shown

_PLACEHOLDER = re.compile(r"[VX]?\d*")  # the titles that pandas and R make up
_QUANTITY = re.compile(r"\W*\d[\d.,:/ ]*\D*")  # also 5 min, 50% and $5
_YEAR = re.compile(r"(?:19|20)\d\d(?:\.0)?")
_REMARKS = frozenset({"note", "comment", "remark", "memo", "wave", "source"})
_MOST_PAIRS = 0.8  # a list with this share of all pairs is of those asked about, not of ties
Ends = tuple[int, int]

_PEOPLE = NODE_WORDS - {"id"} | vocab.NOMINEE_WORDS


def claim(body: Body) -> LayoutClaim:
    is_titled = vocab.end_columns(body.titles) or body.options.columns
    strength = Strength.LIKELY if is_titled else Strength.POSSIBLE
    return LayoutClaim(partial(reading, body), strength, "each row is one pair of nodes")


def reading(body: Body, layout: str = "edges") -> Reading:
    if not body.sample:
        raise InputError(f"{body.origin.name} has a header but no edges")
    if body.doubt:
        judge_names(body, body.others()[:2])
    body.accept()
    ends = find_ends(body)
    judge_names(body, ends)
    condition = observed_rows(body, ends)
    taken = (*ends, body.wave, condition and condition.column)
    others = [at for at in range(body.width) if at not in taken]
    weight = _weight(body, ends, others)
    return with_codes_of_pairs(Reading(layout, body, ends, weight=weight, condition=condition))


def _weight(body: Body, ends: Ends, others: list[int]) -> int | None:
    origin, wanted, option = body.origin, body.options.weight, body.origin.option("weight")
    if wanted == "none":
        return None
    if wanted is not None:
        if (at := body.find(wanted, "weight")) in ends:
            raise origin.error(f"{option} names column {body.names_of(at)}, which holds nodes")
        return at
    if ties := set(origin.options.words_of("ties")):
        pieces = ({p.strip() for a in body.answers(at) for p in a.split(",")} for at in others)
        holding = [at for at, words in zip(others, pieces, strict=True) if ties & words]
        if len(holding) != 1:
            found = "several columns hold" if holding else "no column begins with"
            raise origin.error(f"{found} the words of {origin.option('ties')}: pass {option} too")
        return holding[0]
    is_titled = not all(map(_PLACEHOLDER.fullmatch, body.titles))
    return _by_title(body, ends, others) if is_titled else _by_place(body, ends, others)


def _by_title(body: Body, ends: Ends, others: list[int]) -> int | None:
    likely = [at for at in vocab.weight_columns(body.titles, ends) if at != body.wave]
    likely = [at for at in likely if _is_numeric(body, at)] or likely
    if len(likely) == 1:
        is_readable = _holds_numbers(body, likely[0]) or are_in_words(body.column(likely[0]))
        if is_readable or body.title(likely[0]).lower() == "weight":
            return likely[0]
    twins = {at for pair in vocab.end_pairs(body.titles) for at in pair}
    others = [at for at in others if not (at in twins or describes_an_end(body, at, ends))]
    answers = [at for at in others if _may_deny_ties(body, at, ends)]
    if not likely and len(answers) == 1 and _plainly_answers(body, answers[0], ends):
        return answers[0]
    if doubtful := likely or answers or [at for at in others if _may_be_weights(body, at)]:
        raise _question(body, doubtful[0])
    return None


def _by_place(body: Body, ends: Ends, others: list[int]) -> int | None:
    """The column after the nodes, if it holds numbers that are no years."""
    for at in others:
        if at > max(ends) and not _is_remark(body, at, ends):
            is_plain = _holds_numbers(body, at) and not _holds_years(body, at)
            if at == max(ends) + 1 + (body.wave == max(ends) + 1) and (
                is_plain or _plainly_answers(body, at, ends)
            ):
                return at
            raise _question(body, at)
    return None


def _question(body: Body, at: int) -> InputError:
    origin, filled = body.origin, body.filled(at) or [""]
    row = next((row for row in body.sample if row.cell(at) == filled[0]), body.sample[0])
    use, what = origin.advice(weight=body.key(at)), "holds weights"
    is_negative = vocab.is_negative(body.title(at)) and len(set(filled)) < 4
    if _holds_years(body, at):
        what = "holds weights or years"
    elif not is_number(filled[0]) or is_negative:
        denials = [text for text in dict.fromkeys(filled) if plain_answer(text.casefold()) == 0]
        ties = denials if is_negative and denials else likely_ties(filled)
        use = origin.advice(weight=body.key(at), ties=ties[:3] or ["WORD"])
        use, what = f"{use} (the words that mean a tie)", "says which pairs are tied"
    elif DISTANCE.search(body.title(at)):
        use, what = origin.advice(weight=body.key(at), weights_are="distances"), "holds distances"
    if body.is_called(at, vocab.ANSWER_WORDS) and len(set(filled)) <= MOST_ANSWERS:
        use += f", with {origin.option('layout', 'judgments')} if it says same or different"
    hint = f", and {origin.option('columns')} if the nodes are not in the first two"
    column = f"column {body.names_of(at)}, with {examples(dict.fromkeys(filled))}"
    remedy = f"pass {use}, or {origin.option('weight', 'none')}{hint * (not body.header)}"
    return body.table.error(row.line, f"cannot tell whether {column}, {what}: {remedy}")


def _is_numeric(body: Body, at: int) -> bool:
    return 2 * sum(map(is_number, filled := body.filled(at)[:200])) >= max(len(filled), 1)


def _holds_years(body: Body, at: int) -> bool:
    return body.holds(at, _YEAR.fullmatch) and len(body.filled(at)) > 2


def _holds_numbers(body: Body, at: int) -> bool:
    return any(map(is_number, filled := body.filled(at))) or not filled


def _may_be_weights(body: Body, at: int) -> bool:
    """Numbers under a title such as `calls`, which leaves open whether they are weights."""
    title = body.title(at)
    if title in ("", "#") or is_called(title, vocab.NOT_WEIGHT_WORDS | vocab.QUALITY_WORDS):
        return False
    return _is_numeric(body, at) and not body.holds(at, is_time) and not body.counts_rows(at)


def _may_deny_ties(body: Body, at: int, ends: Ends) -> bool:
    """`yes` and `no`; `friend` and `none`; any `relation`, if nearly all pairs are listed."""
    title, answers = body.title(at), body.answers(at)
    if is_called(title, vocab.QUALITY_WORDS | _REMARKS):
        return False
    if are_in_words(list(answers)):
        says_no = answers & (vocab.NO - {"f"}) or answers >= {"t", "f"}
        return bool(says_no) or lists_all_pairs(body, ends)
    if _holds_numbers(body, at) or body.holds(at, is_time) or len(answers) > MOST_ANSWERS:
        return False
    denies = any(a in vocab.NO_TIE or vocab.words(a)[:1] in (["no"], ["not"]) for a in answers)
    is_uneven = len(answers) > 1 or len(body.filled(at)) < len(body.sample)
    asks_of_all = is_called(title, vocab.TIE_WORDS) and lists_all_pairs(body, ends)
    return is_uneven and (denies or asks_of_all)


def _plainly_answers(body: Body, at: int, ends: Ends) -> bool:
    is_about_ties = body.is_called(at, vocab.TIE_WORDS) or lists_all_pairs(body, ends)
    is_plain = is_about_ties and not vocab.is_negative(body.title(at))
    return is_plain and are_in_words(list(body.answers(at)))


def lists_all_pairs(body: Body, ends: Ends) -> bool:
    pairs = {frozenset(map(row.cell, ends)) for row in body.sample}
    n = len(body.values(*ends))
    return n > 5 and len(pairs) >= _MOST_PAIRS * n * (n - 1) / 2


def _is_remark(body: Body, at: int, ends: Ends) -> bool:
    """An untitled column of times, or of words beside two columns that are plainly the nodes."""
    values = body.values(at)
    return body.holds(at, is_time) or (
        overlap(body, *ends) > 0
        and values.isdisjoint(body.values(*ends))
        and not _holds_numbers(body, at)
        and not any(map(_QUANTITY.fullmatch, values))
        and body.answers(at).isdisjoint({"no", "n"})
        and not _may_deny_ties(body, at, ends)
    )


def find_ends(body: Body, taken: Sequence[int] = ()) -> Ends:
    """`taken` are the columns that have another role already."""
    origin = body.origin
    if stated := body.stated("columns"):
        if len(stated) > 2 or stated[0] == stated[1]:
            raise InputError(f"{origin.option('columns')} must name two different columns")
        return stated[0], stated[1]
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
    traits = {(row.cell(others[at]), row.cell(titled[at])) for at in (0, 1) for row in body.sample}
    is_a_trait = not _plainness(body, titled) and len(traits) == len(names) > len(values)
    are_named = not any(map(is_number, names)) or body.is_called(others[0], _PEOPLE)
    is_a_spell = body.title(titled[0]).lower() == "start" and all(map(is_number, values))
    do_meet = overlap(body, *others) >= CLEAR_OVERLAP and len(names) > 5
    return do_meet and (is_a_trait or (is_a_spell and are_named and len(values) > len(names)))


def _may_be_nodes(body: Body, pair: Ends) -> bool:
    is_time = all(body.is_called(at, vocab.TIME_WORDS) for at in pair)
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
    if taken or all(body.is_called(at, NODE_WORDS) for at in best):
        return best
    option = origin.option("columns", [at + body.table.first_number for at in best])
    remedy = f"If it is {body.names_of(*best)}, pass {option}"
    raise origin.error(f"cannot tell which columns hold the nodes. {remedy}")


def _numbers_the_rows(body: Body, first: int, second: int, third: int) -> bool:
    """Row numbers overlap with ids that are numbers, so see whether the next two look alike."""
    if body.counts_rows(first) and overlap(body, second, third) >= CLEAR_OVERLAP:
        return True
    if body.title(first).lower() != "id" or body.column(first) != numbered(len(body.sample)):
        return False
    who, whom = body.values(second), body.values(third)
    are_alike = not any(map(is_number, who)) and set(map(shape, who)) <= set(map(shape, whom))
    are_nodes = all(body.is_called(at, NODE_WORDS) for at in (second, third))
    return are_alike or are_nodes or bool(who & whom)


def _free_columns(body: Body, taken: Sequence[int]) -> list[int]:
    titles, option = body.titles, body.origin.option
    weights = [at for at in vocab.weight_columns(titles) if not is_called(titles[at], NODE_WORDS)]
    free = body.others(*weights, *taken)
    if len(free) > 2 and body.header and body.title(free[0]) in ("", "Unnamed: 0"):
        del free[0]
    if len(free) < 2:
        first = body.sample[0] if body.sample else body.table.head[0]
        problem = f"too short: a pair needs two columns of nodes, found {examples(first.cells)}"
        remedy = f"If they are there, pass {option('delimiter')} or {option('columns')}"
        raise body.table.error(first.line, f"{problem}. {remedy}")
    return free
