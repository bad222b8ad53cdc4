"""A network and its classes from files that `detect` can read."""

from pathlib import Path
from typing import Any

import numpy as np

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.judgments import one_by_one, with_answers
from masked_symnmf.errors import InputError


def read_files(
    edges: str | Path,
    labels: str | Path,
    label_column: str | int | None = None,
    loops: bool = False,
    attributes: str | Path | None = None,
    **options: Any,
) -> Dataset:
    """`options` are the keys of a network in a config.

    A labelled node in no edge is an isolated node. Where only listed pairs were observed, nothing
    is known of such a node, and it is left out.
    """
    from masked_symnmf.io.read import read_labels, read_network  # planning must not wait
    from masked_symnmf.io.side import SideInput

    options |= {"caller": "config", "unknown_pairs": options.pop("unknown", None)}
    found = read_network(edges, loops=loops, side=SideInput(attributes), **options)
    classes = read_labels(labels, found.names, found.aliases, label_column, **options)[0]
    if attributes and Path(attributes).samefile(labels):
        columns = options.get("attribute_columns") or [label_column]
        read = (read_labels(labels, found.names, found.aliases, c, **options)[0] for c in columns)
        if classes in read:
            raise InputError(
                f"the attributes in {attributes} would hold the labels too, and flatter the "
                "scores: name the other columns with attribute_columns"
            )
    if classes.keys() - found.names and options.get("unlisted") != "unknown" and not found.answers:
        options["nodes"] = [*dict.fromkeys([*found.names, *classes])]
        found = read_network(edges, loops=loops, side=SideInput(attributes), **options)
    used = sorted({classes[name] for name in found.names if name in classes})
    number: dict[str | None, int] = {label: index for index, label in enumerate(used)}
    numbered = np.array([number.get(classes.get(name), -1) for name in found.names])
    adjacency, mask = found.matrix
    dataset = Dataset(adjacency, numbered, mask, np.array(found.names, dtype=str))
    if found.attributes:
        dataset = dataset._replace(
            attributes=found.attributes.counts, measures=found.attributes.numbers
        )
    if found.waves:
        return dataset.with_waves(found.waves)
    return with_answers(dataset, one_by_one(found.answers)) if found.answers else dataset
