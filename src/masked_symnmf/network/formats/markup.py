"""GML and GraphML, parsed by NetworkX."""

import re
import warnings
from collections import Counter
from typing import Any

import numpy as np

from masked_symnmf.errors import InputError
from masked_symnmf.network.formats import limits
from masked_symnmf.network.formats.cells import clean, is_missing, parse_weights
from masked_symnmf.network.formats.options import ReadOptions
from masked_symnmf.network.listing import Listing
from masked_symnmf.network.vocabulary import weight_columns
from masked_symnmf.network.wording import counted, examples, shown

_GML = re.compile(rb'(?m)^(?:\s*\w+\s+"[^"\n]*")?\s*graph\s*\[')
_XML = re.compile(rb"\s*<(?:\?xml|!--|!DOCTYPE|graphml)", re.IGNORECASE)
_GML_NUMBER = re.compile(r'"[^"]*"|(\blabel\s+|\s(?=[+-]?\d+[eE]))([+-]?[\d.]+(?:[eE][+-]?\d+)?)')
_KEY_TYPE = re.compile(r"""(attr\.type\s*=\s*)(["'])\w*\2""")


def is_markup(data: bytes) -> bool:
    return bool(_XML.match(data) or _GML.search(data[:10_000]))


class GraphFile:
    def __init__(self, file: str, data: bytes) -> None:
        limits.check_limit(file, len(data), limits.MAX_MARKUP_BYTES, "bytes")
        self.file, self._text = file, data.decode()
        self.kind = "GraphML" if _XML.match(data) else "GML"
        if self.kind == "GraphML" and "<!ENTITY" in self._text:
            raise InputError(f"{file} defines XML entities, which can expand without limit")
        try:
            with warnings.catch_warnings(action="ignore"):  # about ports and untyped keys
                self._graph = self._graphml() if self.kind == "GraphML" else self._gml()
        except MemoryError:
            raise
        except Exception as error:  # NetworkX lets through whatever its parsers raise
            raise InputError(f"{file} is not valid {self.kind}: {str(error)[:200]}") from error
        self.named_by, self.names = self._node_names()

    def listing(self, options: ReadOptions) -> Listing:
        position = {node: at for at, node in enumerate(self._graph)}
        edges = list(self._graph.edges(data=True))
        pairs = np.array([(position[u], position[v]) for u, v, _ in edges], dtype=np.int32)
        listing = Listing(list(self.names), pairs.reshape(-1, 2))
        defaults = self._graph.graph.get("edge_default", {})
        keys = sorted({key for *_, data in edges for key in data} | set(defaults))
        key = self._weight_key(keys, options.weight)
        listing.notes.append(
            f"read {self.file} as {'directed ' * self._graph.is_directed()}{self.kind}: nodes "
            f"named by their {self.named_by}, {f'weights in {shown(key)}' if key else 'no weights'}"
        )
        if key:
            texts = [clean(str(data.get(key, defaults.get(key, 1)))) for *_, data in edges]
            distinct = list(dict.fromkeys(texts))

            def place(at: int) -> str:
                pair = listing.pair_name(pairs[texts.index(distinct[at])])
                return f"{self.file}{self._line_of(key, distinct[at])}, edge {pair}"

            values = parse_weights(distinct, place, options.decimal)
            weight_of = dict(zip(distinct, values, strict=True))
            listing.weights = np.array([weight_of[text] for text in texts])
            if key not in defaults and (bare := sum(key not in data for *_, data in edges)):
                listing.notes.append(f"{counted(bare, 'edge')} without a weight: weight 1")
        return listing

    def node_values(self, attribute: str | None) -> dict[str, str | None]:
        nodes = [data for _, data in self._graph.nodes(data=True)]
        keys = sorted({key for data in nodes for key in data} - {self.named_by})
        if attribute is None and len(keys) == 1:
            attribute = keys[0]
        if attribute not in keys:
            raise InputError(
                f"{self.file}: name a node attribute with --group-column or --label-column; "
                f"it has {examples(keys, 12) or 'none'}"
            )
        default = self._graph.graph.get("node_default", {}).get(attribute, "")
        texts = (clean(str(data.get(attribute, default))) for data in nodes)
        return {
            name: None if is_missing(text) else text
            for name, text in zip(self.names, texts, strict=True)
        }

    def _gml(self) -> Any:
        import networkx

        # Files repeat edges without saying so, and NetworkX refuses that in a plain graph.
        text = re.sub(r"(?m)^[ \t]*multigraph\s+0", "", self._text)
        text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
        # It also takes 1e-05 for 1, and would drop the zeros of the label 007.
        text = _GML_NUMBER.sub(
            lambda found: found[0] if not found[1] else f'{found[1]}"{found[2]}"', text
        )
        return networkx.parse_gml(text.split("\n"), label=None)

    def _graphml(self) -> Any:
        import networkx

        if "<graphml" not in self._text:
            raise ValueError("it is XML of another kind")
        # As text, a bad weight reaches our own check, which can say where it is.
        text = _KEY_TYPE.sub(r'\1"string"', self._text).lstrip()
        text = re.sub(
            r"<graphml(?![^>]*\sxmlns=)",
            '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"',
            text,
        )
        text = re.sub(r"(<data\s+key=[^>]*?)(?:/>|></data>)", r"\1> </data>", text)
        text = re.sub(r"""(<edge\b[^>]*?\s)id\s*=\s*(["']).*?\2""", r"\1", text)  # may repeat
        return networkx.parse_graphml(text, force_multigraph=True)

    def _node_names(self) -> tuple[str, list[str]]:
        """GML ids are mere numbers, and so are the n0, n1, ... that igraph writes to GraphML."""
        ids = [clean(str(node)) for node in self._graph]
        if self.kind == "GML" or ids == [f"n{at}" for at in range(len(ids))]:
            for key in ("label", "name") if self.kind == "GML" else ("name",):
                names = [clean(str(name)) for _, name in self._graph.nodes(data=key, default="")]
                if all(names) and len(set(names)) == len(names):
                    return key, names
        if bad := [name for name, count in Counter(ids).items() if count > 1 or not name]:
            raise InputError(f"{self.file}: the node id {shown(bad[0])} is blank or comes twice")
        return "id", ids

    def _weight_key(self, keys: list[str], wanted: str | int | None) -> str | None:
        if wanted == "none":
            return None
        likely = [keys[at] for at in weight_columns(keys, ())] if wanted is None else [str(wanted)]
        if len(likely) > 1 or not set(likely) <= set(keys):
            raise InputError(
                f"{self.file}: pass --weight none, or --weight with one of its edge attributes: "
                f"{examples(keys, 12) or 'it has none'}"
            )
        return likely[0] if likely else None

    def _line_of(self, key: str, value: str) -> str:
        """NetworkX keeps no positions, so look for the value among the edges."""
        before = rf'\b{re.escape(key)}\s+"?\+?' if self.kind == "GML" else r"<data[^>]*>\s*"
        start = re.search(r"\bedge\s*\[|<edge\b", self._text)
        pattern = re.compile(before + re.escape(value.removesuffix(".0")), re.IGNORECASE)
        found = pattern.search(self._text, start.start() if start else 0)
        return f", line {self._text.count(chr(10), 0, found.end()) + 1}" if found else ""
