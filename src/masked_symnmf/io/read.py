"""The one entry: from a path, a frame, a graph or an array to a network with names.

1. A format opens the input as a table, a matrix or a graph (`formats/`).
2. A table is looked at, which gives a `Reading` or a question (`infer/`).
3. A layout follows that, and lists the pairs (`layouts/`).
4. The lists of what was observed are read (`lists/`), and joined with the pairs, wave by wave
   if there are any (`waves.py`).
5. The result is judged (`checks.py`).
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.io import checks, limits, lists, several
from masked_symnmf.io.cells import lookalikes
from masked_symnmf.io.chronology import wave_key
from masked_symnmf.io.content import AttributedGraph, NamedMatrix
from masked_symnmf.io.formats import is_path, open_input
from masked_symnmf.io.formats.objects import in_order, is_frame, is_network
from masked_symnmf.io.infer import infer
from masked_symnmf.io.layouts import parse
from masked_symnmf.io.layouts.graph import graph_listing
from masked_symnmf.io.layouts.grids import matrix_listing
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.lists.by_wave import parts_of
from masked_symnmf.io.lists.nodes import NodeFinder
from masked_symnmf.io.lists.values import Column, read_values
from masked_symnmf.io.loaded import Loaded
from masked_symnmf.io.observation import Statement, as_answers, as_ties
from masked_symnmf.io.options import LISTS, ReadOptions
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.side import SideInput
from masked_symnmf.io.table import Table
from masked_symnmf.io.waves import as_waves, by_wave, condensing, hide_pairs
from masked_symnmf.io.weights import remedy_for_negative
from masked_symnmf.network.mask import Mask, as_mask
from masked_symnmf.network.observed import MaskedMatrix, require_observed
from masked_symnmf.network.wording import counted, examples

_ONLY_FOR_TIES = ("sources_surveyed", "repeats", "mutual", "weights_are")


def read_network(
    given: Any, mask: Any = None, *, loops: bool = False, side: SideInput | None = None, **how: Any
) -> Loaded:
    """`how` takes the fields of `ReadOptions`.

    Graphs and matrices in memory keep their node order, and all other nodes are sorted by name.
    `mask` goes by that order, or by name if it is a frame, and hides whatever lies outside it. The
    options go by name and state facts, so an edge outside them is an error.
    """
    options = ReadOptions(**how)
    inputs = several.by_name_of_wave(given, options)
    given = given[0] if several.are_inputs(given) and len(given) == 1 else given
    origin = Origin(str(given) if is_path(given) else "X", options)
    if inputs is not None:
        are_files, masks = all(map(is_path, inputs.values())), _masks(mask, list(inputs))
        origin = Origin(counted(len(inputs), "file"), options) if are_files else origin
        listing = several.read_waves(inputs, masks, origin, _read_one)
        origin.announce(listing.description)
    elif several.are_inputs(given) or several.is_nothing(given, options):
        listing = several.read_answers(given, origin)
    else:
        listing = _read_one(given, mask, origin)
        masks = _masks(mask, [wave.name for wave in listing.waves]) if listing.waves else {}
        origin.announce(listing.description)
    for name in () if listing.waves else ("present", "wave_order"):
        if getattr(options, name) is not None:
            raise InputError(f"{origin.option(name)} has no effect without {origin.option('wave')}")
    has_own_order = listing.has_own_order

    statements = _statements(listing, origin, may_add=not has_own_order)
    side = side or SideInput()
    for statement in side.open(listing.names, listing.aliases, origin):
        if not has_own_order:
            _add_new_nodes(listing, statement, origin, may_add=True)
    limits.check_limit(origin.name, len(listing.names), limits.MAX_NODES, "nodes")
    if not listing.names:
        raise InputError(f"there are no answers, and no items in {origin.option('nodes')}")
    if not has_own_order:
        listing.sort_nodes()
    if twins := lookalikes(listing.names, "ids"):
        origin.doubt(twins)
    if mask is not None and not listing.waves:
        mask = _aligned(mask, listing.names)
        listing.keep_pairs(mask.observes(listing.pairs))
    answers, waves = None, None
    if listing.times is not None:
        answers = as_answers(listing, statements, origin)
    try:
        if answers:
            matrix = answers.matrix(len(listing.names))
        elif listing.waves:
            own = {key: _aligned(one, listing.names) for key, one in masks.items()}
            hide_pairs(listing, own)
            waves = as_waves(_weighed(listing, origin), statements, own, origin, loops)
            matrix = waves.pooled()
        else:
            matrix = as_ties(_weighed(listing, origin), statements, origin, loops)
    except InputError as error:
        raise InputError(f"{error}; {twins}") if twins else error from None
    if answers is None and (is_path(given) or options.mutual or waves):
        _require_edges(matrix, listing, origin)
    if answers is None and waves is None:
        matrix = matrix if mask is None else matrix._replace(mask=matrix.mask & mask)
        checks.judge_network(require_observed(matrix), listing.names, origin, not has_own_order)
    return Loaded(
        matrix,
        listing.names,
        side.attributes_of(listing.names),
        side.known_of(listing.names),
        answers,
        waves,
        reading=options.reading(origin.found),
        notes=list(dict.fromkeys(origin.notes)),
        aliases=listing.aliases,
        node_data=listing.attributes,
    )


def beside(network: MaskedMatrix, side: SideInput) -> Loaded:
    """For a plain matrix, where a node's name is its position."""
    origin, names = Origin("X", ReadOptions(caller="python")), list(range(network.n))
    list(side.open(names, {}, origin))
    checks.judge_network(network, names, origin, was_parsed=False)
    attributes, known = side.attributes_of(names), side.known_of(names)
    return Loaded(network, names, attributes, known, notes=origin.notes)


