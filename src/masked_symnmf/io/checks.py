"""Nearly any table can be read as a network. Here we ask whether it should have been, and how.

A check refuses what no user can have meant, and warns of the rest.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from masked_symnmf.errors import InputError
from masked_symnmf.io import vocabulary as vocab
from masked_symnmf.io.cells import TYPED_NAMES, is_whole, marks_of_lists, no_names, split_list
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.reading import Reading
from masked_symnmf.io.table import TELLING_ROWS, Body
from masked_symnmf.io.vocabulary import is_called, words
from masked_symnmf.io.weights import likely_ties
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.network.oddities import Oddities, likely_code
from masked_symnmf.network.wording import counted, examples, shown

CLEAR_OVERLAP = 0.3
DISTANCE = re.compile(r"distanc|dissimilarit|(?<![a-z])dists?(?![a-z])", re.IGNORECASE)
_USUAL_ROW_CODES = (7, 8, 9, 77, 88, 98, 99, 999, 9999)
_CYTOSCAPE_EDGE = re.compile(r".+ \([^()]+\) .+")
_GAPS = vocab.NO_TIE - {"-"} | {"0", "0.0", "na"}


def overlap(body: Body, first: int, second: int) -> float:
    """The ends of edges draw on the same names. Row numbers and times do not."""
    one, other = body.values(first), body.values(second)
    return len(one & other) / len(one | other) if len(one & other) > 1 else 0


def describes_an_end(body: Body, at: int, ends: Sequence[int]) -> bool:
    """`source_class`, beside `source`, `target` and `target_class`."""
    titles = [set(words(body.title(column))) for column in (at, *ends)]
    for one, other in (titles[1:], titles[:0:-1]):
        added = titles[0] - one
        has_twin = (other | added) in (set(words(title)) for title in body.titles)
        if one < titles[0] and any(map(str.isalpha, added)) and has_twin:
            return True
    return False


def judge_names(body: Body, columns: Sequence[int]) -> None:
    """Of the columns of nodes, before any other question is asked."""
    origin, options, option = body.origin, body.options, body.origin.option
    refuse_failed_formulas(body, body.values(*columns))
    if options.columns:
        return
    is_titled = bool(vocab.end_columns(body.titles))
    for at in body.others() if "interaction" in words(body.titles) and not is_titled else ():
        if all(map(_CYTOSCAPE_EDGE.fullmatch, body.column(at))):
            raise origin.error(
                f"it is Cytoscape's edge table, with both ends in column {body.names_of(at)}: "
                "export the network itself, as SIF or GraphML"
            )
    remedies = {
        "measurements": f"If they are ids, pass {option('layout', 'edges')}",
        "dates": f"It needs a column of who answered; {option('columns')} names one",
        "fragments": f"Put quotes around names with a separator, or pass {option('delimiter')}",
    }
    for at in columns:
        if kind := no_names(cells := body.column(at)):
            found = f"column {body.names_of(at)} holds {kind} such as {examples(cells, 2)}"
            if not (options.layout or is_titled or (kind == "dates" and columns[1:])):
                raise origin.error(f"it is not a network as it stands: {found}. {remedies[kind]}")
            origin.doubt(f"{found}, and they were taken for nodes")


def judge_table(listing: Listing, reading: Reading) -> None:
    body, layout = reading.body, reading.layout
    refuse_failed_formulas(body, listing.names)
    if layout not in ("neighbours", "sif"):
        _account_for_columns(reading)
    if layout in ("edges", "judgments", "nominations") and not body.options.columns:
        _judge_sides(listing, reading)
    if layout in ("edges", "judgments") and body.sample:
        _judge_first_row(listing, reading)
    if layout == "edges" and not body.options.layout:
        _judge_ends(listing, reading)
    if layout == "judgments" and not body.options.layout:
        _judge_matches(listing, reading)
    of_values = reading.columns[:1] if reading.cells else {reading.weight} - {None}  # or a corner
    for title in (body.title(at or 0) for at in of_values if listing.times is None):
        if DISTANCE.search(title):
            _warn_of_distances(body.origin)
        asks = vocab.says_same(title) is not None or is_called(title, vocab.ANSWER_WORDS)
        has_judges = any(is_called(title, vocab.JUDGE_WORDS) for title in body.titles)
        if layout == "edges" and (asks or has_judges or body.options.unlisted == "unknown"):
            body.origin.say(
                "read as ties; if the rows answer 'same or different?', pass "
                f"{body.origin.option('layout', 'judgments')}, which has a model for that"
            )


def refuse_failed_formulas(body: Body, names: Iterable[str]) -> None:
    if name := min(vocab.FAILED_FORMULAS.intersection(names), default=None):
        problem = f"{shown(name)} is a formula that failed, not a node: mend it or clear it"
        raise InputError(f"{body.place_of(name)}: {problem}")


def _account_for_columns(reading: Reading) -> None:
    """Name each column that has no role, and warn of those that could change the meaning."""
    body, origin, ends = reading.body, reading.body.origin, reading.columns
    if unused := body.others(*reading.used):
        origin.say(f"ignored {counted(len(unused), 'column')}: {body.names_of(*unused)}")
    of_pairs = reading.is_of_edges
    has_repeats = reading.layout == "nominations" and len(body.values(ends[0])) < len(body.sample)
    for at in unused if of_pairs or has_repeats else ():
        title, values = body.title(at), dict.fromkeys(body.filled(at))
        is_wave = is_called(title, vocab.WAVE_WORDS) and (len(values) > 1 or not body.is_whole)
        is_time = is_called(title, vocab.TIME_WORDS) and 1 < len(values) <= len(body.sample) / 3
        if of_pairs and describes_an_end(body, at, ends):
            continue
        found = f"column {body.names_of(at)}, with {examples(values)},"
        if is_wave or is_time:
            warn_of_waves(found, body.key(at), origin)
        elif of_pairs:
            _judge_unused_answers(reading, at, found)
    may_have_rivals = of_pairs and not body.options.columns
    for pair in vocab.end_pairs(body.titles, of_any=True) if may_have_rivals else ():
        n, rivals = len(body.values(*ends)), len(body.values(*pair))
        are_names = not no_names(body.column(pair[0])) and overlap(body, *pair) >= CLEAR_OVERLAP
        if set(pair) <= set(unused) and are_names and n != rivals > n / 2:
            origin.doubt(
                f"the nodes are those of {body.names_of(*ends)}. Columns {body.names_of(*pair)} "
                f"could be ends too: {origin.option('columns')} chooses"
            )


def warn_of_waves(found: str, key: str | int, origin: Origin) -> None:
    if origin.options.wave is None:
        origin.doubt(
            f"{found} may tell waves apart: they were pooled into one network. Pass "
            f"{origin.option('wave', key)} to follow them, or {origin.option('wave', 'none')}"
        )


def _judge_unused_answers(reading: Reading, at: int, found: str) -> None:
    """Beside pairs: two values such as yes and no, or a 0 that would have been no edge."""
    body, origin, rows = reading.body, reading.body.origin, len(reading.body.sample)
    if origin.options.weight == "none":
        weights = vocab.weight_columns(body.titles) if body.header else [max(reading.columns) + 1]
        if at in weights and not _GAPS.isdisjoint(map(str.lower, body.values(at))):
            option = origin.option("weight", "none")
            origin.doubt(f"with {option} every row is an edge, though {found} has 0, NA or no")
    answers = [text for text in body.filled(at) if text.casefold() not in vocab.UNSURE]
    for end in reading.columns:  # a trait of one end, such as its sex, says nothing of the pair
        traits = {(row.cell(end), row.cell(at)) for row in body.sample}
        answers = [] if len(traits) == len(body.values(end)) <= rows / 2 else answers
    is_two_valued = len(set(map(str.casefold, answers))) == 2 and len(answers) > max(rows / 2, 2)
    if is_two_valued and origin.options.weight is None:
        ties = [text for text in likely_ties(answers) if text != "0"] or answers
        advice = origin.advice(weight=body.key(at), ties=ties[:1])
        if vocab.says_same(body.title(at)) is not None:
            advice = origin.advice(layout="judgments", weight=body.key(at))
        origin.doubt(f"{found} was not used. If it says which pairs are tied, pass {advice}")


def _judge_sides(listing: Listing, reading: Reading) -> None:
    """Those who name and those who are named are many, and some are both."""
    body, origin, columns = reading.body, reading.body.origin, reading.columns[:2]
    is_titled = bool(vocab.end_columns([body.title(at) for at in columns]))
    if len(listing.pairs) < TELLING_ROWS:
        return
    both = f"columns {body.names_of(*columns)}"
    remedy = f"name the columns of nodes with {origin.option('columns')}"
    for side in listing.pairs.T:
        if (side[:99] == side[0]).all() and (side == side[0]).all():
            problem = f"{both} make a star on {shown(listing.names[side[0]])}"
            if not is_titled and len(body.others(*reading.used)) > 1 and not reading.columns[2:]:
                raise origin.error(f"{problem}: {remedy}")
            origin.doubt(problem)
            return
    if not (is_titled or origin.options.layout or listing.times is not None or _do_meet(listing)):
        problem = f"{both} share no node: the first has {examples(body.column(columns[0]), 2)}"
        origin.doubt(f"{problem}. Unless they are two kinds of things, {remedy}")


def _do_meet(listing: Listing) -> bool:
    return bool(np.isin(*listing.pairs.T).any())


def _judge_ends(listing: Listing, reading: Reading) -> None:
    """User 1 is not item 1, and `Bo; Cy` is not one person."""
    body, option = reading.body, reading.body.origin.option
    titles = ({word.removesuffix("s") for word in words(body.title(at))} for at in reading.columns)
    first, second = (vocab.THING_WORDS & title for title in titles)
    if first != second and _do_meet(listing):
        raise InputError(
            f"{body.origin.name} may be two-mode, and columns {body.names_of(*reading.columns)} "
            f"share ids: pass {option('layout', 'two-mode')} to keep them apart, or "
            f"{option('layout', 'edges')} if they name the same nodes"
        )
    names = listing.names if len(listing.names) <= TYPED_NAMES else []
    lists = [name for name in names if ";" in name or "," in name]
    people = set(names).difference(lists)
    if lists and (marks := marks_of_lists(lists, people)) is not None:
        for whole in [name for name in lists if people.issuperset(split_list(name, marks))][:1]:
            body.origin.doubt(
                f"{shown(whole)} was kept as one node. If a cell may list several, pass "
                f"{option('layout', 'nominations')}"
            )


def _judge_matches(listing: Listing, reading: Reading) -> None:
    """A tool that links records may list only the pairs above a threshold."""
    body, same = reading.body, np.asarray(listing.weights)
    if reading.weight is not None and len(same) >= TELLING_ROWS and 0.5 < same.min() < 1:
        ends, weight = [body.key(at) for at in reading.columns], body.key(reading.weight)
        body.origin.doubt(
            f"every answer in {body.origin.name} leans to 'same', and the pairs not listed were "
            "taken as unknown. If those are known to differ, pass "
            f"{body.origin.advice(layout='edges', columns=ends, weight=weight)}"
        )


def _judge_first_row(listing: Listing, reading: Reading) -> None:
    """pandas takes the first edge for titles, and writes `0,1` as titles. `10 21` may be counts."""
    body, origin, first = reading.body, reading.body.origin, reading.body.sample[0]
    titles, rest = [body.title(at) for at in reading.columns], listing.pairs[1:]
    cells = list(filter(None, first.cells))
    if origin.options.header is not None or body.table.has_header is False:
        return
    if body.table.has_header and set(titles) & set(listing.names) and not vocab.end_columns(titles):
        origin.doubt(
            f"the titles {examples(titles)} of {origin.name} look like an edge, and were not read "
            f"as one. If they are, pass {origin.option('header', False)}"
        )
    if body.header or not all(map(is_whole, cells)) or len(rest) < 4:
        return
    numbers = list(map(int, cells))
    is_numbering = numbers == list(range(len(numbers))) and body.table.delimiter == ","
    edges = numbers[2] if numbers[2:] and numbers[0] == numbers[1] else numbers[1]  # n n m, or n m
    if not is_numbering and len(rest) not in (edges, 2 * edges):
        return
    used = [listing.names[at] for at in np.unique(rest).tolist()]
    largest = max((int(name) for name in used if is_whole(name)), default=0)
    if is_numbering and "0" not in used:
        origin.doubt(
            f"{examples(cells)} was read as an edge, and the node '0' has no other. If those are "
            f"the titles that pandas makes up, pass {origin.option('header', True)}"
        )
    elif not is_numbering and len(used) <= numbers[0] <= 1.5 * max(len(used), largest):
        skip, keep = origin.option("skip_rows", first.line), origin.option("header", False)
        problem = f"{examples(cells)} may count the nodes and edges below"
        raise body.table.error(first.line, f"{problem}: pass {skip}, or {keep} if it is an edge")


def ask_about_code(code: float, origin: Origin) -> str:
    return (
        f"{code:g} may be a code for missing: pass {origin.option('missing_code', int(code))} "
        f"if it is, and {origin.option('missing_code', 'off')} if it is a value"
    )


def judge_codes_of_rows(values: sparse.csr_array, names: list[Any], origin: Origin) -> None:
    """In a matrix, a whole row of 9, or a 9 that the other side does not return, is no weight."""
    entries, n = values.tocoo(), len(names)
    off_diagonal = entries.row != entries.col
    top = np.fmax.reduce(entries.data[off_diagonal], initial=0)
    if origin.options.missing_code is not None or top <= 1:
        return
    is_top, lower = off_diagonal & (entries.data == top), entries.data[entries.data < top]
    if top in (10, 11) and 1 in lower and np.isin(lower, (0, 1, 9, 10)).all():
        codes = [9, 10] if 9 in lower else [10]
        problem = "10 and 11 may be SIENA's codes for a tie that cannot be, and one that must"
        origin.doubt(f"{problem}: if so, pass {origin.advice(missing_code=codes, weight='none')}")
    rows, columns, code = entries.row[is_top], entries.col[is_top], likely_code(values.data)
    is_returned = (values[columns, rows] == top).all()
    full_rows = np.flatnonzero(np.bincount(rows, minlength=n) == n - 1)
    stands_out = top in _USUAL_ROW_CODES or np.isin(lower, (0, 1)).all()
    if len(full_rows) and n > 3 and stands_out and (code or not is_returned):
        name = shown(names[full_rows[0]])
        raise origin.error(f"the row of {name} is constant. {ask_about_code(top, origin)}")
    if code and not is_returned and (lower == 1).all():
        raise origin.error(ask_about_code(code, origin))


def judge_network(matrix: MaskedMatrix, names: list[Any], origin: Origin, was_parsed: bool) -> None:
    """Of ties, whatever their format. A graph in memory has the edges that its owner meant."""
    adjacency, n, weights = matrix.adjacency, matrix.n, matrix.adjacency.data
    edges, pairs = (adjacency.nnz - np.count_nonzero(adjacency.diagonal())) // 2, n * (n - 1) // 2
    if not edges:
        return
    has_no_gaps = round(matrix.mask.observed_fraction * pairs) == edges
    if was_parsed and has_no_gaps and (edges < pairs or (n > 5 and not np.ptp(weights))):
        origin.doubt(
            "every observed pair is an edge, which says little about communities. "
            "Give the pairs that are known not to be edges a weight of 0"
        )
    odd, options = Oddities.of(adjacency), origin.options
    if odd.are_distances:
        _warn_of_distances(origin)
    if odd.code and options.missing_code is None and options.repeats != "sum":
        origin.doubt(ask_about_code(odd.code, origin))
    elif odd.dwarfed and options.weights_are is None:
        row = np.searchsorted(adjacency.indptr, top := weights.argmax(), "right") - 1
        pair = examples([names[row], names[adjacency.indices[top]]])
        origin.doubt(
            f"the weight {weights[top]:g} of the pair ({pair}) dwarfs the usual {odd.dwarfed:g}, "
            f"and may decide the result alone. Check it, or pass {origin.option('weight', 'none')}"
        )


def _warn_of_distances(origin: Origin) -> None:
    if origin.options.weights_are is None:
        origin.doubt(
            f"a larger weight means closer, but those of {origin.name} look like distances. "
            f"If they are, pass {origin.option('weights_are', 'distances')}"
        )
