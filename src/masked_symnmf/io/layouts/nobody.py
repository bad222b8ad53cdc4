"""What stands where a node could, and is none: a blank, NA, -99, or a failed formula."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import MISSING, is_whole
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.source import Source
from masked_symnmf.io.table import PairColumns
from masked_symnmf.io.vocabulary import (
    FAILED_FORMULAS,
    NOBODY,
    NOMINEE_WORDS,
    RESPONDENT_WORDS,
    is_called,
    stem,
)
from masked_symnmf.io.weights import is_declared_missing
from masked_symnmf.network.wording import counted, examples, shown

_WORDS = MISSING | NOBODY
_NAMES_TOO = {"Na", "Nan", "NAN"}  # of people and of genes
_REPDIGITS = {sign + digit * size for sign in ("", "-") for digit in "789" for size in range(1, 7)}
_NUMBERS = (_REPDIGITS - {"7", "8", "9"}) | {"0", "-1", "-2", "98", "-98", "998"}


def refuse_failed_formulas(body: Body, names: Sequence[str]) -> None:
    if name := min(FAILED_FORMULAS.intersection(names), default=None):
        problem = f"{shown(name)} is a formula that failed, not a node: mend it or clear it"
        raise InputError(f"{body.place_of(name)}: {problem}")


def declared_among(names: Iterable[str], people: Collection[str], source: Source) -> set[str]:
    """The names that the user declared to mean no answer, other than those with a row."""
    return {name for name in names if name not in people and is_declared_missing(name, source)}


def codes_among(names: Sequence[str], people: Collection[str], source: Source) -> set[str]:
    """The names that mean nobody. No one who has a row, among `people`, can be such a code."""
    words = {""} if _codes_are_off(source) else _WORDS | _NUMBERS
    found = {name for name in names if len(name) < 8 and name.lower() in words}.difference(people)
    for name in sorted(found & _NAMES_TOO):
        found.remove(name)
        if not is_declared_missing(name, source):
            option = source.option("missing_code", name)
            source.doubt(f"{shown(name)} was kept as a node. If it means missing, pass {option}")
    if numbers := found & _NUMBERS:
        ids = [
            int(name) for name in names if is_whole(name.removeprefix("-")) and name not in found
        ]
        found -= {number for number in numbers if _fits_among(int(number), ids)}
    return found


def fillers_among(rows: Iterable[list[str]], people: Collection[str], source: Source) -> set[str]:
    """The 0 in `Bo,0,0` only fills the row. But 9 in a class of 12 is a person, named twice."""
    if _codes_are_off(source):
        return set()
    repeated = {name for row in rows for name in row if row.count(name) > 1}.difference(people)
    ids = [int(name) for name in people if is_whole(name)]
    among_ids = range(min(ids, default=0) + 1, max(ids, default=0))
    fillers = (name for name in repeated if not name.strip("-09"))
    return {name for name in fillers if not (is_whole(name) and int(name) in among_ids)}


def _codes_are_off(source: Source) -> bool:
    return source.options.words_of("missing_code") == ["off"]


def _fits_among(number: int, ids: list[int]) -> bool:
    """99 is a person in a class of 120, and 0 may be one where the others start at 1."""
    return bool(ids) and min(ids) - 1 <= number <= max(ids) + 1 and (number >= 0 or min(ids) < 0)


def is_survey(body: Body, columns: PairColumns) -> bool:
    """`ego,alter` or `name,friend`, or if the user says so."""
    first, second = body.title(columns.source), body.title(columns.target)
    by_title = is_called(first, RESPONDENT_WORDS) or is_called(second, NOMINEE_WORDS)
    if body.source.options.sources_surveyed:
        return True
    return by_title and stem(first) != stem(second)


def drop_nobody(listing: Listing, body: Body, columns: PairColumns) -> None:
    """Take out the rows that name nobody. They show that the first column is who answered."""
    source, names = body.source, listing.names
    only_named = {names[at]: at for at in np.flatnonzero(_row_counts(listing) == 0).tolist()}
    nobody: set[str] = set()
    if any(name.lower() in _WORDS or name in _NUMBERS for name in only_named):  # saves time
        nobody = codes_among(names, listing.sources(), source)
    no_answer = declared_among(only_named, (), source) if columns.weight is None else set()
    nobody -= no_answer

    if not is_survey(body, columns):
        for name in sorted(nobody):
            _ask_if_nobody(listing, only_named[name], body, columns)
        nobody = set()
    elif "0" in only_named and _zero_is_nobody(listing, only_named["0"], source):
        nobody.add("0")
    if nobody or no_answer or source.options.sources_surveyed:
        of_nobody = [only_named[name] for name in sorted(nobody)]
        of_no_answer = [only_named[name] for name in sorted(no_answer)]
        _drop(listing, of_nobody, of_no_answer, source)


def _row_counts(listing: Listing) -> np.ndarray:
    return np.bincount(listing.pairs[:, 0], minlength=len(listing.names))


def _named_alone(listing: Listing, target: int) -> list[bool]:
    """For each row that names the target: whether that is the only row of a true node."""
    counts, starts = _row_counts(listing), listing.pairs[listing.pairs[:, 1] == target, 0]
    return [counts[at] == 1 and listing.names[at].lower() not in _WORDS for at in starts.tolist()]


def _is_always(alone: list[bool]) -> bool:
    return len(alone) > 1 and all(alone)


def _zero_is_nobody(listing: Listing, zero: int, source: Source) -> bool:
    """Where most name several, a lone 0 is nobody, even beside ids that start at 1."""
    if source.options.missing_code is not None:
        return False
    counts = _row_counts(listing)
    most_name_several = bool(np.median(counts[counts > 0]) > 1)
    return most_name_several and _is_always(_named_alone(listing, zero))


def _ask_if_nobody(listing: Listing, target: int, body: Body, columns: PairColumns) -> None:
    """Outside a survey, a code is not dropped unasked: stop if it acts like one, or else warn."""
    source, name, weights = body.source, listing.names[target], listing.weights
    if weights is not None and (weights[listing.pairs[:, 1] == target] > 0).all():
        return  # a tie to nobody would have no weight
    problem = (
        f"{shown(name)} may be a node, or stand for nobody. If those rows are respondents who "
        f"named nobody, pass {source.option('sources_surveyed', True)}; if they only list a node, "
        f"{source.option('missing_code', name)}; if it is a node, "
        f"{source.option('missing_code', 'off')}"
    )
    is_word, alone = name not in _NUMBERS, _named_alone(listing, target)
    acts_like_a_code = 2 * sum(alone) >= len(alone) if is_word else _is_always(alone)
    if acts_like_a_code or name.startswith("-"):
        raise InputError(f"{body.place_of(name, columns.target)}: {problem}")
    if is_word:
        source.doubt(f"kept as a node: {problem}")


def _drop(listing: Listing, nobody: list[int], no_answer: list[int], source: Source) -> None:
    starts, targets = listing.pairs.T
    for codes, meaning in ((nobody, "name nobody"), (no_answer, "give no answer")):
        if codes:
            rows = counted(np.isin(targets, codes).sum(), "row")
            source.say(f"{rows} {meaning}: {examples(listing.names[at] for at in codes)}")
    if nobody or source.options.sources_surveyed:
        answered = np.unique(starts[~np.isin(targets, no_answer)])
        listing.respondents = [listing.names[at] for at in answered.tolist()]
    listing.keep_pairs(~np.isin(targets, nobody + no_answer))
    listing.keep_nodes(np.delete(np.arange(len(listing.names)), nobody + no_answer))
