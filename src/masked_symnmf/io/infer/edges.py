"""One pair of nodes a row: which column says how strong a tie is, or whether there is one."""

import re
from functools import partial

from masked_symnmf.errors import InputError
from masked_symnmf.io import checks
from masked_symnmf.io import vocabulary as vocab
from masked_symnmf.io.cells import is_number, is_time
from masked_symnmf.io.infer.absence import observed_rows, with_codes_of_pairs
from masked_symnmf.io.infer.ends import Ends, find_ends
from masked_symnmf.io.infer.header import Guess, LayoutClaim, Strength
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import Body
from masked_symnmf.io.vocabulary import is_called
from masked_symnmf.io.weights import MOST_ANSWERS, are_in_words, likely_ties, plain_answer
from masked_symnmf.network.wording import examples

_PLACEHOLDER = re.compile(r"[VX]?\d*")  # the titles that pandas and R make up
_QUANTITY = re.compile(r"\W*\d[\d.,:/ ]*\D*")  # also 5 min, 50% and $5
_YEAR = re.compile(r"(?:19|20)\d\d(?:\.0)?")
_REMARKS = frozenset({"note", "comment", "remark", "memo", "wave", "source"})
_MOST_PAIRS = 0.8  # a list with this share of all pairs is of those asked about, not of ties


def claim(guess: Guess) -> LayoutClaim:
    is_titled = vocab.end_columns(guess.body.titles) or guess.body.origin.options.columns
    strength = Strength.LIKELY if is_titled else Strength.POSSIBLE
    return LayoutClaim(partial(reading, guess), strength, "each row is one pair of nodes")


def reading(guess: Guess, layout: str = "edges") -> Reading:
    origin = guess.body.origin
    if not guess.body.sample:
        raise InputError(f"{origin.name} has a header but no edges")
    if guess.doubt:
        checks.judge_names(guess.body, guess.body.others()[:2])
    body = guess.accept()
    ends = find_ends(body)
    checks.judge_names(body, ends)
    condition = observed_rows(body, ends)
    others = [at for at in range(body.width) if at not in (*ends, condition and condition.column)]
    weight = _weight(body, ends, others)
    stated = {"weight": "none"} if weight is None and body.others(*ends) else {}
    found = Reading(layout, body, ends, weight=weight, condition=condition, stated=stated)
    return with_codes_of_pairs(found)


def _weight(body: Body, ends: Ends, others: list[int]) -> int | None:
    origin, wanted = body.origin, body.origin.options.weight
    if wanted == "none":
        return None
    if wanted is not None:
        if (at := body.find(wanted, "weight")) in ends:
            option = origin.option("weight")
            raise InputError(f"{option} names column {body.names_of(at)}, which holds nodes")
        return at
    if ties := set(origin.options.words_of("ties")):
        pieces = ({p.strip() for a in body.answers(at) for p in a.split(",")} for at in others)
        holding = [at for at, words in zip(others, pieces, strict=True) if ties & words]
        if len(holding) != 1:
            raise origin.error(
                f"{'several columns hold' if holding else 'no column begins with'} the words of "
                f"{origin.option('ties')}: name the one meant with {origin.option('weight')}"
            )
        return holding[0]
    is_titled = not all(map(_PLACEHOLDER.fullmatch, body.titles))
    return _by_title(body, ends, others) if is_titled else _by_place(body, ends, others)


