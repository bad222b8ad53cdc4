"""Sizes past which a file is refused."""

from masked_symnmf.errors import InputError

MIB = 2**20
MAX_BYTES = 4096 * MIB  # after decompression
MAX_MARKUP_BYTES = 512 * MIB  # graph files and workbooks take many times their size in memory
MAX_EXPANSION = 100  # times the compressed size, once past FREE_EXPANSION_BYTES
FREE_EXPANSION_BYTES = 64 * MIB
MAX_LINES = 200_000_000
MAX_LINE_BYTES = MIB
MAX_NODES = 20_000_000
MAX_UNUSED_NODES = 1_000_000
MAX_MATRIX_NODES = 10_000
MAX_WAVES = 1_000
MAX_SORTED_PAIRS = 50_000_000  # that the piles of a sorting task stand for


def check_limit(file: str, amount: int, limit: int, unit: str) -> None:
    if amount > limit:
        raise InputError(f"{file} is too large: {amount:,} {unit}, and the limit is {limit:,}")


def check_expansion(file: str, expanded: int, compressed: int) -> None:
    if expanded > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * compressed):
        raise InputError(
            f"{file} is too large: it expands to over {MAX_EXPANSION} times its size, the limit "
            "for a compressed file. If it really is a network, pass it uncompressed"
        )


def check_claimed_nodes(file: str, nodes: int, entries: int) -> None:
    """A header of a few bytes must not cost minutes and gigabytes."""
    check_limit(file, nodes, MAX_NODES, "nodes")
    if nodes > 2 * entries + MAX_UNUSED_NODES:
        raise InputError(
            f"{file} claims {nodes:,} nodes for {entries:,} entries, and the limit is "
            f"{MAX_UNUSED_NODES:,} nodes that no entry names"
        )
