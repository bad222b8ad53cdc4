"""One pair of nodes a row, perhaps with a weight."""

from array import array
from collections.abc import Callable, Sequence, Set
from functools import partial
from typing import NamedTuple

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.cells import is_missing, is_number
from masked_symnmf.io.content import two_mode_names
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import Body, Bulk, Coded
from masked_symnmf.io.waves import set_waves
from masked_symnmf.io.weights import Place, read_answers, read_weights, without_codes
from masked_symnmf.network.wording import counted, examples

Decode = Callable[[list[str], Place], np.ndarray]  # from distinct texts to their values


class PairRows(NamedTuple):
    body: Body
    names: list[str]
    pairs: np.ndarray
    coded: dict[int, Coded]
    numbers: dict[int, np.ndarray]  # the first rows of a column, where they needed no text

    def values(self, at: int, decode: Decode) -> np.ndarray:
        texts, codes = self.coded[at]
        values = decode(texts, lambda text: self.body.place_of(text, at))[codes]
        return np.concatenate([self.numbers[at], values]) if at in self.numbers else values

    def weights(self, at: int) -> np.ndarray:
        return self.values(at, partial(read_weights, origin=self.body.origin, listed=True))

    def answers(self, at: int) -> np.ndarray:
        return self.values(at, partial(read_answers, origin=self.body.origin))

    def holds(self, at: int, wanted: Callable[[str], bool]) -> np.ndarray:
        return self.values(at, lambda texts, _: np.array(list(map(wanted, texts)), bool))


def read_pairs(
    body: Body,
    ends: Sequence[int],
    value: int | None = None,
    others: Sequence[int] = (),
    open_ended: bool = False,
    signed: bool = False,
) -> PairRows:
    """The names are the cells' texts. If `open_ended`, a target may be blank, and is then "".

    `value` is a column of numbers or of words, and `others` have few distinct texts.
    """
    key, passes = (*ends, value, *others), body.table.passes
    if key not in passes:
        columns = list(dict.fromkeys([*others, *([] if value is None else [value])]))
        in_words = body.options.ties is not None or value is None or value in others
        numbers = None if in_words or not all(map(is_number, body.filled(value or 0))) else value
        texts = [at for at in columns if at != numbers]
        bulk = body.table.in_bulk(body, ends, numbers, texts) if body.sample else None
        if bulk and bulk.numbers is not None:
            bulk = bulk._replace(numbers=without_codes(bulk.numbers, body.origin))
        if bulk and _is_odd(bulk, body.title(ends[0]), open_ended, signed):
            bulk = None  # the rows then explain it, with its line
        passes[key] = _by_row(body, ends, columns, open_ended, bulk, numbers)
        body.table.check_comments(passes[key].names)
    return passes[key]


def _is_odd(bulk: Bulk, title: str, open_ended: bool, signed: bool) -> bool:
    if title and title in bulk.names:
        return True
    if "" in bulk.names and (not open_ended or bulk.names.index("") in bulk.pairs[:, 0]):
        return True
    numbers = np.empty(0) if bulk.numbers is None else bulk.numbers
    return bool(np.isinf(numbers).any() or (not signed and (numbers < 0).any()))


def _by_row(
    body: Body,
    ends: Sequence[int],
    columns: list[int],
    open_ended: bool,
    bulk: Bulk | None,
    of_numbers: int | None,
) -> PairRows:
    """All the rows, or those that follow the `bulk`."""
    (source, target), needed = ends, max(*ends, *columns) + 1
    widest, option = max(body.width, needed), body.origin.option
    of_ties = body.origin.role == "edges" and not body.options.asks_for_judgments
    names, positions = dict[str, int](), array("i")
    coded = {at: (dict[str, int](), array("i")) for at in columns}
    numbers = {}
    for at, (first_texts, first_codes) in bulk.coded.items() if bulk else ():
        coded[at][1].frombytes(_coded(first_texts, coded[at][0])[first_codes].tobytes())
    if bulk and bulk.numbers is not None and of_numbers is not None:
        numbers[of_numbers] = bulk.numbers
        _coded(body.column(of_numbers), coded[of_numbers][0])  # they show the style of numbers
    for row in body.rows(bulk.rest if bulk else None):
        cells = row.cells
        if open_ended and len(cells) == target == source + 1:
            cells = cells + [""] * needed
        elif len(cells) != widest:
            body.check_width(row, needed, widest)
        if not cells[source] or not (cells[target] or open_ended):
            problem = f"no node in column {body.names_of(target if cells[source] else source)}"
            if cells[source] and of_ties:
                problem += f". If they named nobody, pass {option('sources_surveyed', True)}"
            raise body.table.error(row.line, problem)
        positions.append(names.setdefault(cells[source], len(names)))
        positions.append(names.setdefault(cells[target], len(names)))
        for at, (texts, codes) in coded.items():
            codes.append(texts.setdefault(cells[at], len(texts)))
    listed, pairs = list(names), np.array(positions, dtype=np.int32).reshape(-1, 2)
    if bulk:
        position = {name: at for at, name in enumerate(bulk.names) if name in names}
        new = [name for name in names if name not in position]
        position |= {name: at for at, name in enumerate(new, len(bulk.names))}
        pairs = np.concatenate([bulk.pairs, _coded(listed, position)[pairs]])
        listed = bulk.names + new
    by_column = {at: (list(texts), np.array(codes, "i")) for at, (texts, codes) in coded.items()}
    return PairRows(body, listed, pairs, by_column, numbers)


