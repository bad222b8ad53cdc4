"""What the page's script shows, as plain values. A node goes by its place among those listed."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from masked_symnmf.communities.results.census import Census, largest_of_rows
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.mask import observed_partners, submatrix
from masked_symnmf.network.rows import entries, pieces, ranks, ranks_within
from masked_symnmf.network.wording import counted
from masked_symnmf.view import positions, unknown
from masked_symnmf.view.matrix import blocks, matrix_order

MAX_NODES = 20_000
MAX_EDGES, MAX_EDGES_DRAWN_WHOLE = 150_000, 25_000
MAX_NODES_TO_REFIT = 200_000
_MAX_NAME = 100  # characters
_TIES, _PARTNERS, _TO_CHECK, _LABELS = 5, 5, 20, 3  # entries in the lists of each kind
_TABLE = 30, 15  # communities and labels set against each other


class Content:
    """`values` is for the script. `left_out` says in words what is not among them."""

    def __init__(self, solution: Solution, truth: pd.Categorical | None) -> None:
        """`truth` has the user's label of each node."""
        self.solution, self.truth, matrix = solution, truth, solution.network.matrix
        self.edges, self.mask = matrix.without_loops(), matrix.mask
        self.rows = matrix_order(matrix, solution.levels)
        self.is_weighted = len(np.unique(self.edges.data)) > 1
        self.left_out: list[str] = []

        labels, known = solution.labels, solution.network.known
        answer = Census(self.edges, Counts.of(self.mask), labels)
        self.observed = observed_partners(self.mask)
        partly = int(np.count_nonzero(self.observed < self.mask.n - 1))
        self.listed = self._choose_nodes(answer)
        partners = unknown.likeliest_partners(solution, self.listed, _TO_CHECK)
        pairs = sparse.triu(partners, format="coo")
        best = np.lexsort((pairs.col, pairs.row, -pairs.data))[:_TO_CHECK]
        self.listed_edges = submatrix(self.edges, self.listed)
        is_whole = self.mask.n <= min(positions.MAX_NODES_DRAWN_WHOLE, MAX_NODES)
        self.whole = positions.as_a_whole(answer) if is_whole else None

        self.values = {
            "n": self.mask.n,
            "observed": self.mask.observed_fraction,
            "partlyObserved": partly,
            "chosen": solution.level,
            "whole": None if self.whole is None else _points(self.whole),
            "isWeighted": self.is_weighted,
            "scoreMeans": solution.scores.meaning if pairs.nnz else None,
            "attributeWeight": solution.attribute_weight,
            "knownNames": {int(labels[at]): _name(label) for at, label in known.items()},
            "labelNames": None if truth is None else list(map(_name, truth.categories)),
            "nodes": self._nodes(largest_of_rows(partners, _PARTNERS)),
            "edges": self._edges(MAX_EDGES_DRAWN_WHOLE if is_whole else MAX_EDGES),
            "levels": [self._level(at, answer) for at in range(len(solution.levels))],
            "moves": self._moves() if partly and solution.network.answers is None else None,
            "toCheck": _columns(pairs.row[best], pairs.col[best], _short(pairs.data[best])),
        }

    def _choose_nodes(self, answer: Census) -> np.ndarray:
        """All, or in turn the most central, bridging and doubtful of the largest communities."""
        if (n := self.mask.n) <= MAX_NODES:
            return np.arange(n)
        merits = answer.ties_inside, answer.ties_outside, -self.solution.confidence
        turn = np.min([ranks_within(answer.group, merit) for merit in merits], axis=0)
        by_size = ranks(answer.sizes)[answer.group]
        turn[by_size >= positions.MAX_DISCS] += n
        self.left_out.append(
            f"Of the {n:,} nodes, {MAX_NODES:,} are drawn and can be searched for: the most "
            "central, bridging and doubtful of the largest communities. Lists of members and of "
            "unknown pairs hold only those. Counts and densities are of all nodes."
        )
        return np.sort(np.lexsort((by_size, turn))[:MAX_NODES])

    def _nodes(self, best: sparse.coo_array) -> dict[str, Any]:
        listed, names = self.listed, self.solution.network.names
        return {
            "name": [_name(names[node]) for node in listed],
            "degree": np.diff(self.edges.indptr)[listed].tolist(),
            "observed": self.observed[listed].tolist(),
            "piece": pieces(self.edges)[listed].tolist(),
            "known": [
                at for at, node in enumerate(listed.tolist()) if node in self.solution.network.known
            ],
            "label": None if self.truth is None else self.truth.codes[listed].tolist(),
            "partners": _by_row(best, best.col, _short(best.data)),
        }

    def _edges(self, most: int) -> dict[str, Any]:
        """If they are too many, each node keeps its heaviest."""
        edges = sparse.coo_array(self.listed_edges)
        shuffle = np.random.default_rng(0).permutation(edges.nnz)  # so that no node is favoured
        row, column, weight = edges.row[shuffle], edges.col[shuffle], edges.data[shuffle]
        turn = sparse.csr_array((ranks_within(row, weight) + 1, (row, column)), edges.shape)
        upper = sparse.triu(turn.minimum(turn.T), format="coo")
        kept = np.sort(np.argsort(upper.data, kind="stable")[:most])
        if len(kept) < self.edges.nnz // 2:
            self.left_out.append(
                f"Of the {self.edges.nnz // 2:,} edges, {len(kept):,} can be drawn: the heaviest "
                "of each node. Counts and densities are of all edges."
            )
        source, target = upper.row[kept], upper.col[kept]
        weight = (
            _short(entries(self.listed_edges, source, target)) if self.is_weighted else source[:0]
        )
        return {"source": source.tolist(), "target": target.tolist(), "weight": weight.tolist()}

    def _level(self, place: int, answer: Census) -> dict[str, Any]:
        level, listed = self.solution.at_level(place), self.listed
        census = answer if place == self.solution.level else replace(answer, labels=level.labels)
        weights = largest_of_rows(self.edges[listed] @ census.members, _TIES)
        nodes, groups = listed[weights.row], weights.col
        ties = (
            entries(census.ties, nodes, groups),
            census.observed.times_at(census.members, nodes, groups),
        )
        weighed = [_short(weights.data)] if self.is_weighted else []
        number = np.r_[np.arange(census.count), -1]
        discs = positions.discs(census, listed) if self.whole is None else None
        outlines = sorted(blocks(level.labels, self.rows), key=lambda block: -block[2])
        return {
            "count": int(np.count_nonzero(census.sizes[:-1])),
            "community": level.labels[listed].tolist(),
            "confidence": level.confidence[listed].astype(float).round(3).tolist(),
            "inside": census.ties_inside[listed].astype(int).tolist(),
            "ties": _by_row(weights, number[groups], *(n.astype(int) for n in ties), *weighed),
            "communities": self._communities(census, level, number, discs),
            "discs": None if discs is None else self._discs(census, discs),
            "blocks": outlines[: positions.MAX_DISCS],
            "againstLabels": None if self.truth is None else self._against_labels(census, number),
        }

    def _communities(
        self, census: Census, level: Solution, number: np.ndarray, discs: positions.Discs | None
    ) -> dict[str, Any]:
        """Those with a listed node, and the largest, from the largest down."""
        by_size = np.argsort(-census.sizes, kind="stable")
        shown = np.isin(by_size, census.group[self.listed])
        shown[: positions.MAX_DISCS + 1] = True
        kept = by_size[shown & (census.sizes[by_size] > 0)]
        confidence = census.members.T @ level.confidence / np.maximum(census.sizes, 1)
        columns = census.of_groups() | {"number": number, "size": census.sizes}
        columns |= {"confidence": confidence.round(3)} | ({"disc": discs.of_group} if discs else {})
        values = {key: column[kept].tolist() for key, column in columns.items()}
        if self.truth is not None:
            commonest = largest_of_rows(self._label_counts(census)[kept], _LABELS)
            values["labels"] = _by_row(commonest, commonest.col, commonest.data)
        return values

    def _discs(self, census: Census, discs: positions.Discs) -> dict[str, Any]:
        disc_of_node = discs.of_group[census.group]
        members = positions.inside_discs(self.listed_edges, disc_of_node[self.listed], discs)
        note = f"Past the {positions.MAX_DISCS} largest, a level's communities share one disc."
        if np.count_nonzero(census.sizes[:-1]) > positions.MAX_DISCS and note not in self.left_out:
            self.left_out.append(note)
        communities = np.bincount(discs.of_group[:-1], census.sizes[:-1] > 0, len(discs.radii))
        return _points(discs.centres) | {
            "radius": discs.radii.round(1).tolist(),
            "size": np.bincount(disc_of_node).tolist(),
            "communities": communities.astype(int).tolist(),
            "links": _columns(*discs.links.coords, discs.links.data.astype(int)),
            "members": _points(members),
        }

    def _label_counts(self, census: Census) -> sparse.csr_array:
        assert self.truth is not None
        codes = self.truth.codes
        places, shape = (census.group[codes >= 0], codes[codes >= 0]), len(self.truth.categories)
        return sparse.csr_array((np.ones(len(places[0]), int), places), (census.count + 1, shape))

    def _against_labels(self, census: Census, number: np.ndarray) -> dict[str, Any]:
        """The communities with the most labelled nodes, and their commonest labels."""
        counts = self._label_counts(census)
        totals = counts.sum(axis=1)
        rows = np.argsort(-totals, kind="stable")[: min(_TABLE[0], np.count_nonzero(totals))]
        in_rows = counts[rows].sum(axis=0)
        columns = np.argsort(-in_rows, kind="stable")[: min(_TABLE[1], np.count_nonzero(in_rows))]
        table = counts[rows][:, columns].toarray()
        diagonal = np.argsort(table.argmax(axis=0), kind="stable")
        return {
            "communities": number[rows].tolist(),
            "labels": columns[diagonal].tolist(),
            "counts": table[:, diagonal].tolist(),
            "others": (totals[rows] - table.sum(axis=1)).tolist(),
            "elsewhere": int(totals.sum() - totals[rows].sum()),
        }

    def _moves(self) -> dict[str, Any] | None:
        if self.mask.n > MAX_NODES_TO_REFIT:
            self.left_out.append(
                "Which nodes would move if unknown pairs were read as non-edges takes two more "
                f"fits, and is not worked out past {counted(MAX_NODES_TO_REFIT, 'node')}."
            )
            return None
        moves = unknown.moves_without_mask(self.solution)
        return {
            "to": moves.to[self.listed].tolist(),
            "total": int(np.count_nonzero(moves.to != unknown.STAYS)),
            "count": moves.communities,
            "byChance": moves.by_chance,
        }


def _name(name: Any) -> str:
    text = str(name)
    return text if len(text) <= _MAX_NAME else f"{text[: _MAX_NAME - 1]}…"


def _short(values: np.ndarray) -> np.ndarray:
    return np.array([float(f"{value:.3g}") for value in values.tolist()])


def _points(points: np.ndarray) -> dict[str, Any]:
    return dict(zip("xy", points.T.round(1).tolist(), strict=True))


def _columns(*columns: np.ndarray) -> list[tuple[Any, ...]]:
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _by_row(matrix: sparse.coo_array, *columns: np.ndarray) -> list[list[tuple[Any, ...]]]:
    """For each row of the matrix, a list with these values for each of its entries."""
    rows: list[list[tuple[Any, ...]]] = [[] for _ in range(matrix.shape[0])]
    for row, values in zip(matrix.row.tolist(), _columns(*columns), strict=True):
        rows[row].append(values)
    return rows
