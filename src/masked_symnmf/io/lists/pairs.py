"""A list of pairs of nodes."""

from masked_symnmf.io.checks import refuse_failed_formulas
from masked_symnmf.io.lists.header import list_body
from masked_symnmf.io.lists.nodes import naming_columns
from masked_symnmf.io.pairs import read_pairs
from masked_symnmf.io.table import Body, Table, blank_margin
from masked_symnmf.io.vocabulary import NODE_WORDS, end_columns, is_called


def read_node_pairs(table: Table) -> list[tuple[str, str]]:
    origin, head = table.origin, table.head
    if head and not head[0].cells[0] and len(origin.known & set(head[0].cells)) > 2:
        raise origin.error(
            "it is a matrix: list one pair on each line, or leave the cells of unknown pairs "
            "blank in the network's own matrix"
        )
    if not head and table.has_header is not None:
        return []
    body = list_body(table, 2)
    if not body.sample:
        return []
    ends = end_columns(body.titles) or _ends(body)
    columns = body.names_of(*ends)
    origin.say(f"read {origin.role} pairs from columns {columns} of {origin.name}")
    listing = read_pairs(body, ends)
    refuse_failed_formulas(body, listing.names)
    return [(listing.names[one], listing.names[other]) for one, other in listing.pairs.tolist()]


def _ends(body: Body) -> tuple[int, int]:
    margin = blank_margin(body.sample)
    if not body.header or body.width <= margin + 2:
        return margin, margin + 1
    likely = naming_columns(body)
    titled = [at for at in likely if is_called(body.title(at), NODE_WORDS - {"id"})]
    likely = titled if len(titled) == 2 else likely
    if len(likely) != 2:
        raise body.origin.error(
            "cannot tell which two columns hold the pairs: call them origin and target"
        )
    return likely[0], likely[1]