def read_labels(
    given: Any, names: Sequence[Any], aliases: Mapping[str, Any], column: Column = None, **how: Any
) -> tuple[dict[Any, str], list[str]]:
    """The class of each node that has exactly one, and notes on how they were read.

    `column` is a title, a number from 1 (-1 is the last) or a node attribute.
    """
    find = NodeFinder(list(names), aliases)
    origin = Origin(str(given), ReadOptions(**how).for_lists(), known=find.texts, role="labels")
    values = read_values(given, column, origin)
    if doubled := [name for name, classes in values.items() if len(classes) > 1]:
        left_out = f"{counted(len(doubled), 'node')} with several labels left out of the score"
        origin.say(f"{left_out}: {examples(doubled)}")
    labels = {find(name): classes[0] for name, classes in values.items() if len(classes) == 1}
    if labels.keys().isdisjoint(names):
        raise InputError(f"no id with one label in {given} matches a node of the network")
    return labels, list(dict.fromkeys(origin.notes))


def _read_one(given: Any, mask: Any, origin: Origin) -> Listing:
    content = open_input(given, origin)
    has_own_order = not is_path(given) and not isinstance(content, Table)
    if has_own_order and isinstance(content, NamedMatrix) and content.rows and mask is not None:
        content.hide_all_but(_aligned(mask, content.rows))  # before its values are looked at
    return replace(_listing(content, origin), has_own_order=has_own_order)


def _masks(mask: Any, waves: list[Any]) -> dict[str, Any]:
    """By the key of each wave that has one. A single mask holds for all."""
    is_list = isinstance(mask, list | tuple) or getattr(mask, "ndim", 0) == 3
    if isinstance(mask, Mapping):
        mask = list(map(by_wave(mask, waves, "mask").get, range(len(waves))))
    elif not is_list or not any(isinstance(one, Mask) or is_network(one) for one in mask):
        mask = [mask] * len(waves)
    if len(mask) != len(waves):
        raise InputError(
            f"there are {counted(len(mask), 'mask')} for {counted(len(waves), 'wave')}"
        )
    return {wave_key(name): one for name, one in zip(waves, mask, strict=True) if one is not None}


