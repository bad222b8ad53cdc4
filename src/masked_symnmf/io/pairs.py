"""Going through a table that has one pair a row."""

from array import array
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from masked_symnmf.io.cells import is_number
from masked_symnmf.io.table import Body, Bulk, Coded, Row
from masked_symnmf.io.weights import Place, read_answers, read_weights, without_codes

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
        origin, european = self.body.origin, self.body.table.delimiter == ";"
        return self.values(
            at, lambda texts, place: read_weights(texts, place, origin, european, True)
        )

    def answers(self, at: int) -> np.ndarray:
        origin, european = self.body.origin, self.body.table.delimiter == ";"
        return self.values(at, lambda texts, place: read_answers(texts, place, origin, european))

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
        in_words = body.origin.options.ties is not None or value is None or value in others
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
    widest = max(body.width, needed)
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
            raise _no_node(body, row, target if cells[source] else source, bool(cells[source]))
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


def _no_node(body: Body, row: Row, at: int, is_target: bool) -> Exception:
    origin, problem = body.origin, f"no node in column {body.names_of(at)}"
    if is_target and origin.role == "edges" and not origin.options.asks_for_judgments:
        problem += f". If that person named nobody, pass {origin.option('sources_surveyed', True)}"
    return body.table.error(row.line, problem)
