"""A list of pairs of nodes."""

from masked_symnmf.io.body import Body
from masked_symnmf.io.layouts.nobody import refuse_failed_formulas
from masked_symnmf.io.lists.header import list_body
from masked_symnmf.io.lists.nodes import naming_columns
from masked_symnmf.io.pairs import read_pairs
from masked_symnmf.io.table import PairColumns, Table, blank_margin
from masked_symnmf.io.vocabulary import NODE_WORDS, end_columns, is_called


def read_node_pairs(table: Table) -> list[tuple[str, str]]:
    source, head = table.source, table.head
    if head and not head[0].cells[0] and len(source.known & set(head[0].cells)) > 2:
        raise source.error(
            "it is a matrix: list one pair on each line, or leave the cells of unknown pairs "
            "blank in the network's own matrix"
        )
    if not head and table.has_header is not None:
        return []
    body = list_body(table, 2)
    if not body.sample:
        return []
    ends = end_columns(body.titles) or _ends(body)
    columns = " and ".join(map(body.name_of, ends))
    source.say(f"read {source.role} pairs from columns {columns} of {source.name}")
    listing = read_pairs(body, PairColumns(*ends))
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
        raise body.source.error(
            "cannot tell which two columns hold the pairs: call them source and target"
        )
    return likely[0], likely[1]
