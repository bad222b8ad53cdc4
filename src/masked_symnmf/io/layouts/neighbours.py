"""An adjacency list, with no header: on each line a node, and then its neighbours."""

from functools import partial

from masked_symnmf.io.body import Body
from masked_symnmf.io.cells import is_missing, is_number
from masked_symnmf.io.layouts.fit import Fit, Strength
from masked_symnmf.io.layouts.header import Guess
from masked_symnmf.io.layouts.nobody import codes_among, declared_among, refuse_failed_formulas
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.table import Row
from masked_symnmf.network.wording import counted, examples

NAME = "neighbours"


def fit(guess: Guess) -> Fit | None:
    options = guess.body.source.options
    body = guess.body if guess.body.header else _from_the_first_node(guess.body)
    if options.layout:
        strength: Strength | None = Strength.SURE
    elif body.header or options.columns or options.weight is not None or options.ties is not None:
        return None
    else:
        strength = _strength([_names(row) for row in body.sample])
    reason = "each row is a node and then its neighbours"
    return Fit(NAME, strength, reason, partial(_read, body)) if strength and body.sample else None


def _names(row: Row) -> list[str]:
    return list(filter(None, row.cells))


def _from_the_first_node(body: Body) -> Body:
    """A long first line is no title, if it names nodes."""
    names = {cell for row in body.sample for cell in row.cells} - {""}
    head = body.table.head
    start = next(at for at, row in enumerate(head) if not names.isdisjoint(row.cells))
    return body._replace(sample=head[start:])


def _strength(lines: list[list[str]]) -> Strength | None:
    lines = [[name for name in line if not is_missing(name)] for line in lines]
    starts, long = {line[0] for line in lines if line}, [line for line in lines if len(line) > 2]
    repeats = sum(len(set(line)) < len(line) for line in lines)
    if len(starts) < len(lines) or len(long) < 2 or repeats > 0.1 * len(lines):
        return None
    later = {name for line in long for name in line[2:]}
    overlap = len(later & (starts | {line[1] for line in lines if line[1:]})) / len(later)
    widths = {len(line) for line in lines}
    if not any(map(is_number, later)) and not all(map(is_number, starts)):
        is_ragged = len(widths) > 2 and overlap > 0.1
        return Strength.LIKELY if len(later) > 1 and (overlap >= 0.5 or is_ragged) else None
    if not all(name.isdecimal() for name in later | starts):
        return None
    if len(widths) > 2:
        return Strength.LIKELY
    # Weights are numbers too, and a tree has each node first only once.
    are_nodes = max(widths) > 3 and overlap > 0.8 and len(later) > len(starts) / 2
    return Strength.POSSIBLE if are_nodes else None


def _read(body: Body) -> Listing:
    source = body.source
    body.announce()
    lines = [_names(row) for row in body.rows()]
    starts = dict.fromkeys(line[0] for line in lines)
    names = list(dict.fromkeys(name for line in lines for name in line))
    refuse_failed_formulas(body, names)
    codes = codes_among(names, starts, source) | declared_among(names, starts, source)
    listing = Listing.of_answers(((start, rest) for start, *rest in lines), without=codes)
    body.table.check_comments(listing.names)

    source.say(f"read {source.name} as lists of neighbours ({body.description})")
    if codes:
        source.say(f"took {examples(sorted(codes))} to mean nobody")
    options, rowless = source.options, len(listing.names) - len(starts)
    if options.sources_surveyed:
        listing.respondents = list(starts)
    elif rowless > 1 and options.sources_surveyed is None and options.surveyed is None:
        source.doubt(
            f"{counted(rowless, 'node')} have no line of their own, and count as observed. If "
            f"they were not surveyed, pass {source.option('sources_surveyed', True)}"
        )
    return listing