def _listing(content: Table | NamedMatrix | AttributedGraph, origin: Origin) -> Listing:
    if isinstance(content, Table):
        return parse(infer(content))
    if origin.options.asks_for_judgments:
        raise origin.error(f"it is {content.description}, and judgments need a row for each answer")
    if isinstance(content, NamedMatrix):
        return matrix_listing(content, origin)
    return graph_listing(content, origin)


def _statements(listing: Listing, origin: Origin, may_add: bool) -> list[Statement]:
    options, statements = origin.options, []
    if listing.times is not None:
        stated = [name for name in _ONLY_FOR_TIES if getattr(options, name)]
        for name in stated + ["unlisted"] * (options.unlisted == "absent"):
            raise origin.error(
                f"it holds judgments, and {origin.option(name, getattr(options, name))} is for "
                f"ties. Leave it out, or pass {origin.option('layout', 'edges')}"
            )
    for kind in (kind for kind in LISTS if options.list_of(kind) is not None):
        find = NodeFinder(listing.names, listing.aliases)
        with condensing(origin):
            for wave, given in parts_of(kind, listing, origin, find).items():
                statement = lists.read_statement(kind, given, options, find, origin.notes)
                _add_new_nodes(listing, statement, origin, may_add or kind == "nodes")
                statements += [statement._replace(wave=wave)] * (kind != "nodes")
    return statements


def _add_new_nodes(listing: Listing, statement: Statement, origin: Origin, may_add: bool) -> None:
    listed, mentioned, given_by = set(listing.names), statement.mentions(), statement.given_by
    if not (new := [name for name in mentioned if name not in listed]):
        return
    nodes = examples(listing.names)
    if not may_add:
        problem = f"{given_by} names {examples(new)}, but the network has no such node"
        raise InputError(f"{problem}; its nodes are {nodes}")
    if statement.kind != "nodes" and len(new) == len(mentioned):
        problem = f"no id in {given_by} matches a node of the network"
        raise InputError(f"{problem}: it has {examples(new)}, and the network has {nodes}")
    note = origin.say if statement.kind == "nodes" else origin.doubt  # it may be misspelt
    some, row = examples(sorted(new, key=str)), "edge" if listing.times is None else "answer"
    note(f"added {counted(len(new), 'node')} from {given_by} that no {row} names: {some}")
    listing.names = [*listing.names, *new]


def _weighed(listing: Listing, origin: Origin) -> Listing:
    options, weights = origin.options, listing.weights
    if weights is not None:
        weights = np.maximum(weights, 0) if options.weights_are == "signed" else weights
        for at in np.flatnonzero((weights < 0) | np.isinf(weights))[:1]:
            remedy = "" if np.isinf(weights[at]) else f". {remedy_for_negative(weights, origin)}"
            raise origin.error(
                f"the pair {listing.pair_name(listing.pairs[at])} has the weight {weights[at]:g}, "
                f"and weights must be finite and not negative{remedy}"
            )
        if options.weights_are == "distances" and (weights > 0).any():
            usual = np.median(weights[weights > 0])
            origin.say(f"a distance d became the weight exp(-(d / {usual:g})²), by the median")
            weights = np.exp(-np.square(np.minimum(weights / usual, 99)))
        listing.weights = np.sign(weights) if options.weight == "none" else weights
    return listing


def _require_edges(matrix: MaskedMatrix, listing: Listing, origin: Origin) -> None:
    entries = matrix.adjacency.nnz
    if entries > matrix.n or entries > np.count_nonzero(matrix.adjacency.diagonal()):
        return
    cause = ", only self-loops" if any("self-loop" in note for note in origin.notes) else ""
    if origin.options.mutual:
        cause = " that both ends named"
    elif listing.weights is not None and np.diff(listing.pairs).any():
        rule = origin.options.repeats
        cause = ": all weights are 0 or unknown"
        cause += f" under {origin.option('repeats', rule)}" if rule else ""
    raise InputError(f"{origin.name} has no edges{cause}")


def _aligned(mask: Any, names: list[Any]) -> Mask:
    if is_frame(mask):
        mask = in_order(mask, names, "the mask").to_numpy()
    return as_mask(mask, len(names))
