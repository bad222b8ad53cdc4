"""What the page shows of one partition: a level, or a wave."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from masked_symnmf.communities.results.census import Census, largest_of_rows
from masked_symnmf.network.answers import Answers
from masked_symnmf.network.mask import submatrix
from masked_symnmf.network.rows import entries, ranks, ranks_within
from masked_symnmf.view import positions, values

_TIES, _LABELS = 5, 3  # entries in the lists of each kind
_TABLE = 30, 15  # communities and labels set against each other
_MIXED = 15


@dataclass(frozen=True)
class ShownLevel:
    census: Census
    confidence: np.ndarray
    listed: np.ndarray  # the nodes on the page
    truth: pd.Categorical | None
    is_weighted: bool

    def of_nodes(self) -> dict[str, Any]:
        census, listed = self.census, self.listed
        return {
            "count": int(np.count_nonzero(census.sizes[:-1])),
            "community": census.labels[listed].tolist(),
            "confidence": values.shares(self.confidence[listed]),
            "inside": census.ties_inside[listed].astype(int).tolist(),
            "turn": central_turns(census)[listed].tolist(),
            "mixing": mixing(census),
            "againstLabels": None if self.truth is None else self._against_labels(),
        }

    def ties(self) -> list[Any]:
        """For each node: a community, the ties and the observed pairs with it, and their weight."""
        census = self.census
        weights = census.edges[self.listed] @ census.members
        kept = self._with_own(weights)
        nodes, groups = self.listed[kept.row], kept.col
        ties = entries(census.ties, nodes, groups)
        observed = census.observed.times_at(census.members, nodes, groups)
        weighed = [values.short(entries(weights, kept.row, groups))] if self.is_weighted else []
        counts = ties.astype(int), observed.astype(int)
        return values.by_row(kept, self._numbers[groups], *counts, *weighed)

    def votes(self, answers: Answers) -> list[Any]:
        """For each item: a group, and the yeses and the noes on the pairs with its members."""
        yeses, noes = (
            answers.summed(len(self.census.labels), answers.times * share)[self.listed]
            @ self.census.members
            for share in (answers.same, 1 - answers.same)
        )
        kept = self._with_own(yeses + 1e-6 * noes)
        counts = (entries(each, kept.row, kept.col).round(1) for each in (yeses, noes))
        return values.by_row(kept, self._numbers[kept.col], *counts)

    def communities(self, more: Mapping[str, np.ndarray]) -> dict[str, Any]:
        """Those with a listed node, and the largest, from the largest down. `more` has columns
        with a value for each group."""
        census = self.census
        by_size = np.argsort(-census.sizes, kind="stable")
        shown = np.isin(by_size, census.group[self.listed])
        shown[: positions.MAX_DISCS + 1] = True
        kept = by_size[shown & (census.sizes[by_size] > 0)]
        confidence = census.members.T @ self.confidence / np.maximum(census.sizes, 1)
        columns = census.of_groups() | {"number": self._numbers, "size": census.sizes}
        columns |= {"confidence": confidence.round(3), **more}
        if self.is_weighted:
            weight = census.members.T @ census.weight_inside / 2
            columns["meanWeight"] = values.short(weight / np.maximum(columns["edgesInside"], 1))
        shown_columns = {key: column[kept].tolist() for key, column in columns.items()}
        if self.truth is not None:
            commonest = largest_of_rows(self._label_counts[kept], _LABELS)
            shown_columns["labels"] = values.by_row(commonest, commonest.col, commonest.data)
        return shown_columns

    def in_discs(self, discs: positions.Discs) -> dict[str, Any]:
        census, listed = self.census, self.listed
        edges = submatrix(census.edges, listed)
        communities = np.bincount(discs.of_group[:-1], census.sizes[:-1] > 0, len(discs.radii))
        return values.points(discs.centres) | {
            "radius": discs.radii.round(1).tolist(),
            "size": np.bincount(discs.of_group[census.group]).tolist(),
            "communities": communities.astype(int).tolist(),
            "links": values.rows(*discs.links.coords, discs.links.data.astype(int)),
            "members": values.points(positions.inside_discs(edges, census.group[listed], discs)),
        }

    @cached_property
    def _numbers(self) -> np.ndarray:
        return np.r_[np.arange(self.census.count), -1]

    def _with_own(self, merits: sparse.csr_array) -> sparse.coo_array:
        """Listed nodes by groups, in order: each one's best, and its own whatever the merit."""
        best = largest_of_rows(merits, _TIES)
        placed = (self.census.labels[self.listed] >= 0)[:, None]
        own = self.census.members[self.listed].multiply(placed)
        places = sparse.csr_array(
            (_TIES + 1.0 - ranks_within(best.row, best.data), best.coords), best.shape
        )
        return largest_of_rows(places.maximum(own), _TIES + 1)

    @cached_property
    def _label_counts(self) -> sparse.csr_array:
        assert self.truth is not None
        census, codes = self.census, self.truth.codes
        places, shape = (census.group[codes >= 0], codes[codes >= 0]), len(self.truth.categories)
        return sparse.csr_array((np.ones(len(places[0]), int), places), (census.count + 1, shape))

    def _against_labels(self) -> dict[str, Any]:
        """The communities with the most labelled nodes, and their commonest labels; and the nodes
        in whose community another label is commoner than their own."""
        assert self.truth is not None
        counts, codes, group = self._label_counts, self.truth.codes, self.census.group
        totals = counts.sum(axis=1)
        rows = np.argsort(-totals, kind="stable")[: min(_TABLE[0], np.count_nonzero(totals))]
        in_rows = counts[rows].sum(axis=0)
        columns = np.argsort(-in_rows, kind="stable")[: min(_TABLE[1], np.count_nonzero(in_rows))]
        table = counts[rows][:, columns].toarray()
        diagonal = np.argsort(table.argmax(axis=0), kind="stable")
        is_rarer = (
            entries(counts, group, np.maximum(codes, 0)) < counts.max(axis=1).toarray()[group]
        )
        is_against = is_rarer & (codes >= 0) & (self.census.labels >= 0)
        return {
            "communities": self._numbers[rows].tolist(),
            "labels": columns[diagonal].tolist(),
            "counts": table[:, diagonal].tolist(),
            "others": (totals[rows] - table.sum(axis=1)).tolist(),
            "elsewhere": int(totals.sum() - totals[rows].sum()),
            "nodes": np.flatnonzero(is_against[self.listed]).tolist(),
            "total": int(is_against.sum()),
        }


def central_turns(census: Census) -> np.ndarray:
    """Each node's place in its community, from 0 for the most central."""
    order, turns = census.most_central(len(census.labels)), np.zeros(len(census.labels), int)
    groups = census.group[order]
    turns[order] = np.arange(len(order)) - np.searchsorted(groups, groups)
    return turns


def mixing(census: Census) -> dict[str, Any]:
    """Edges and observed pairs within and between the largest groups."""
    is_kept = (ranks(census.sizes[:-1]) < _MIXED) & (census.sizes[:-1] > 0)
    places = np.r_[np.where(is_kept, is_kept.cumsum() - 1, -1), -1]
    edges, observed = replace(census, labels=places[census.group]).between()
    return {
        "groups": np.flatnonzero(is_kept).tolist(),
        "edges": edges.astype(int).tolist(),
        "observed": observed.astype(int).tolist(),
    }
