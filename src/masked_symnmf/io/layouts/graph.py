"""From a graph to its pairs: which attribute names the nodes, and which holds the weights."""

from collections import Counter
from numbers import Real
from typing import Any

import numpy as np

from masked_symnmf.io.cells import as_text, is_number
from masked_symnmf.io.content import AttributedGraph
from masked_symnmf.io.listing import Listing
from masked_symnmf.io.source import Source
from masked_symnmf.io.vocabulary import NOT_WEIGHT_WORDS, is_called, weight_columns
from masked_symnmf.io.weights import read_weights, without_codes
from masked_symnmf.network.wording import counted, examples, shown

_NOT_WEIGHTS = NOT_WEIGHT_WORDS | {"suid", "selected", "label", "name"}


def graph_listing(graph: AttributedGraph, source: Source) -> Listing:
    named_by, names = _names(graph, source)
    key = _weight_key(graph, source)
    listing = Listing(names, graph.pairs)
    source.say(
        f"read {source.name} as {graph.description}{', directed' * graph.directed}: nodes named "
        f"by their {named_by}, {'no weights' if key is None else f'weights in {shown(key)}'}"
    )
    if key is not None:
        listing.weights = _weights(graph, key, listing, source)
    if named_by != "id":
        aliases = dict(zip(map(as_text, graph.ids), names, strict=True))
        listing.aliases = aliases if aliases.keys().isdisjoint(names) else {}
    if not graph.in_memory:
        listing.attributes = {
            k: dict(zip(names, v, strict=True)) for k, v in graph.of_nodes.items()
        }
    if source.options.sources_surveyed and graph.directed:
        listing.respondents = listing.sources()
    return listing


def _names(graph: AttributedGraph, source: Source) -> tuple[str, list[Any]]:
    named_by, names = graph.naming()
    if not names:
        raise source.error("the graph has no nodes")
    if bad := [name for name, count in Counter(names).items() if count > 1 or name == ""]:
        raise source.error(f"the node id {shown(bad[0])} is blank or comes twice")
    if named_by == "id" and (unfit := [key for key in graph.name_keys if key in graph.of_nodes]):
        source.doubt(
            f"the nodes of {source.name} keep their ids, since not each has a {unfit[0]} of its own"
        )
    return named_by, names


def _weight_key(graph: AttributedGraph, source: Source) -> Any:
    wanted, keys = source.options.weight, list(graph.of_edges)
    if wanted == "none" or not len(graph.pairs):
        return None
    option = source.option
    choice = f"pass {option('weight', 'none')}, or an edge attribute as {option('weight')}"
    if wanted is not None:
        if found := [key for key in keys if str(key) == str(wanted)]:
            return found[0]
        if wanted == "weight" and graph.in_memory:  # NetworkX's own default, weights or none
            return None
        raise source.error(
            f"it has no {shown(wanted)}; {choice}: {examples(keys, 12) or 'it has none'}"
        )

    likely = ["weight"] if "weight" in keys else [keys[at] for at in weight_columns(keys)]
    numeric = [key for key in keys if _is_numeric(graph.of_edges[key])]
    if len(likely) == 1 and (likely[0] in (*numeric, "weight") or not graph.in_memory):
        return likely[0]
    if likely and not graph.in_memory:
        raise source.error(f"{choice}: {examples(likely, 12)}")
    if unused := [key for key in numeric if not is_called(key, _NOT_WEIGHTS)]:
        source.doubt(
            f"{source.name} was read without weights, but has {examples(unused)}: {choice}"
        )
    return None


def _is_numeric(values: Any) -> bool:
    first = next((value for value in values if value is not None), None)
    if isinstance(first, str):
        return is_number(first)
    return isinstance(first, Real) and not isinstance(first, bool)


def _weights(graph: AttributedGraph, key: Any, listing: Listing, source: Source) -> np.ndarray:
    values = graph.of_edges[key]
    if isinstance(values, np.ndarray):
        return values
    if bare := sum(value is None for value in values):
        source.say(f"{counted(bare, 'edge')} without a weight: weight 1")
        values = [1 if value is None else value for value in values]
    if (
        graph.in_memory
        and source.options.ties is None
        and all(issubclass(kind, Real) for kind in set(map(type, values)))
    ):
        return without_codes(np.array(values, dtype=np.float64), source)

    texts: dict[str, int] = {}
    codes = [texts.setdefault(as_text(value) or "NA", len(texts)) for value in values]

    def place(text: str) -> str:
        line = graph.line_of and graph.line_of(key, text)
        pair = listing.pair_name(graph.pairs[codes.index(texts[text])])
        return f"{source.name}{f', line {line}' if line else ''}, edge {pair}"

    return read_weights(list(texts), place, source)[codes]
