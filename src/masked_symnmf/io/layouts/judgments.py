"""Answers to "are these two the same?", from pairs or from the piles of a sorting task."""

import re

import numpy as np
import pandas as pd

from masked_symnmf.errors import InputError
from masked_symnmf.io import limits
from masked_symnmf.io.cells import is_missing
from masked_symnmf.io.layouts.pairs import PairRows, observed, read_pairs
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import Body
from masked_symnmf.io.weights import is_declared_missing, is_in_own_words, plain_answer
from masked_symnmf.network.wording import counted, shown

_GUARDED = re.compile(r"'+[=+\-@\t\r＝＋－＠]")  # as our tables write a name like a formula


def is_sheet(body: Body) -> bool:
    """Whether these are the questions that `detect` wrote."""
    return all(map(body.has_title, ("source", "target", "gain", "answer")))


def answer_rows(reading: Reading) -> PairRows:
    others = [at for at in reading.used if at not in (*reading.columns, reading.weight)]
    return read_pairs(reading.body, reading.columns, reading.weight, others, signed=True)


def parse(reading: Reading) -> Listing:
    rows, body = answer_rows(reading), reading.body
    same = np.ones(len(rows.pairs))
    if reading.weight is not None:
        same = _on_the_scale(rows.answers(reading.weight), reading, rows.coded[reading.weight][0])
    times, *more = [_counts(rows, at) for at in reading.votes] or [np.ones(len(same))]
    if more:
        yes, times = times, more[0] if reading.out_of else times + more[0]
        if (yes > times).any():
            columns = body.names_of(*reading.votes)
            raise body.origin.error(f"a row has more votes than its total, by {columns}")
        same = yes / np.maximum(times, 1)
    same[times == 0] = np.nan
    listing = Listing("judgments", rows.names, rows.pairs, same, times=times.astype(np.int64))
    listing.judge, listing.judges = _judges(rows, reading.judge)
    if reading.sets:
        _keep_sets_apart(listing, rows, reading)
    if is_sheet(body) and (body.table.delimiter or body.table.has_header):  # xlsx has no such guard
        listing.names = [name[1:] if _GUARDED.match(name) else name for name in listing.names]
    is_answer, is_loop = observed(rows, reading), listing.pairs[:, 0] == listing.pairs[:, 1]
    if gaps := np.count_nonzero(is_answer & np.isnan(same)):
        body.origin.say(f"{counted(gaps, 'row')} with no answer, or 'cannot decide': not observed")
    if is_loop.any():
        body.origin.say(f"ignored {counted(is_loop.sum(), 'row')} with one item on both sides")
    listing.keep_pairs(is_answer & ~np.isnan(same) & ~is_loop)
    return listing


def _on_the_scale(values: np.ndarray, reading: Reading, texts: list[str]) -> np.ndarray:
    origin, scale = reading.body.origin, [str(end).casefold() for end in reading.scale]
    low, high = (0.0, 1.0) if is_in_own_words(scale) else map(plain_answer, scale)
    option = origin.option("scale", list(reading.scale))
    if low == high:
        raise InputError(f"{option} must have two different ends")
    same = (values - low) / (high - low)
    for value in values[(same < 0) | (same > 1)][:1]:
        raise origin.error(
            f"the answer {value:g} lies outside {option}. If it means 'cannot decide', pass "
            f"{origin.option('missing_code', f'{value:g}')}"
        )
    words = (text for text in texts if text.isalpha() and plain_answer(text.casefold()) in (0, 1))
    if {low, high} != {0, 1} and (word := next(words, None)):
        raise origin.error(f"it mixes the answer {shown(word)} with ratings on {option}")
    return same + 0.0  # no negative zero


def _counts(rows: PairRows, at: int) -> np.ndarray:
    counts = np.nan_to_num(rows.answers(at))
    for count in counts[(counts < 0) | (counts % 1 > 0) | (counts > 1e9)][:1]:
        column = rows.body.names_of(at)
        raise rows.body.origin.error(f"column {column} has {count:g}, which is no count of votes")
    return counts


def _judges(rows: PairRows, at: int | None) -> tuple[np.ndarray, list[str]]:
    if at is None:
        return np.full(len(rows.pairs), -1), []
    texts, codes = rows.coded[at]
    return np.where(rows.holds(at, is_missing), -1, codes), rows.body.table.nodes(texts, [at])


def _keep_sets_apart(listing: Listing, rows: PairRows, reading: Reading) -> None:
    """Splink's ids need be unique only within a data set."""
    sets = [np.array(rows.coded[at][0], object)[rows.coded[at][1]] for at in reading.sets]
    of_set, set_names = pd.factorize(np.column_stack(sets).ravel())
    ends, records = pd.factorize(listing.pairs.ravel().astype(np.int64) * len(set_names) + of_set)
    if len(records) > len(listing.names):
        ids, of_set = np.divmod(records, len(set_names))
        named = zip(set_names[of_set], ids, strict=True)
        listing.names = [f"{name}:{listing.names[at]}" for name, at in named]
        listing.pairs = ends.reshape(-1, 2).astype(np.int32)
        example = shown(listing.names[0])
        rows.body.origin.say(f"ids repeat across data sets, so items are called as {example} is")


def parse_piles(reading: Reading) -> Listing:
    """Within one sort, two items are the same if they share a pile, and different otherwise."""
    body, origin, (item, pile, *batch) = reading.body, reading.body.origin, reading.columns
    sort_by = [*batch, *([] if reading.judge is None else [reading.judge])]
    rows = read_pairs(body, (item, item), None, [pile, *sort_by])
    judge, judges = _judges(rows, reading.judge)
    columns = {"item": rows.pairs[:, 0], "pile": rows.coded[pile][1], "judge": judge}
    keys = np.column_stack([np.zeros(len(judge), int), *(rows.coded[at][1] for at in sort_by)])
    placed = pd.DataFrame(columns).assign(sort=np.unique(keys, axis=0, return_inverse=True)[1])
    gaps = rows.holds(pile, lambda text: is_missing(text) or is_declared_missing(text, origin))
    if gaps.any():
        origin.say(f"{counted(gaps.sum(), 'row')} with no pile: not observed")
    placed = placed[~gaps].drop_duplicates()
    for twice in placed.item[placed.duplicated(["sort", "item"])].tolist()[:1]:
        raise origin.error(
            f"{shown(rows.names[twice])} is in two piles of one sort. Name the judge's column with "
            f"{origin.option('judge')}, and a column of batches third in {origin.option('columns')}"
        )
    sizes = placed["sort"].value_counts()
    limits.check_limit(origin.name, sum(sizes * (sizes - 1) // 2), limits.MAX_SORTED_PAIRS, "pairs")
    together = [np.empty((0, 2), int)]
    for members in placed.groupby("sort").indices.values():
        together.append(members[np.column_stack(np.triu_indices(len(members), 1))])
    two = np.concatenate(together)
    piles = placed["pile"].to_numpy()[two]
    listing = Listing("judgments, from piles", rows.names, placed["item"].to_numpy()[two])
    listing.weights, listing.times = (piles[:, 0] == piles[:, 1]) * 1.0, np.ones(len(two), np.int64)
    listing.judge, listing.judges = placed["judge"].to_numpy()[two[:, 0]], judges
    return listing
