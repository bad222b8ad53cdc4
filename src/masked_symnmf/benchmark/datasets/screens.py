"""Protein screens: a bait pulls down its prey, and two proteins that were never baits were never
tested together. The classes are complexes from CORUM.
"""

from collections import Counter
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy import sparse

from masked_symnmf.benchmark.dataset import Dataset
from masked_symnmf.benchmark.datasets._building import build
from masked_symnmf.benchmark.datasets._source import File, Size, Source, on_github

_HOST = on_github("czbiohub-sf/2021-opencell-figures", "e0bedae07e6c1870f54c501bfa9a9120c8c38e09")
_CORUM = _HOST(
    "protein-screens/processed_human_corum.csv",
    "data/external",
    "149a1591e1e85278160a5d1290eb652ad76c8fcef58cbf58ed3b9108d9a48628",
)
_SAME_COMPLEX = 0.5  # Jaccard index
_LEAST_MEMBERS = 5
_LEAST_IN_WHOLE = 3


def _read(screen: Path, corum: Path, whole: bool = False) -> Dataset:
    """The screen's core: its proteins that are in one complex alone, with enough others.

    The `whole` screen has the other proteins too, without a class, and the complexes as listed.
    """
    import pandas as pd

    pulled = pd.read_csv(screen, usecols=["target", "prey"])[["target", "prey"]].dropna()
    pulled = pulled.map(lambda genes: genes.partition(";")[0])
    table, seen = pd.read_csv(corum), set(pulled.to_numpy().flat)
    listed = table["gene_names"].str.strip().groupby(table["complex"]).agg(set).tolist()
    complexes = _distinct(listed)

    times = Counter(gene for genes in complexes for gene in genes)
    alone = {gene for gene in seen if times[gene] == 1}
    cores = [core for genes in complexes if len(core := genes & alone) >= _LEAST_MEMBERS]
    complex_of = {gene: min(core) for core in cores for gene in core}
    names = sorted(seen if whole else complex_of)
    position = {gene: index for index, gene in enumerate(names)}
    ends = pulled.map(lambda gene: position.get(gene, -1)).to_numpy()
    baits = np.setdiff1d(ends[:, 0], [-1])  # also those with no prey inside the core
    edges, classes = ends[(ends >= 0).all(axis=1)], [complex_of.get(gene, "") for gene in names]
    dataset = build(classes, edges, unlabelled="", names=names, surveyed=baits)
    if not whole:
        return dataset
    known = [genes for genes in listed if len(genes & seen) >= _LEAST_IN_WHOLE]
    members = np.column_stack([np.isin(dataset.names, list(genes)) for genes in known])
    return dataset._replace(complexes=sparse.csr_array(members.astype(float)))


def _distinct(complexes: list[set[str]]) -> list[set[str]]:
    """With those that mostly overlap merged, and then without those that lie inside another."""
    from scipy.cluster.hierarchy import DisjointSet

    alike = DisjointSet(range(len(complexes)))
    for (i, first), (j, second) in combinations(enumerate(complexes), 2):
        if not first.isdisjoint(second) and len(first & second) >= _SAME_COMPLEX * len(
            first | second
        ):
            alike.merge(i, j)
    merged = [set().union(*(complexes[i] for i in group)) for group in alike.subsets()]
    return [genes for genes in merged if not any(genes < other for other in merged)]


def _source(size: Size, credit: str, screen: File) -> Source:
    licence = "host: CZ Biohub licence, non-commercial"
    return Source(
        _read, size, f"{credit}; classes from CORUM", (screen, _CORUM), licence, "screens"
    )


SOURCES = {
    "opencell": _source(
        Size(460, 926, 46),
        "Cho et al., Science 2022",
        _HOST(
            "protein-screens/opencell.csv",
            "data/ppi_analysis/precision_recall",
            "e6891aab3fbf84a1b150cd5a1999b487befc3dd942e5943ca97c3f44966ab9eb",
        ),
    ),
    "hein": _source(
        Size(496, 696, 47),
        "Hein et al., 2015",
        _HOST(
            "protein-screens/Hein_2015.csv",
            "data/external",
            "267bf1c81ed779fe780ccd60f8fe23d61b93941514b77081809c8e44da714c95",
        ),
    ),
    "bioplex": _source(
        Size(685, 2210, 68),
        "Huttlin et al., 2021",
        _HOST(
            "protein-screens/bioplex_3.0.csv",
            "data/external",
            "d4b08622f452497e4d36eec95ba57b797130f65a3952975fe20414c0edbc0ff9",
        ),
    ),
}
SOURCES["opencell-whole"] = SOURCES["opencell"]._replace(
    read=partial(_read, whole=True), size=Size(5181, 28479, 46), items="opencell"
)
