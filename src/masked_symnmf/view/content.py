"""What the page's script shows, as plain values. A node goes by its place among those listed."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from masked_symnmf.communities.results.census import Census, largest_of_rows
from masked_symnmf.communities.results.grouping import Grouping
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.communities.results.tables import summary
from masked_symnmf.network.attributes import Description
from masked_symnmf.network.mask import observed_partners, submatrix
from masked_symnmf.network.rows import entries, pieces, ranks, ranks_within
from masked_symnmf.network.waves import Waves
from masked_symnmf.network.wording import counted
from masked_symnmf.view import course, positions, unknown, values
from masked_symnmf.view.level import ShownLevel, central_turns
from masked_symnmf.view.matrix import blocks, matrix_order

MAX_NODES = 20_000
MAX_EDGES, MAX_EDGES_DRAWN_WHOLE = 150_000, 25_000
MAX_NODES_TO_REFIT = 200_000
MAX_JUDGES = 2_000
MAX_WAVES, MAX_NODES_IN_WAVES = 50, 60_000  # the second counts a node once for each wave
_PARTNERS, _TO_CHECK, _DOUBTFUL, _QUESTIONS = 5, 20, 200, 100  # entries in the lists of each kind


class Content:
    """`values` is for the script. `left_out` says in words what is not among them."""

    def __init__(
        self, solution: Solution, truth: pd.Categorical | None, description: Description
    ) -> None:
        """`truth` has the user's label of each node."""
        self.solution, self.truth, self.description = solution, truth, description
        network, matrix = solution.network, solution.network.matrix
        self.answer = Census.of(matrix, solution.labels)
        self.edges, self.mask = self.answer.edges, matrix.mask
        self.rows = matrix_order(matrix, solution.levels)
        self.is_weighted = network.answers is None and len(np.unique(self.edges.data)) > 1
        self.left_out: list[str] = []

        self.observed = observed_partners(self.mask)
        partly = int(np.count_nonzero(self.observed < self.mask.n - 1))
        self.listed = self._choose_nodes()
        partners = unknown.likeliest_partners(solution, self.listed, _TO_CHECK)
        pairs = sparse.triu(partners, format="coo")
        best = np.lexsort((pairs.col, pairs.row, -pairs.data))[:_TO_CHECK]
        self.is_whole = self.mask.n <= min(positions.MAX_NODES_DRAWN_WHOLE, MAX_NODES)
        self.most_edges = MAX_EDGES_DRAWN_WHOLE if self.is_whole else MAX_EDGES
        is_of_ties = network.answers is None and network.waves is None
        self.moves = moves = self._moves() if partly and is_of_ties else None

        self.values = {
            "n": self.mask.n,
            "observed": self.mask.observed_fraction,
            "partlyObserved": partly,
            "chosen": solution.level,
            "whole": values.points(positions.as_a_whole(self.answer)) if self.is_whole else None,
            "isWeighted": self.is_weighted,
            "scoreMeans": solution.scores.meaning if pairs.nnz else None,
            "attributeWeight": solution.attribute_weight,
            "knownNames": {
                int(solution.labels[at]): values.name(label) for at, label in network.known.items()
            },
            "labelNames": None if truth is None else list(map(values.name, truth.categories)),
            "nodes": self._nodes(largest_of_rows(partners, _PARTNERS)),
            "edges": self._edges(self.edges, self.most_edges, ""),
            "levels": [self._level(place) for place in range(len(solution.levels))],
            "moves": moves and {"count": moves.communities, "byChance": moves.by_chance},
            "toCheck": values.rows(
                pairs.row[best], pairs.col[best], values.short(pairs.data[best])
            ),
            "judgments": self._judgments(solution) if isinstance(solution, Grouping) else None,
            "waves": self._waves(network.waves) if network.waves else None,
        }

    def _say(self, left_out: str) -> None:
        self.left_out += [left_out] * (left_out not in self.left_out)

    def _choose_nodes(self) -> np.ndarray:
        """All, or in turn the most central, bridging and doubtful of the largest communities."""
        if (n := self.mask.n) <= MAX_NODES:
            return np.arange(n)
        answer = self.answer
        merits = -central_turns(answer), answer.ties_outside, -self.solution.confidence
        turn = np.min([ranks_within(answer.group, merit) for merit in merits], axis=0)
        by_size = ranks(answer.sizes)[answer.group]
        turn[by_size >= positions.MAX_DISCS] += n
        self._say(
            f"Of the {n:,} nodes, {MAX_NODES:,} are drawn and can be searched for: the most "
            "central, bridging and doubtful of the largest communities. Lists of nodes and of "
            "unknown pairs hold only those, also when saved. Counts and densities are of all nodes."
        )
        return np.sort(np.lexsort((by_size, turn))[:MAX_NODES])

    def _nodes(self, best: sparse.coo_array) -> dict[str, Any]:
        listed, network = self.listed, self.solution.network
        return {
            "name": [values.name(network.names[node]) for node in listed],
            "degree": np.diff(self.edges.indptr)[listed].tolist(),
            "observed": self.observed[listed].tolist(),
            "piece": pieces(self.edges)[listed].tolist(),
            "known": [at for at, node in enumerate(listed.tolist()) if node in network.known],
            "label": None if self.truth is None else self.truth.codes[listed].tolist(),
            "partners": values.by_row(best, best.col, values.short(best.data)),
        }

    def _edges(self, every: sparse.csr_array, most: int, note: str) -> dict[str, Any]:
        """If they are too many, each node keeps its heaviest."""
        listed = submatrix(every, self.listed)
        edges = sparse.coo_array(listed)
        shuffle = np.random.default_rng(0).permutation(edges.nnz)  # so that no node is favoured
        row, column, weight = edges.row[shuffle], edges.col[shuffle], edges.data[shuffle]
        turn = sparse.csr_array((ranks_within(row, weight) + 1, (row, column)), edges.shape)
        upper = sparse.triu(turn.minimum(turn.T), format="coo")
        kept = np.sort(np.argsort(upper.data, kind="stable")[:most])
        if len(kept) < every.nnz // 2:
            note = note or f"Of the {every.nnz // 2:,} edges, {len(kept):,} can be drawn"
            self._say(f"{note}: the heaviest of each node. Counts and densities are of all edges.")
        source, target = upper.row[kept], upper.col[kept]
        weight = values.short(entries(listed, source, target)) if self.is_weighted else source[:0]
        return {"source": source.tolist(), "target": target.tolist(), "weight": weight.tolist()}

    def _level(self, place: int) -> dict[str, Any]:
        is_answer = place == self.solution.level
        level = self.solution if is_answer else self.solution.at_level(place)
        census = self.answer if is_answer else replace(self.answer, labels=level.labels)
        outlines = sorted(blocks(level.labels, self.rows), key=lambda block: -block[2])
        shown: dict[str, Any] = {"blocks": outlines[: positions.MAX_DISCS]}
        columns = {}
        if self.description.columns or self.description.words:
            table = summary(level, self.description, False)
            columns["attributes"] = np.full(census.count + 1, "", object)
            columns["attributes"][table["community"]] = table["attributes"]
        if level.has_stability:
            of_nodes, of_communities, counts = level.stability
            columns["stability"] = np.r_[of_communities.round(3), 0]
            shown |= {"stability": values.shares(of_nodes[self.listed]), "refits": counts.tolist()}
        if self.moves:
            to = self.moves.to if is_answer else self.moves.at_level(self.solution.labels, census)
            total = int(np.count_nonzero(to != unknown.STAYS))
            shown["moves"] = {"to": to[self.listed].tolist(), "total": total}
        return shown | self._partition(census, level.confidence, columns)

    def _partition(
        self, census: Census, confidence: np.ndarray, columns: dict[str, np.ndarray]
    ) -> dict[str, Any]:
        level = ShownLevel(census, confidence, self.listed, self.truth, self.is_weighted)
        answers, shown = self.solution.network.answers, level.of_nodes()
        shown["ties"] = level.ties() if answers is None else level.votes(answers)
        if not self.is_whole:
            discs = positions.discs(census, self.listed)
            shown["discs"], columns = level.in_discs(discs), columns | {"disc": discs.of_group}
            if shown["count"] > positions.MAX_DISCS:
                self._say(
                    f"Past the {positions.MAX_DISCS} largest, a level's communities share one disc."
                )
        return shown | {"communities": level.communities(columns)}

    def _waves(self, waves: Waves) -> dict[str, Any] | None:
        """Each is like a level, with edges of its own."""
        if (count := len(waves.names)) == 1:
            return None
        room = np.clip(MAX_NODES_IN_WAVES // len(self.listed), 2, min(MAX_WAVES, count))
        places = np.linspace(0, count - 1, room).round().astype(int)
        if room < count:
            self._say(
                f"Of the {count:,} waves, {room} are shown, evenly spaced, and the flows are "
                "between those. The list of moves is of all waves."
            )
        (labels, confidence), listed, levels = self.solution.courses, self.listed, []
        most = min(self.most_edges, MAX_EDGES // room)
        for wave in places:
            matrix, present = waves.matrices[wave], waves.present[wave]
            census = Census.of(matrix, labels[wave])
            columns = {"present": (census.members.T @ present).astype(int)}
            own = {
                "edges": self._edges(census.edges, most, f"A wave can have {most:,} edges drawn"),
                "degree": np.diff(census.edges.indptr)[listed].tolist(),
                "observed": observed_partners(matrix.mask)[listed].tolist(),
                "present": present[listed].astype(int).tolist(),
            }
            levels.append(own | self._partition(census, confidence[wave], columns))
        return course.moves(self.solution, listed, places) | {
            "names": [values.name(waves.names[wave]) for wave in places],
            "levels": levels,
            "flows": course.flows(labels[places], waves.present[places]),
        }

    def _moves(self) -> unknown.Moves | None:
        if self.mask.n <= MAX_NODES_TO_REFIT:
            return unknown.moves_without_mask(self.solution)
        self._say(
            "Which nodes would move if unknown pairs were read as non-edges takes two more "
            f"fits, and is not worked out past {counted(MAX_NODES_TO_REFIT, 'node')}."
        )
        return None

    def _judgments(self, grouping: Grouping) -> dict[str, Any]:
        answers, judges = grouping.answers, grouping.judges()
        if len(judges["judge"]) > MAX_JUDGES:
            self._say(f"Only the {MAX_JUDGES:,} judges with the most answers are listed.")
        is_listed = ranks(np.asarray(judges["answers"])) < MAX_JUDGES
        rates = (np.round(judges[key], 3) for key in ("right_on_same", "right_on_different"))
        of_judges = _judges(judges["judge"]), np.asarray(judges["answers"]), *rates
        pairs, doubtful = grouping.doubtful_answers(_DOUBTFUL)
        answer, probability = doubtful["answer"], doubtful["same_probability"]
        of_answers = answer.round(3), _judges(doubtful["judge"]), probability.round(3)
        is_contradicted = abs(answer - probability) > 0.5
        questions, gains = grouping.next_pairs(_QUESTIONS, None)
        totals = (
            answers.summed(self.mask.n, answers.times * share).sum(axis=1)[self.listed].round(1)
            for share in (answers.same, 1 - answers.same)
        )
        return {
            "totals": values.rows(*totals),
            "hasRatings": bool(np.any((answers.same % 1 > 0) & (answers.times == 1))),
            "judges": values.rows(*(column[is_listed] for column in of_judges)),
            "doubtful": values.rows(
                *(column[is_contradicted] for column in (*self._ends(pairs), *of_answers))
            ),
            "questions": values.rows(*self._ends(questions), values.short(gains)),
        }

    def _ends(self, pairs: np.ndarray) -> np.ndarray:
        """Two rows. A node that is not listed goes by its name."""
        place = {node: at for at, node in enumerate(self.listed.tolist())}
        names = self.solution.network.names
        ends = [place.get(node, values.name(names[node])) for node in pairs.ravel().tolist()]
        return np.array(ends, object).reshape(-1, 2).T


def _judges(judges: Any) -> np.ndarray:
    return np.array([None if judge is None else values.name(judge) for judge in judges], object)
