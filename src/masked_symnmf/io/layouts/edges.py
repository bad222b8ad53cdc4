"""One pair of nodes a row, perhaps with a weight or an answer."""

from functools import partial

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.body import Body
from masked_symnmf.io.content import two_mode_names
from masked_symnmf.io.layouts import nobody, plausible
from masked_symnmf.io.layouts.end_columns import choose_ends
from masked_symnmf.io.layouts.fit import Fit, Strength
from masked_symnmf.io.layouts.header import Guess
from masked_symnmf.io.layouts.weight_column import choose_weight
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.pairs import read_pairs
from masked_symnmf.io.table import PairColumns
from masked_symnmf.io.vocabulary import end_columns
from masked_symnmf.io.weights import ask_about_code, likely_code

NAME = "edges"


def fit(guess: Guess) -> Fit:
    is_titled = end_columns(guess.body.titles) or guess.body.source.options.columns
    strength = Strength.LIKELY if is_titled else Strength.POSSIBLE
    return Fit(NAME, strength, "each row is one pair of nodes", partial(read, guess))


def read(guess: Guess, two_mode: bool = False) -> Listing:
    source = guess.body.source
    if not guess.body.sample:
        raise InputError(f"{source.name} has a header but no edges")
    plausible.refuse_measurements(guess.body)
    body = guess.accept()
    ends = choose_ends(body)
    columns = PairColumns(*ends, choose_weight(body, ends))
    _describe(body, columns, two_mode)

    listing = read_pairs(body, columns, open_ended=nobody.is_survey(body, columns))
    nobody.refuse_failed_formulas(body, listing.names)
    nobody.drop_nobody(listing, body, columns)
    if listing.weights is not None and (code := likely_code(listing.weights, source)):
        source.doubt(ask_about_code(code, source))
    if two_mode:
        return _with_modes_apart(listing, [body.title(at) for at in ends])
    plausible.check(listing, body, columns)
    return listing


def _describe(body: Body, columns: PairColumns, two_mode: bool) -> None:
    source, weights = body.source, "no weights"
    if columns.weight is not None:
        weights = f"weights in column {body.name_of(columns.weight)}"
    source.say(
        f"read {source.name} as {'a two-mode' if two_mode else 'an'} edge list "
        f"({body.description}): nodes in columns {' and '.join(map(body.name_of, columns[:2]))}, "
        f"{weights}"
    )
    hint = f" ({source.option('weight')} takes weights from one)"
    body.note_ignored(columns, hint if columns.weight is None else "")


def _with_modes_apart(listing: Listing, titles: list[str]) -> Listing:
    firsts, starts = np.unique(listing.pairs[:, 0], return_inverse=True)
    seconds, ends = np.unique(listing.pairs[:, 1], return_inverse=True)
    rows, columns = ([listing.names[at] for at in side.tolist()] for side in (firsts, seconds))
    if set(rows).isdisjoint(columns):
        return listing
    are_telling = all(titles) and titles[0] != titles[1]
    names = two_mode_names(rows, columns, titles if are_telling else None)
    pairs = np.column_stack([starts, ends + len(rows)]).astype(np.int32)
    return Listing(names, pairs, listing.weights, listing.respondents and names[: len(rows)])
