"""Answers to "are these two the same?": a pair and its answer or votes a row, or an item's pile."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io import checks
from masked_symnmf.io import vocabulary as vocab
from masked_symnmf.io.cells import is_number, is_whole
from masked_symnmf.io.infer.absence import observed_rows
from masked_symnmf.io.infer.header import LayoutClaim
from masked_symnmf.io.infer.pairs import find_ends, lists_all_pairs
from masked_symnmf.io.layouts.judgments import answer_rows, is_sheet
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import Body
from masked_symnmf.io.vocabulary import is_called, says_same, words
from masked_symnmf.io.weights import MOST_ANSWERS, is_unsure, plain_answer
from masked_symnmf.network.wording import examples

_COUNTS = vocab.listed("n num count total vote times answers out of")
_QUESTION = vocab.SAME_WORDS | vocab.DIFFERENT_WORDS | vocab.ANSWER_WORDS | vocab.NODE_WORDS
_QUESTION |= vocab.listed("is are the they these two not no non or p pair clerical record")
_SORTERS = vocab.JUDGE_WORDS | {"participant", "subject", "respondent"}
_GROUPS = frozenset({"group", "cluster", "category", "bin"})
_OF_TIES = ("unlisted", "repeats", "surveyed", "sources_surveyed", "mutual", "weights_are")
_SPLINK_SET = ["source", "dataset", "l"]
_USUAL_CODES = (-99, -9, -1, 9, 77, 88, 98, 99, 999)


def claim(body: Body) -> LayoutClaim | None:
    return LayoutClaim(partial(_reading, body)) if _are_judgments(body) else None


def _are_judgments(body: Body) -> bool:
    """Options that were made for ties keep their meaning, wherever they had one."""
    options, columns = body.options, body.others()
    if options.asks_for_judgments or (is_sheet(body) and options.weight in (None, "answer")):
        return True
    if options.ties is not None or options.weight == "none":
        return False
    if options.weight is not None:
        is_there = body.has_title(options.weight) or str(options.weight).isdecimal()
        stated = [body.find(options.weight, "weight")] if is_there else []
        return any(_in_words(body, at) or _asks(body, at) is False for at in stated)

    # Judges, or a list of all the pairs, show that a title such as `same_species` was the question.
    was_asked = _judges(body) or lists_all_pairs(body, vocab.end_columns(body.titles) or (0, 1))
    titled = [at for at in columns if says_same(body.title(at)) is not None]
    asked = [at for at in titled if was_asked or _asks(body, at) is not None]
    traits = [at for at in columns if body.is_called(at, vocab.TRAIT_WORDS - {"label"})]
    plain = {at for at in asked if _holds_answers(body, at)}
    plain |= {at for at in columns if _in_words(body, at) and at not in traits}
    weights = set(vocab.weight_columns(body.titles)) - plain - set(titled)
    if 0 < len(plain) < 3 and all(body.title(at).lower() == "count" for at in weights):
        return True
    is_for_ties = weights or any(getattr(options, name) is not None for name in _OF_TIES)
    is_crowd = _judges(body) and any(_holds_answers(body, at, True) for at in _titled_answers(body))
    return len(columns) > 3 and bool(is_crowd or _votes(body)) and not is_for_ties


def _asks(body: Body, at: int) -> bool | None:
    """True under `is_same`, False under `different`. `same_class` says something else."""
    title = body.title(at)
    return says_same(title) if all(is_called(word, _QUESTION) for word in words(title)) else None


def _in_words(body: Body, at: int) -> bool:
    """`same` and `different`, whatever the title."""
    answers = {answer for answer in body.answers(at) if not is_unsure(answer)}
    meanings = set(map(says_same, answers)) if len(answers) <= MOST_ANSWERS else set()
    return meanings == {True, False} or answers in ({"same"}, {"different"})


def _holds_answers(body: Body, at: int, or_ratings: bool = False) -> bool:
    values = np.array([plain_answer(text) for text in body.answers(at) if not is_unsure(text)])
    is_answer = ~np.isnan(values) if or_ratings else (values >= 0) & (values <= 1)
    return bool(body.filled(at) and (is_answer.all() or is_answer.sum() > len(values) / 2 > 1))


def _titled_answers(body: Body) -> list[int]:
    titled = (at for at in body.others() if body.is_called(at, vocab.ANSWER_WORDS))
    return [at for at in titled if not body.is_called(at, frozenset({"id", "time"}))]


def _judges(body: Body, vocabulary: frozenset[str] = vocab.JUDGE_WORDS) -> list[int]:
    """`WorkerId` and `rater`, but not `worker_age` or the ends `worker1` and `worker2`."""
    rest = vocabulary | {"id", "name", "assignment", "code", "no", "nr"}
    titled = (at for at in body.others() if body.is_called(at, vocabulary))
    return [at for at in titled if all(word in rest for word in words(body.title(at)))]


def _judge(body: Body, taken: list[int], vocabulary: frozenset[str]) -> int | None:
    if (stated := body.options.judge) is not None:
        return None if stated == "none" else body.find(stated, "judge")
    return next((at for at in _judges(body, vocabulary) if at not in taken), None)


def _votes(body: Body) -> list[int]:
    """The columns that count yes and no, or yes and all."""
    found: dict[float, int] = {}
    for at in body.others():
        cells, split = body.answers(at) - {"true", "false"}, words(body.title(at))
        rest = [word for word in split if not is_called(word, _COUNTS)]
        rest = [word for word in rest if word not in ("answer", "on")]  # as Mechanical Turk has
        spelled = " ".join(word for word in rest if word[1:] and word.isalpha())  # not `p01`
        meaning = plain_answer(spelled) if rest else 2
        if split and body.filled(at) and all(map(is_whole, cells)):
            found.setdefault(meaning, at)
    other = found.get(0, found.get(2))
    has_counts = 1 in found and (0 in found or body.answers(found[1]) - {"0", "1", "true", "false"})
    return [found[1], other] if has_counts and other is not None else []


def _reading(body: Body) -> Reading:
    origin, options = body.accept().origin, body.options
    stated = body.stated("columns")
    judge = _judge(body, stated, vocab.JUDGE_WORDS)
    votes = body.stated("votes") or ([] if options.weight is not None else _votes(body))
    if votes[2:]:
        raise InputError(f"{origin.option('votes')} takes one column or two")
    taken = [*votes, *([] if judge is None else [judge])]
    condition = observed_rows(body, taken)
    taken += [condition.column] if condition else []
    answer = None if votes[1:] or options.weight == "none" else _answer(body, [*taken, *stated])
    taken += [] if answer is None else [answer]
    twins = vocab.end_pairs(body.titles, of_any=True)
    sets = next((pair for pair in twins if words(body.title(pair[0])) == _SPLINK_SET), ())
    ends = find_ends(body, [-1, *taken, *sets])
    if len({*ends, *taken}) < len(taken) + 2:
        raise origin.error("the items, the answer and the judge each need a column of their own")
    checks.judge_names(body, ends)
    judge = _judge(body, [*ends, *taken], _SORTERS | {"model", "user"}) if judge is None else judge
    if not votes:
        counts = (at for at in body.others(*ends, *taken) if body.title(at).lower() in _COUNTS)
        votes = [at for at in counts if all(map(is_whole, body.values(at)))][:1]
    total = words(body.title(votes[1])) if votes[1:] else []
    out_of = bool(total) and all(is_called(word, _COUNTS) for word in total)
    reading = Reading("judgments", body, ends, weight=answer, judge=judge, condition=condition)
    reading = replace(reading, votes=tuple(votes), out_of=out_of, sets=() if sets == ends else sets)
    return reading if answer is None else replace(reading, scale=_scale(reading, answer))


def _answer(body: Body, taken: list[int]) -> int:
    """The one column that is left by the strongest evidence that any has."""
    origin = body.origin
    if origin.options.weight is not None:
        return body.find(origin.options.weight, "weight")
    ends = vocab.end_columns(body.titles) or body.others(*taken)[:2]
    free = body.others(*taken) if origin.options.columns else body.others(*taken, *ends)
    own_words = {*origin.options.words_of("ties"), *origin.options.words_of("scale")}
    own_words = {word for word in own_words if not is_number(word)}
    titled = [*_titled_answers(body), *vocab.weight_columns(body.titles)]
    for likely in (
        [at for at in free if is_sheet(body) and body.title(at).casefold() == "answer"],
        [at for at in free if own_words & body.answers(at) or _in_words(body, at)],
        [at for at in free if _asks(body, at) is not None and _holds_answers(body, at)],
        [at for at in free if at in titled and _holds_answers(body, at, True)],
        [at for at in free if at in titled or says_same(body.title(at)) is not None],
        [at for at in free if _holds_answers(body, at) and len(body.answers(at)) > 1],
        free,
    ):
        if len(likely) == 1:
            return likely[0]
        if likely:
            choices = origin.option("weight", *map(body.key, likely[:3]))
            raise origin.error(f"cannot tell which column holds the answers: pass {choices}")
    remedy = f"If each of its pairs was judged the same, pass {origin.option('weight', 'none')}"
    raise origin.error(f"it has no column of answers. {remedy}")


def _scale(reading: Reading, at: int) -> tuple[Any, ...]:
    """From 0 to 1 if the answers allow it, or else from the lowest rating to the highest."""
    body, origin = reading.body, reading.body.origin
    if origin.options.scale:
        return tuple(origin.options.scale)
    values = answer_rows(reading).answers(at)
    seen = np.unique(values[~np.isnan(values)]).tolist() or [0]
    low, high = 0.0, 1.0
    if seen[0] < 0 or seen[-1] > 1:
        for code, neighbour in (seen[:2], seen[:-3:-1]) if seen[2:] else ():
            is_apart = abs(code - neighbour) > max(2, len(seen) / 4) or -code == 1 < seen[-1]
            if code in _USUAL_CODES and is_apart and origin.options.missing_code is None:
                raise origin.error(checks.ask_about_code(code, origin))
        low, high = (1 if 1 <= seen[0] <= seen[-1] <= 10 else min(seen[0], 0)), seen[-1]
        high = 100 if 10 < high < 100 else np.ceil(high)
        low, high = (-max(-low, high), max(-low, high)) if low < 0 else (low, high)
    scale = [int(end) if end == int(end) else end for end in (low, high)]
    if says_same(body.title(at)) is False or checks.DISTANCE.search(body.title(at)):
        says_which = _in_words(body, at) or origin.options.ties is not None
        scale = scale if says_which else scale[::-1]
    if (low, high) != (0, 1):
        zero = f". If 0 means 'cannot decide', pass {origin.option('missing_code', 0)}"
        origin.doubt(
            f"the answers in {origin.name} ({examples((f'{x:g}' for x in seen), 7)}) were taken to "
            f"run from {scale[0]} for different to {scale[1]} for same. {origin.option('scale')} "
            f"states the scale, or turns it round{zero if seen[0] == 0 and high < 10 else ''}"
        )
    return tuple(scale)


def claim_piles(body: Body) -> LayoutClaim | None:
    """A sorting task: `judge,item,pile`. Dedupe's `Cluster ID` is one sort of all the items."""
    options = body.options
    is_dedupe = body.has_title("cluster id") and body.has_title("confidence_score")
    is_meant = options.layout or options.judge or is_dedupe
    every = body.others()
    piles = [at for kind in (vocab.PILE_WORDS, _GROUPS) for at in every if body.is_called(at, kind)]
    has_pairs = options.weight is not None or options.ties or options.votes or options.scale
    has_pairs = has_pairs or (vocab.end_pairs(body.titles, of_any=True) and not is_dedupe)
    may_be_piles = piles and not has_pairs and (is_meant or _judges(body, _SORTERS))
    if options.layout != "piles" and not may_be_piles:
        return None

    judge, stated = _judge(body, [], _SORTERS), body.stated("columns")
    free = [at for at in stated or every if at != judge and body.title(at) != "confidence_score"]
    if not body.header and not stated and judge is None and len(free) == 3:
        judge, *free = free
    piles = [at for at in piles if at in free] or free[1:2] * (options.layout == "piles")
    rest = [at for at in free if at not in piles[:1]]
    batches = [at for at in rest if body.is_called(at, vocab.BATCH_WORDS)]
    items = [at for at in rest if at not in batches]
    if not piles or not items:
        return None
    item = next((at for at in items if body.is_called(at, vocab.NODE_WORDS)), items[0])
    batches = [at for at in rest if at != item] if stated else batches[:1]
    sorts = {(row.cell(item), row.cell(piles[0])) for row in body.sample}
    is_a_trait = len(sorts) == len(body.values(item))  # no two judges differ
    is_plain = is_meant or body.is_called(piles[0], vocab.PILE_WORDS)
    if not is_plain and (is_a_trait or body.is_called(item, vocab.NOMINEE_WORDS)):
        return None
    columns = (item, piles[0], *batches)
    return LayoutClaim(lambda: Reading("piles", body.accept(), columns, judge=judge))
