"""One pair of nodes a row, perhaps with a weight."""

import numpy as np

from masked_symnmf.io.content import two_mode_names
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.pairs import PairRows, read_pairs
from masked_symnmf.io.reading import Reading
from masked_symnmf.network.wording import counted, examples


def pair_rows(reading: Reading) -> PairRows:
    others = [reading.condition.column] if reading.condition else []
    signed = reading.body.origin.options.weights_are == "signed"
    open_ended = "" in reading.nobody
    return read_pairs(reading.body, reading.columns, reading.weight, others, open_ended, signed)


def observed(rows: PairRows, reading: Reading) -> np.ndarray:
    """Whether each row meets the reading's condition."""
    if not reading.condition:
        return np.ones(len(rows.pairs), bool)
    body, (at, values) = reading.body, reading.condition
    kept = rows.holds(at, lambda text: text.casefold() in values)
    if (rejected := np.count_nonzero(~kept)) or body.origin.options.observed_if:
        texts = [text for text in rows.coded[at][0] if text.casefold() not in values]
        undo = body.origin.option("observed_if", "none")
        body.origin.say(
            f"{counted(rejected, 'row')} with {examples(texts) or 'another value'} in column "
            f"{body.names_of(at)}: not observed ({undo} takes all)"
        )
    if not kept.any():
        raise body.origin.error(f"no row was observed, by column {body.names_of(at)}")
    return kept


def parse(reading: Reading) -> Listing:
    rows, body = pair_rows(reading), reading.body
    weights = None if reading.weight is None else rows.weights(reading.weight)
    if reading.condition:
        weights = np.where(observed(rows, reading), 1 if weights is None else weights, np.nan)
    description = "an edge list" if reading.layout == "edges" else "a two-mode edge list"
    listing = Listing(description, rows.names, rows.pairs, weights)
    if reading.nobody or reading.no_answer or body.origin.options.sources_surveyed:
        _drop_nobody(listing, reading)
    if reading.layout == "two-mode":
        _keep_modes_apart(listing, [body.title(at) for at in reading.columns])
    return listing


def _drop_nobody(listing: Listing, reading: Reading) -> None:
    """A row that names nobody shows that the first column is who answered."""
    origin, (starts, targets) = reading.body.origin, listing.pairs.T
    is_nobody, is_no_answer = (
        np.array([name in codes for name in listing.names])
        for codes in (reading.nobody, reading.no_answer)
    )
    for codes, is_code, meaning in (
        (reading.nobody, is_nobody, "name nobody"),
        (reading.no_answer, is_no_answer, "give no answer"),
    ):
        if codes:
            rows = counted(is_code[targets].sum(), "row")
            origin.say(f"{rows} {meaning}: {examples(sorted(codes))}")
    if reading.nobody or origin.options.sources_surveyed:
        answered = np.unique(starts[~is_no_answer[targets]])
        listing.respondents = [listing.names[at] for at in answered.tolist()]
    listing.keep_pairs(~(is_nobody | is_no_answer)[targets])
    listing.keep_nodes(np.flatnonzero(~(is_nobody | is_no_answer)))


def _keep_modes_apart(listing: Listing, titles: list[str]) -> None:
    firsts, starts = np.unique(listing.pairs[:, 0], return_inverse=True)
    seconds, ends = np.unique(listing.pairs[:, 1], return_inverse=True)
    rows, columns = ([listing.names[at] for at in side.tolist()] for side in (firsts, seconds))
    if not set(rows).isdisjoint(columns):
        are_telling = all(titles) and titles[0] != titles[1]
        listing.names = two_mode_names(rows, columns, titles if are_telling else None)
        listing.pairs = np.column_stack([starts, ends + len(rows)]).astype(np.int32)
        listing.respondents = listing.respondents and listing.names[: len(rows)]
