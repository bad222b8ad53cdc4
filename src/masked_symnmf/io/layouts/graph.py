"""From a graph to its pairs: which attribute names the nodes, and which holds the weights."""

import re
from collections import Counter
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.io.cells import as_text, is_number
from masked_symnmf.io.checks import warn_of_waves
from masked_symnmf.io.content import AttributedGraph
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.origin import Origin
from masked_symnmf.io.vocabulary import NOT_WEIGHT_WORDS, WAVE_WORDS, is_called, weight_columns
from masked_symnmf.io.waves import set_waves
from masked_symnmf.io.weights import weights_of_cells, without_codes
from masked_symnmf.network.wording import counted, examples, shown

_NOT_WEIGHTS = NOT_WEIGHT_WORDS | {"suid", "selected", "label", "name"}


def graph_listing(graph: AttributedGraph, origin: Origin) -> Listing:
    named_by, names = _names(graph, origin)
    key = _weight_key(graph, origin)
    listing = Listing(graph.description + ", directed" * graph.directed, names, graph.pairs)
    origin.found["weight"] = "none" if key is None else key
    if graph.of_nodes and not graph.in_memory:
        origin.found["name_by"] = named_by
    if key is not None:
        listing.weights = _weights(graph, key, listing, origin)
    _read_waves(graph, listing, origin)
    if named_by != "id":
        aliases = dict(zip(map(as_text, graph.ids), names, strict=True))
        listing.aliases = aliases if aliases.keys().isdisjoint(names) else {}
    for title, values in graph.of_nodes.items():
        listing.attributes[title] = dict(zip(names, values, strict=True))
    if origin.options.sources_surveyed and graph.directed:
        listing.respondents = listing.sources()
    if origin.options.mutual and not graph.directed:
        raise origin.needs_direction("mutual")
    return listing


def _read_waves(graph: AttributedGraph, listing: Listing, origin: Origin) -> None:
    wanted, values = origin.options.wave, {str(key): one for key, one in graph.of_edges.items()}
    if wanted is None:
        for key in (key for key in values if is_called(key, WAVE_WORDS)):
            if len(found := dict.fromkeys(map(as_text, values[key]))) > 1:
                warn_of_waves(f"the attribute {shown(key)}, with {examples(found)},", key, origin)
    elif origin.options.has_waves:
        if wanted not in values:
            has = f"its edge attributes are {examples(values, 12) or 'none'}"
            raise origin.error(f"it has no {shown(wanted)} for {origin.option('wave')}: {has}")
        codes, texts = pd.factorize(pd.Series(list(map(as_text, values[wanted]))))
        own = dict(zip(codes.tolist(), values[wanted], strict=True))
        names = list(own.values() if graph.in_memory else texts)
        listing.wave = set_waves(listing, names, codes, origin)


def _names(graph: AttributedGraph, origin: Origin) -> tuple[str, list[Any]]:
    named_by, names = graph.naming(origin.options.name_by)
    if not names:
        raise origin.error("the graph has no nodes")
    if bad := [name for name, count in Counter(names).items() if count > 1 or name == ""]:
        raise origin.error(f"the node id {shown(bad[0])} is blank or comes twice")
    if (stated := origin.options.name_by) not in (None, named_by):
        raise origin.error(
            f"not each node has a {shown(stated)} of its own, for {origin.option('name_by')}; its "
            f"node attributes are {examples(graph.of_nodes, 12) or 'none'}"
        )
    if named_by != "id" or stated or graph.in_memory:
        return named_by, names
    if unfit := [key for key in graph.name_keys if key in graph.of_nodes]:
        origin.doubt(f"the nodes of {origin.name} keep their ids: not each has its own {unfit[0]}")
    elif graph.naming("label")[1] != names:
        origin.say(f"the nodes keep their ids; {origin.option('name_by', 'label')} takes labels")
    return named_by, names


def _weight_key(graph: AttributedGraph, origin: Origin) -> Any:
    wanted, keys = (
        origin.options.weight,
        [key for key in graph.of_edges if key != origin.options.wave],
    )
    if wanted == "none" or not len(graph.pairs):
        return None
    name, option = origin.name, origin.option
    choice = f"pass {option('weight', 'none')}, or an edge attribute as {option('weight')}"
    if wanted is not None:
        if found := [key for key in keys if str(key) == str(wanted)]:
            return found[0]
        if wanted == "weight" and graph.in_memory:  # NetworkX's own default, weights or none
            return None
        raise origin.error(f"it has no {shown(wanted)}; {choice}: {examples(keys, 12) or 'none'}")

    likely = ["weight"] if "weight" in keys else [keys[at] for at in weight_columns(keys)]
    numeric = [key for key in keys if _is_numeric(graph.of_edges[key])]
    if len(likely) == 1 and (likely[0] in (*numeric, "weight") or not graph.in_memory):
        return likely[0]
    if likely and not graph.in_memory:
        raise origin.error(f"{choice}: {examples(likely, 12)}")
    two_valued = [key for key in keys if len(set(map(str, graph.of_edges[key][:5000]))) == 2]
    doubtful = dict.fromkeys([*numeric, *(() if graph.in_memory else two_valued)])
    if unused := [key for key in doubtful if not is_called(key, _NOT_WEIGHTS)]:
        origin.doubt(f"{name} was read without weights, but has {examples(unused)}: {choice}")
    return None


def _is_numeric(values: Any) -> bool:
    first = next((value for value in values if value is not None), None)
    if isinstance(first, str):
        return is_number(first)
    return isinstance(first, Real) and not isinstance(first, bool)


def _weights(graph: AttributedGraph, key: Any, listing: Listing, origin: Origin) -> np.ndarray:
    values = graph.of_edges[key]
    if isinstance(values, np.ndarray):
        return values
    if bare := sum(value is None for value in values):
        origin.say(f"{counted(bare, 'edge')} without a weight: weight 1")
        values = [1 if value is None else value for value in values]
    are_numbers = graph.in_memory and all(issubclass(kind, Real) for kind in set(map(type, values)))
    if are_numbers and origin.options.ties is None:
        return without_codes(np.array(values, dtype=np.float64), origin)
    cells = [as_text(value) or "NA" for value in values]

    def place(text: str) -> str:
        # Parsers keep no positions, so look for the value among the edges.
        edges = re.search(r"\bedge\s*\[|<edge\b|$", graph.text)
        pattern = rf'(?:\b{re.escape(str(key))}[\s="+]+|<data[^>]*>\s*){re.escape(text)}'
        found = re.compile(pattern).search(graph.text, edges.start() if edges else 0)
        line = found and graph.text.count("\n", 0, found.end()) + 1
        pair = listing.pair_name(graph.pairs[cells.index(text)])
        return f"{origin.name}{f', line {line}' if line else ''}, edge {pair}"

    return weights_of_cells(cells, place, origin, listed=True)