def _by_title(body: Body, ends: Ends, others: list[int]) -> int | None:
    likely = vocab.weight_columns(body.titles, ends)
    likely = [at for at in likely if _is_numeric(body, at)] or likely
    if len(likely) == 1:
        is_readable = _holds_numbers(body, likely[0]) or are_in_words(body.column(likely[0]))
        if is_readable or body.title(likely[0]).lower() == "weight":
            return likely[0]
    twins = {at for pair in vocab.end_pairs(body.titles) for at in pair}
    others = [
        at for at in others if at not in twins and not checks.describes_an_end(body, at, ends)
    ]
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
            if at == max(ends) + 1 and (is_plain or _plainly_answers(body, at, ends)):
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
        ties = likely_ties(filled)
        if is_negative:
            ties = [
                text for text in dict.fromkeys(filled) if plain_answer(text.casefold()) == 0
            ] or ties
        use = origin.advice(weight=body.key(at), ties=ties[:3] or ["WORD"])
        use, what = f"{use} (the words that mean a tie)", "says which pairs are tied"
    elif checks.DISTANCE.search(body.title(at)):
        use, what = origin.advice(weight=body.key(at), weights_are="distances"), "holds distances"
    if is_called(body.title(at), vocab.ANSWER_WORDS) and len(set(filled)) <= MOST_ANSWERS:
        use += f", with {origin.option('layout', 'judgments')} if it says same or different"
    hint = f", and {origin.option('columns')} if the nodes are not in the first two"
    return body.table.error(
        row.line,
        f"cannot tell whether column {body.names_of(at)}, with {examples(dict.fromkeys(filled))}, "
        f"{what}: pass {use}, or {origin.option('weight', 'none')}{hint * (not body.header)}",
    )


def _is_numeric(body: Body, at: int) -> bool:
    filled = body.filled(at)[:200]
    return 2 * sum(map(is_number, filled)) >= max(len(filled), 1)


def _holds_numbers(body: Body, at: int) -> bool:
    return any(map(is_number, filled := body.filled(at))) or not filled


def _holds_times(body: Body, at: int) -> bool:
    return bool(filled := body.filled(at)) and all(map(is_time, filled))


def _holds_years(body: Body, at: int) -> bool:
    return len(filled := body.filled(at)) > 2 and all(map(_YEAR.fullmatch, filled))


def _may_be_weights(body: Body, at: int) -> bool:
    """Numbers under a title such as `calls`, which leaves open whether they are weights."""
    title = body.title(at)
    if title in ("", "#") or is_called(title, vocab.NOT_WEIGHT_WORDS | vocab.QUALITY_WORDS):
        return False
    return _is_numeric(body, at) and not _holds_times(body, at) and not body.counts_rows(at)


def _may_deny_ties(body: Body, at: int, ends: Ends) -> bool:
    """`yes` and `no`; `friend` and `none`; any `relation`, if nearly all pairs are listed."""
    title, answers = body.title(at), body.answers(at)
    if is_called(title, vocab.QUALITY_WORDS | _REMARKS):
        return False
    if are_in_words(list(answers)):
        says_no = answers & (vocab.NO - {"f"}) or answers >= {"t", "f"}
        return bool(says_no) or lists_all_pairs(body, ends)
    if _holds_numbers(body, at) or _holds_times(body, at) or len(answers) > MOST_ANSWERS:
        return False
    denies = any(a in vocab.NO_TIE or vocab.words(a)[:1] in (["no"], ["not"]) for a in answers)
    is_uneven = len(answers) > 1 or len(body.filled(at)) < len(body.sample)
    asks_of_all = is_called(title, vocab.TIE_WORDS) and lists_all_pairs(body, ends)
    return is_uneven and (denies or asks_of_all)


def _plainly_answers(body: Body, at: int, ends: Ends) -> bool:
    is_about_ties = is_called(body.title(at), vocab.TIE_WORDS) or lists_all_pairs(body, ends)
    is_plain = is_about_ties and not vocab.is_negative(body.title(at))
    return is_plain and are_in_words(list(body.answers(at)))


def lists_all_pairs(body: Body, ends: Ends) -> bool:
    pairs = {frozenset(map(row.cell, ends)) for row in body.sample}
    n = len(body.values(*ends))
    return n > 5 and len(pairs) >= _MOST_PAIRS * n * (n - 1) / 2


def _is_remark(body: Body, at: int, ends: Ends) -> bool:
    """An untitled column of times, or of words beside two columns that are plainly the nodes."""
    values = body.values(at)
    return _holds_times(body, at) or (
        checks.overlap(body, *ends) > 0
        and values.isdisjoint(body.values(*ends))
        and not _holds_numbers(body, at)
        and not any(map(_QUANTITY.fullmatch, values))
        and body.answers(at).isdisjoint({"no", "n"})
        and not _may_deny_ties(body, at, ends)
    )
