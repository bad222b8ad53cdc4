"""Nearly any table can be read as a list of edges. These checks ask whether it should have been."""

import re

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_whole
from masked_symnmf.io.layouts.name_lists import splitter
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.table import PairColumns, blank_margin
from masked_symnmf.io.vocabulary import THING_WORDS, end_columns, words
from masked_symnmf.network.wording import examples

_FRACTION = re.compile(r"[+-]?\d*[.,](\d*[1-9]\d*)(?:e[+-]?\d+)?")
_TYPED_NAMES = 100_000


def refuse_measurements(body: Body) -> None:
    """`0.31,1.72` is no pair of nodes. Ids such as `1001.0042` recur, and have one length."""
    source, margin = body.source, blank_margin(body.sample)
    if source.options.layout or source.options.columns or end_columns(body.titles):
        return
    has_row_numbers = bool(body.header) and not body.title(margin)
    first = margin + (has_row_numbers and body.width - margin > 2)
    for column in (body.column(first), body.column(first + 1)):
        digits = [len(found[1]) for found in map(_FRACTION.fullmatch, column) if found]
        is_irregular = len(set(digits)) > 1 or len(set(column)) > len(column) / 2
        if len(digits) > max(len(column) / 2, 4) and is_irregular and body.width - margin > 1:
            raise source.error(
                f"it is not a network: its first columns hold measurements such as "
                f"{examples(column, 2)}. If they are ids, pass {source.option('layout', 'edges')}"
            )


def check(listing: Listing, body: Body, columns: PairColumns) -> None:
    options = body.source.options
    if options.header is None and not body.header and body.table.has_header is None:
        _check_first_edge(listing, body)
    if options.header is None and body.table.has_header:
        _check_titles(listing, body, columns)
    if options.layout is None:
        _check_modes(listing, body, columns)
        _check_lists(listing, body)


def _check_first_edge(listing: Listing, body: Body) -> None:
    """`10 21` above 21 edges among 10 nodes counts them. `0,1` may be the titles of pandas."""
    first, source, rest = body.sample[0], body.source, listing.pairs[1:]
    cells = list(filter(None, first.cells))
    if not all(map(is_whole, cells)) or len(rest) < 4:
        return
    numbers = list(map(int, cells))
    is_numbering = numbers == list(range(len(numbers))) and body.table.delimiter == ","
    edges = numbers[2] if numbers[2:] and numbers[0] == numbers[1] else numbers[1]  # n n m, or n m
    if not is_numbering and len(rest) not in (edges, 2 * edges):
        return
    used = [listing.names[at] for at in np.unique(rest).tolist()]
    largest = max((int(name) for name in used if is_whole(name)), default=0)
    if is_numbering and "0" not in used:
        source.doubt(
            f"{examples(cells)} was read as an edge, and the node '0' has no other. If those are "
            f"the titles that pandas makes up, pass {source.option('header', True)}"
        )
    elif not is_numbering and len(used) <= numbers[0] <= 1.5 * max(len(used), largest):
        raise body.table.error(
            first.line,
            f"{examples(cells)} may count the nodes and edges below: pass "
            f"{source.option('skip_rows', first.line)}, or {source.option('header', False)} if it "
            "is an edge",
        )


def _check_titles(listing: Listing, body: Body, columns: PairColumns) -> None:
    """pandas takes the first edge of a file without a header for its titles."""
    source, titles = body.source, [body.title(at) for at in columns[:2]]
    if any(title in listing.names for title in titles) and not end_columns(titles):
        source.doubt(
            f"the titles {examples(titles)} of {source.name} look like an edge, and were not read "
            f"as one. If they are, pass {source.option('header', False)}"
        )


def _check_modes(listing: Listing, body: Body, columns: PairColumns) -> None:
    """User 1 is not item 1."""
    titles = [body.title(at) for at in columns[:2]]
    kinds = [
        THING_WORDS.intersection(w.removesuffix("s") for w in words(title)) for title in titles
    ]
    if kinds[0] != kinds[1] and len(np.intersect1d(*listing.pairs.T)):
        source = body.source
        raise InputError(
            f"{source.name} may be two-mode, and its columns {examples(titles)} share ids: pass "
            f"{source.option('layout', 'two-mode')} to keep them apart, or "
            f"{source.option('layout', 'edges')} if they name the same nodes"
        )


def _check_lists(listing: Listing, body: Body) -> None:
    names, source = listing.names if len(listing.names) <= _TYPED_NAMES else [], body.source
    lists = [name for name in names if ";" in name or "," in name]
    people = set(names).difference(lists)
    split = splitter(lists, people) if lists else None
    if split and (whole := [name for name in lists if people.issuperset(split(name))]):
        source.doubt(
            f"{examples(whole, 1)} was kept as one node. If a cell may list several, pass "
            f"{source.option('layout', 'nominations')}"
        )
