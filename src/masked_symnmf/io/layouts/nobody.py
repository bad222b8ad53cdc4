"""What stands where a node could, and is none: a blank, NA, -99, or a failed formula."""

from collections.abc import Collection, Sequence

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import MISSING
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
_NUMBERS = {
    f"{sign}{digit * size}" for sign in ("", "-") for digit in "789" for size in range(1, 7)
}
_NUMBERS = _NUMBERS - {"7", "8", "9"} | {"0", "-1", "-2", "98", "-98", "998"}


def refuse_failed_formulas(body: Body, names: Sequence[str]) -> None:
    if name := min(FAILED_FORMULAS.intersection(names), default=None):
        problem = f"{shown(name)} is a formula that failed, not a node: mend it or clear it"
        raise InputError(f"{body.place_of(name)}: {problem}")


def codes_among(names: Sequence[str], people: Collection[str], source: Source) -> set[str]:
    """The names that mean nobody. No one who has a row, among `people`, can be such a code."""
    words = {""} if source.options.words_of("missing_code") == ["off"] else _WORDS | _NUMBERS
    found = {name for name in names if len(name) < 8 and name.lower() in words}.difference(people)
    for name in sorted(found & _NAMES_TOO):
        found.remove(name)
        if not is_declared_missing(name, source):
            option = source.option("missing_code", name)
            source.doubt(f"{shown(name)} was kept as a node. If it means missing, pass {option}")
    if numbers := found & _NUMBERS:
        ids = [int(name) for name in names if _is_whole(name) and name not in found]
        found -= {number for number in numbers if _fits_among(int(number), ids)}
    return found


def _is_whole(name: str) -> bool:
    return name.removeprefix("-").isdecimal() and len(name) < 19


def _fits_among(number: int, ids: list[int]) -> bool:
    """99 is a person in a class of 120, and 0 may be one where the others start at 1."""
    return bool(ids) and min(ids) - 1 <= number <= max(ids) + 1 and (number >= 0 or min(ids) < 0)


def is_survey(body: Body, columns: PairColumns) -> bool:
    """`ego,alter` or `name,friend`, or if the user says so."""
    first, second = body.title(columns.source), body.title(columns.target)
    by_title = is_called(first, RESPONDENT_WORDS) or is_called(second, NOMINEE_WORDS)
    return bool(body.source.options.sources_surveyed) or (by_title and stem(first) != stem(second))


def drop_nobody(listing: Listing, body: Body, columns: PairColumns) -> None:
    """Take out the rows that name nobody. They show that the first column is who answered."""
    source, names = body.source, listing.names
    rows_of = np.bincount(listing.pairs[:, 0], minlength=len(names))
    only_named = {names[at]: at for at in np.flatnonzero(rows_of == 0).tolist()}
    codes = set()
    if any(name.lower() in _WORDS or name in _NUMBERS for name in only_named):
        codes = codes_among(names, listing.sources(), source)
    declared = {
        name for name in only_named if columns.weight is None and is_declared_missing(name, source)
    }

    def alone(name: str) -> list[bool]:
        """For each row that names it: whether that is the only row of a true node."""
        starts = listing.pairs[listing.pairs[:, 1] == only_named[name], 0]
        return [rows_of[at] == 1 and names[at].lower() not in _WORDS for at in starts.tolist()]

    if is_survey(body, columns):
        # Where most name several, a lone 0 is nobody, even beside ids that start at 1.
        is_free = source.options.missing_code is None and "0" in only_named
        is_free = is_free and bool(np.median(rows_of[rows_of > 0]) > 1)
        codes |= {"0"} if is_free and len(alone("0")) > 1 and all(alone("0")) else set()
    else:
        for name in sorted(codes - declared):
            is_named = listing.pairs[:, 1] == only_named[name]
            if listing.weights is None or not (listing.weights[is_named] > 0).all():
                _question(name, alone(name), body, columns)
        codes = set()
    if codes or declared or source.options.sources_surveyed:
        _drop(
            listing,
            [only_named[name] for name in codes - declared],
            [only_named[name] for name in declared],
            body,
        )


def _question(name: str, alone: list[bool], body: Body, columns: PairColumns) -> None:
    source = body.source
    problem = (
        f"{shown(name)} may be a node, or stand for nobody. If those rows are respondents who "
        f"named nobody, pass {source.option('sources_surveyed', True)}; if they only list a node, "
        f"{source.option('missing_code', name)}; if it is a node, "
        f"{source.option('missing_code', 'off')}"
    )
    is_word = name not in _NUMBERS
    if name.startswith("-") or (
        2 * sum(alone) >= len(alone) if is_word else len(alone) > 1 and all(alone)
    ):
        raise InputError(f"{body.place_of(name, columns.target)}: {problem}")
    if is_word:
        source.doubt(f"kept as a node: {problem}")


def _drop(listing: Listing, nobody: list[int], no_answer: list[int], body: Body) -> None:
    source, starts = body.source, listing.pairs[:, 0]
    for codes, meaning in ((nobody, "name nobody"), (no_answer, "give no answer")):
        if codes:
            rows = counted(np.isin(listing.pairs[:, 1], codes).sum(), "row")
            source.say(f"{rows} {meaning}: {examples(listing.names[at] for at in codes)}")
    if nobody or source.options.sources_surveyed:
        answered = np.unique(starts[~np.isin(listing.pairs[:, 1], no_answer)])
        listing.respondents = [listing.names[at] for at in answered.tolist()]
    listing.keep_pairs(~np.isin(listing.pairs[:, 1], nobody + no_answer))
    listing.keep_nodes(np.delete(np.arange(len(listing.names)), nobody + no_answer))