def _coded(texts: list[str], known: dict[str, int]) -> np.ndarray:
    return np.array([known.setdefault(text, len(known)) for text in texts], np.int32)


def pair_rows(reading: Reading) -> PairRows:
    others = [reading.condition.column] if reading.condition else []
    others += [] if reading.body.wave is None else [reading.body.wave]
    signed = reading.body.options.weights_are == "signed"
    open_ended = "" in reading.nobody
    return read_pairs(reading.body, reading.columns, reading.weight, others, open_ended, signed)


def observed(rows: PairRows, reading: Reading) -> np.ndarray:
    """Whether each row meets the reading's condition."""
    if not reading.condition:
        return np.ones(len(rows.pairs), bool)
    body, (at, values) = reading.body, reading.condition
    kept = rows.holds(at, lambda text: text.casefold() in values)
    if (rejected := np.count_nonzero(~kept)) or body.options.observed_if:
        texts = [text for text in rows.coded[at][0] if text.casefold() not in values]
        found = f"{counted(rejected, 'row')} with {examples(texts) or 'another value'}"
        undo = f"{body.origin.option('observed_if', 'none')} takes all"
        body.origin.say(f"{found} in column {body.names_of(at)}: not observed ({undo})")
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
    if body.wave is not None:
        listing.wave = read_waves(listing, body, *rows.coded[body.wave])
    if reading.nobody or reading.no_answer or body.options.sources_surveyed:
        _drop_nobody(listing, reading)
    if reading.layout == "two-mode":
        _keep_modes_apart(listing, [body.title(at) for at in reading.columns])
    return listing


def read_waves(listing: Listing, body: Body, texts: list[str], codes: np.ndarray) -> np.ndarray:
    """Give the listing the waves of a table's column, and return each row's place among them."""
    at, table = int(body.wave or 0), body.table
    for gap in filter(is_missing, texts):
        raise InputError(f"{body.place_of(gap, at)}: no wave in column {body.names_of(at)}")
    names, rank = table.nodes(texts, [at]), {t: i for i, t in enumerate(table.stated_order(at))}
    return set_waves(listing, names, codes, body.origin, [rank[t] for t in texts] if rank else None)


def _drop_nobody(listing: Listing, reading: Reading) -> None:
    """A row that names nobody shows that the first column is who answered."""
    origin, (starts, targets) = reading.body.origin, listing.pairs.T

    def among(codes: Set[str], meaning: str) -> np.ndarray:
        is_code = np.array([name in codes for name in listing.names])
        if rows := is_code[targets].sum():
            origin.say(f"{counted(rows, 'row')} {meaning}: {examples(sorted(codes))}")
        return is_code

    is_nobody = among(reading.nobody, "name nobody")
    is_no_answer = among(reading.no_answer, "give no answer")
    if reading.nobody or origin.options.sources_surveyed:
        n, wave = len(listing.names), 0 if listing.wave is None else listing.wave.astype(np.int64)
        waves, answered = np.divmod(np.unique((wave * n + starts)[~is_no_answer[targets]]), n)
        listing.set_respondents([listing.names[at] for at in answered.tolist()], waves.tolist())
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
        listing.waves = [wave._replace(respondents=None) for wave in listing.waves]
