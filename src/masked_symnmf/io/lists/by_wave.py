"""A list of what was observed may hold for all the waves, or say for each what it is."""

from collections.abc import Mapping
from typing import Any

from masked_symnmf.errors import InputError
from masked_symnmf.io.chronology import wave_key
from masked_symnmf.io.formats import is_path, open_list
from masked_symnmf.io.formats.objects import is_frame
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.lists.nodes import NodeFinder
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.table import TITLE_ROWS, Row, Table
from masked_symnmf.io.vocabulary import WAVE_WORDS
from masked_symnmf.io.waves import by_wave


def parts_of(
    kind: str, listing: Listing, network: Origin, find: NodeFinder
) -> Mapping[int | None, Any]:
    """What the option of this name gives, by the place of the wave. None stands for all."""
    options = network.options
    parts: Mapping[Any, Any] | None = None
    given, name = options.list_of(kind), options.spelled(kind)
    if not listing.waves or kind == "nodes":
        return {None: given}
    if is_path(given) or is_frame(given):
        name = str(given) if is_path(given) else name
        origin = Origin(
            name, options.for_lists(), network.notes, find.texts, kind.removesuffix("_pairs")
        )
        if isinstance(table := open_list(given, origin), Table):
            parts = _by_row(table, options.wave) or _by_column(table, listing)
    elif isinstance(given, Mapping):
        is_of_nodes = kind == "groups" and not any(hasattr(one, "keys") for one in given.values())
        parts = None if is_of_nodes else given
    if not parts and kind == "present":
        raise InputError(
            f"{name} must say who was present in which wave: in a column called 'wave', in a "
            "column for each wave, or in Python as a dict from wave to nodes"
        )
    if parts is None:
        return {None: given}
    placed = by_wave(parts, [wave.name for wave in listing.waves], name)
    return {at: placed.get(at, {}) for at in range(len(listing.waves))}


def _by_row(table: Table, title: Any) -> dict[str, Table] | None:
    """`node,wave`. Its column is blanked, so that the others keep their numbers."""
    stated = {str(title).casefold()} if title not in (None, "each") else set()
    for header in table.head[:TITLE_ROWS]:
        if not table.origin.known.isdisjoint(header.cells):
            break  # below, `day` is a node's group
        cells = [cell.casefold() if not cell.isdecimal() else "" for cell in header.cells]
        called = [at for words in (stated, WAVE_WORDS) for at, x in enumerate(cells) if x in words]
        if called and header.width > 1:
            parts, at = dict[str, list[Row]](), called[0]
            for row in table.rows(header.line + 1):
                if not any((rest := _blanked(row, at)).cells) or not row.cell(at):
                    raise table.error(row.line, "each row needs a wave, and a node")
                parts.setdefault(wave_key(row.cell(at)), [_blanked(header, at)]).append(rest)
            return {wave: _table(table, rows) for wave, rows in parts.items()}
    return None


def _by_column(table: Table, listing: Listing) -> dict[str, Table] | None:
    """`node,mon,tue`, with yes and no. In each part, only that wave's column is left."""
    if table.origin.role not in ("present", "surveyed") or not table.head[1:]:
        return None
    header, waves = table.head[0], {wave_key(wave.name) for wave in listing.waves}
    columns = {key: at for at, key in enumerate(map(wave_key, header.cells)) if at and key in waves}
    if columns.keys() != waves:
        return None
    rest, parts = [at for at in range(header.width) if at not in columns.values()], {}
    top, rows = [*map(header.cell, rest), "responded"], list(table.rows(header.line + 1))
    for wave, at in columns.items():
        below = (Row(row.line, list(map(row.cell, (*rest, at)))) for row in rows)
        parts[wave] = _table(table, [Row(header.line, top), *below])
    return parts


def _blanked(row: Row, at: int) -> Row:
    return Row(row.line, [*row.cells[:at], "", *row.cells[at + 1 :]])


def _table(whole: Table, rows: list[Row]) -> Table:
    part = Table(whole.origin, rows)
    part.has_header, part.line_word = True, whole.line_word
    return part
