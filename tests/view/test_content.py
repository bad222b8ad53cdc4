"""Every number on the page, against a count on dense arrays."""

from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from communities_cases import FORMS, groups_of_groups, masks, planted, symmetric
from page_data import page_data
from scipy import sparse
from scipy.spatial.distance import pdist

from masked_symnmf import Mask, find_communities
from masked_symnmf.communities.results.census import Census
from masked_symnmf.communities.results.stability import NEW, STAYS
from masked_symnmf.network.counts import Counts
from masked_symnmf.network.observed import MaskedMatrix
from masked_symnmf.view import content, course, positions, unknown
from masked_symnmf.view.level import ShownLevel

EXAMPLES = Path(__file__).parents[2] / "examples"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def page_of(tmp_path):
    def write(found, **options):
        found.to_html(tmp_path / "page.html", **options)
        return page_data(tmp_path / "page.html")

    return write


def weighted(form):
    X, truth = planted([25, 20, 15], 0.6, 0.06)
    X *= 1 + np.add.outer(np.arange(60), np.arange(60)) % 3
    X[7] = X[:, 7] = 0
    X[3, 3] = 5
    mask = masks(60)[form]
    observed = mask.to_dense() & ~np.eye(60, dtype=bool)
    return find_communities(X, mask=mask, random_state=0), X * observed, observed, truth


def records(level):
    columns = level["communities"]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def assert_communities_are_counted(level, labels, X, observed):
    for record in records(level):
        member = labels == record["number"]
        inside, outside = np.ix_(member, member), np.ix_(member, ~member)
        assert record["size"] == member.sum()
        assert record["edgesInside"] == np.count_nonzero(X[inside]) / 2
        assert record["edgesOutside"] == np.count_nonzero(X[outside])
        assert record["observedInside"] == observed[inside].sum() / 2
        assert record["observedOutside"] == observed[outside].sum()


@pytest.mark.parametrize("form", FORMS)
def test_nodes_and_communities_under_each_form_of_mask(page_of, form):
    found, X, observed, _ = weighted(form)
    page = page_of(found)
    assert page["nodes"]["observed"] == observed.sum(axis=1).tolist()
    assert page["nodes"]["degree"] == (X > 0).sum(axis=1).tolist()
    edges = {(i, j, X[i, j]) for i, j in np.argwhere(np.triu(X))}
    assert set(zip(*page["edges"].values(), strict=True)) == edges
    assert page["levels"][page["chosen"]]["confidence"] == pytest.approx(found.confidence, abs=1e-3)
    for level, labels in zip(page["levels"], found.levels, strict=True):
        assert level["community"] == labels.tolist()
        assert {record["number"] for record in records(level)} == set(labels)
        assert_communities_are_counted(level, labels, X, observed)
        for record in records(level):
            of_members = np.compress(labels == record["number"], level["confidence"])
            assert record["confidence"] == pytest.approx(of_members.mean(), abs=1e-3)
        for node, ties in enumerate(level["ties"]):
            every = [
                [c, (X[node, its] > 0).sum(), observed[node, its].sum(), X[node, its].sum()]
                for c in set(labels[X[node] > 0])
                if (its := labels == c).any()
            ]
            assert ties == sorted(every, key=lambda tie: (-tie[3], tie[0]))[:5]
        assert_mixing_is_counted(level["mixing"], labels, X, observed)


def assert_mixing_is_counted(mixing, labels, X, observed):
    members = np.equal.outer(mixing["groups"], labels).astype(int)
    assert mixing["edges"] == (members @ (X > 0) @ members.T).tolist()
    assert mixing["observed"] == (members @ observed @ members.T).tolist()


def test_a_nodes_own_community_is_among_its_ties_however_weak_they_are():
    X, labels = planted([4] * 8, 1, 0)
    X[0] = X[:, 0] = np.arange(32) % 4 == 1  # one edge to each community
    X[0, 1] = X[1, 0] = 0
    census = Census.of(find_communities(X, 1)._network.matrix, labels)
    ties = ShownLevel(census, np.ones(32), np.arange(32), None, False).ties()
    assert ties[0] == [*((other, 1, 4) for other in range(1, 6)), (0, 0, 3)]


def test_the_summary_is_the_librarys_and_has_stability_only_once_it_is_known(page_of):
    found, _, _, truth = weighted("surveyed")
    teams = pd.DataFrame({"team": np.array(list("xyz"))[truth]})
    page = page_of(found, describe=teams)
    assert not found._solution.has_stability
    assert "stability" not in page["levels"][page["chosen"]]

    table = found.summary(describe=teams)
    level = page_of(found, describe=teams)["levels"][page["chosen"]]
    assert level["stability"] == pytest.approx(found.stability(), abs=1e-3)
    for record, row in zip(records(level), table.itertuples(), strict=False):
        assert record["attributes"] == row.attributes != ""
        assert record["stability"] == pytest.approx(row.stability, abs=1e-3)
        assert record["meanWeight"] == pytest.approx(row.mean_weight, rel=0.01)
        central = sorted(
            np.flatnonzero(found.labels == row.community), key=level["turn"].__getitem__
        )
        assert ", ".join(map(str, central[:3])) == row.central_members


@pytest.mark.parametrize("form", FORMS)
def test_a_nodes_likeliest_missing_edges_are_the_best_of_its_unknown_pairs(
    page_of, monkeypatch, form
):
    monkeypatch.setattr(unknown, "_BLOCK_ROWS", 8)
    found, _, observed, _ = weighted(form)
    scores = found.score_pairs(list(np.ndindex(60, 60))).reshape(60, 60)
    page = page_of(found)
    assert [pair[:2] for pair in page["toCheck"]] == found.likeliest_missing_edges(20)[0].tolist()
    for node, partners in enumerate(page["nodes"]["partners"]):
        candidates = np.setdiff1d(np.flatnonzero(~observed[node]), [node])
        best = np.sort(scores[node, candidates])[::-1][:5]
        assert [score for _, score in partners] == pytest.approx(best, rel=0.01)
        assert [scores[node, other] for other, _ in partners] == pytest.approx(best)
        assert {other for other, _ in partners} <= set(candidates)


def test_labels_are_set_against_the_communities(page_of):
    found, _, _, truth = weighted("all")
    truth[:4] = -1
    table = page_of(found, labels=truth)["levels"][0]["againstLabels"]
    assert table["counts"] == [
        [np.sum((found.levels[0] == c) & (truth == label)) for label in table["labels"]]
        for c in table["communities"]
    ]
    assert np.sum(table["counts"]) == 56


def test_a_node_is_against_its_label_only_if_another_is_commoner_in_its_community(page_of):
    X = planted([6, 4, 1], 1, 0)[0]  # the last node is unassigned
    truth = np.array([0, 0, 0, 1, 1, -1, 1, 1, 2, 2, 2])
    table = page_of(find_communities(X, 2), labels=truth)["levels"][0]["againstLabels"]
    assert (table["nodes"], table["total"]) == ([3, 4], 2)


def test_reading_unknown_pairs_as_non_edges_splits_a_community_that_two_sites_share(page_of):
    X, truth = planted([50, 30], 0.6, 0.02)
    site = np.isin(np.arange(80), range(20))
    mask = Mask.groups(site) | Mask.surveyed(80, [20, 21, *range(50, 80)])
    found = find_communities(X, mask=mask, random_state=0)
    assert found.labels.tolist() == truth.tolist()
    page = page_of(found)
    moves = page["moves"] | page["levels"][page["chosen"]]["moves"]
    zero_filled = find_communities(X * mask.to_dense(), random_state=0).labels
    assert moves["count"] == zero_filled.max() + 1 == 3
    assert np.array_equal(np.equal(moves["to"], NEW), zero_filled == zero_filled[0])
    assert moves["total"] == np.sum(zero_filled == zero_filled[0]) >= 20


def test_a_node_that_a_new_seed_moves_too_is_not_blamed_on_the_mask():
    found = find_communities(planted([6, 6], 1, 0)[0], mask=Mask.unknown_pairs(12, [(0, 1)]))

    def refit(network, seed):
        flipped = [2, 3] if seed is None else [2]
        return np.where(np.isin(np.arange(12), flipped), 1 - found.labels, found.labels)

    solution = SimpleNamespace(network=found._network, labels=found.labels, refit=refit, seed=0)
    moves = unknown.moves_without_mask(solution)
    assert (np.flatnonzero(moves.to != unknown.STAYS).tolist(), moves.by_chance) == ([3], 1)


def test_at_another_level_a_node_would_go_to_a_community_of_that_level():
    fine = np.repeat([0, 1, 2, 3, 4], [3, 2, 2, 2, 2])
    answer = np.array([0, 0, 1, 1, 2])[fine]
    X = np.zeros((11, 11))
    X[5, 3] = X[3, 5] = 1
    matrix = MaskedMatrix(sparse.csr_array(X), Mask.unknown_pairs(11, []))
    to = np.full(11, STAYS)
    to[[5, 6, 9, 10]] = 0, 0, 1, NEW
    moves = unknown.Moves(to, 4, 0)
    finer = moves.at_level(answer, Census.of(matrix, fine))
    assert finer[[5, 6, 9, 10]].tolist() == [1, 0, 2, NEW]  # by its tie, or else by size
    coarser = moves.at_level(answer, Census.of(matrix, np.array([1, 0, 0])[answer]))
    assert {node: c for node, c in enumerate(coarser) if c != STAYS} == {5: 1, 6: 1}


def test_an_items_yeses_and_noes_and_the_lists_of_judgments(page_of, monkeypatch):
    answers = pd.read_csv(EXAMPLES / "judgments.csv")
    found = find_communities(answers, random_state=0)
    page = page_of(found)
    names, group = page["nodes"]["name"], dict(zip(found.nodes, found.labels, strict=True))
    both = pd.concat([answers, answers.rename(columns={"left": "right", "right": "left"})])
    counts = pd.crosstab([both["left"], both["right"].map(group)], both["answer"])
    counts = counts[["same", "different"]]
    for node, votes in enumerate(page["levels"][page["chosen"]]["ties"]):
        own = counts.loc[names[node]]
        assert page["judgments"]["totals"][node] == own.sum().tolist()
        assert group[names[node]] in [number for number, *_ in votes]
        assert votes[0][1] == own["same"].max()
        for number, *votes_on_it in votes:
            assert votes_on_it == own.reindex([number], fill_value=0).iloc[0].tolist()
    assert page["judgments"]["judges"] == found.judges.round(3).to_numpy().tolist()

    monkeypatch.setattr(content, "MAX_NODES", 20)  # the others go by name
    page = page_of(found)
    lists = {"doubtful": found.doubtful_answers(10), "questions": found.next_pairs(100)}
    for key, table in lists.items():
        ends = [row[:2] for row in page["judgments"][key][: len(table)]]
        named = [
            [page["nodes"]["name"][e] if isinstance(e, int) else e for e in two] for two in ends
        ]
        assert named == table[["source", "target"]].to_numpy().tolist()


@pytest.mark.parametrize(("room", "shown"), [(50, [1, 2, 3, 4, 5]), (3, [1, 3, 5])])
def test_each_wave_the_flows_and_the_moves(page_of, monkeypatch, room, shown):
    monkeypatch.setattr(content, "MAX_WAVES", room)
    found = find_communities(EXAMPLES / "terms.csv", wave="term", random_state=0)
    page, table = page_of(found), found.by_wave()
    waves, names, every = page["waves"], page["nodes"]["name"], found._network.waves
    assert waves["names"] == list(map(str, shown))
    groups = []
    for level, term in zip(waves["levels"], shown, strict=True):
        own = table[table["wave"] == every.names[term - 1]]
        assert level["community"] == own["community"].tolist()
        assert level["present"] == own["present"].tolist()
        X = every.matrices[term - 1].adjacency.toarray()
        observed = np.outer(own["present"], own["present"]) & ~np.eye(len(X), dtype=bool)
        assert_communities_are_counted(level, own["community"].to_numpy(), X, observed)
        edges = zip(level["edges"]["source"], level["edges"]["target"], strict=True)
        assert set(edges) == set(zip(*np.triu(X).nonzero(), strict=True))
        groups.append(own["community"].where(own["present"], course.ABSENT))
    steps = range(1, len(shown))
    flows = Counter(
        (at, *two) for at in steps for two in zip(*groups[at - 1 : at + 1], strict=True)
    )
    assert {tuple(row[:3]): row[3] for row in waves["flows"]} == flows
    moves = {(node, str(wave), a, b) for node, wave, a, b, _ in found.moves().to_numpy()}
    assert {(names[node], name, a, b) for node, _, name, a, b, _ in waves["moves"]} == moves
    assert all(shown[at - 1] < int(name) <= shown[at] for _, at, name, *_ in waves["moves"])


def test_a_large_network_says_what_is_left_out_and_still_counts_it(page_of, monkeypatch, tmp_path):
    for name, limit in {"MAX_NODES": 100, "MAX_EDGES": 150, "MAX_NODES_TO_REFIT": 200}.items():
        monkeypatch.setattr(content, name, limit)
    monkeypatch.setattr(positions, "MAX_DISCS", 8)
    X, mask = groups_of_groups()[0], Mask.surveyed(300, range(0, 300, 2))
    observed = mask.to_dense() & ~np.eye(300, dtype=bool)
    found = find_communities(X, 12, mask=mask, random_state=0)
    page = page_of(found)
    listed, level = np.array(page["nodes"]["name"], int), page["levels"][page["chosen"]]
    assert (len(listed), len(page["edges"]["source"]), page["moves"]) == (100, 150, None)
    assert (X * observed)[listed[page["edges"]["source"]], listed[page["edges"]["target"]]].all()
    assert level["community"] == found.labels[listed].tolist()
    assert_communities_are_counted(level, found.labels, X * observed, observed)
    assert level["discs"]["communities"] == [1] * 8 + [4]
    pairs = listed[[pair[:2] for pair in page["toCheck"]]]
    assert found.score_pairs(pairs) == pytest.approx([pair[2] for pair in page["toCheck"]], 0.01)
    assert not mask.observes(pairs).any()
    text = (tmp_path / "page.html").read_text("utf-8")
    for phrase in ("Of the 300 nodes, 100 are", "150 can be drawn", "8 largest", "past 200 nodes"):
        assert phrase in text


@pytest.mark.parametrize("seed", range(3))
def test_discs_do_not_overlap_and_hold_their_members_apart(seed):
    sizes = np.random.default_rng(seed).zipf(1.6, 40).clip(1, 300)
    X, labels = planted(sizes, 0.2, 0.002, seed)
    census = Census(sparse.csr_array(X), Counts.of(Mask.unknown_pairs(len(X), [])), labels - 1)
    discs = positions.discs(census, np.arange(len(X)))
    first, second = np.triu_indices(len(discs.radii), 1)
    assert (pdist(discs.centres) > discs.radii[first] + discs.radii[second]).all()
    disc = discs.of_group[census.group]
    members = positions.inside_discs(census.edges, census.group, discs)
    assert (np.hypot(*(members - discs.centres[disc]).T) < discs.radii[disc]).all()
    assert pdist(members).min() > 1.1  # twice a node's radius


def test_a_refit_has_the_answers_seed_unless_it_is_given_a_new_one():
    X = planted([60], 0.15, 0)[0]  # no one answer stands out
    found = find_communities(X, 4, random_state=0)
    same, other = (found._solution.refit(found._network, seed) for seed in (None, 1))
    assert np.array_equal(same, found.labels)
    assert not np.array_equal(other, found.labels)


def test_when_edges_are_left_out_each_node_keeps_its_heaviest(page_of, monkeypatch):
    monkeypatch.setattr(content, "MAX_EDGES_DRAWN_WHOLE", 60)
    rng = np.random.default_rng(0)
    X = planted([30, 30], 0.6, 0.05)[0] * symmetric(rng.uniform(1, 9, (60, 60)))
    edges = page_of(find_communities(X, random_state=0))["edges"]
    drawn = set(map(frozenset, zip(edges["source"], edges["target"], strict=True)))
    assert len(drawn) == 60
    assert {frozenset(pair) for pair in enumerate(X.argmax(axis=1))} <= drawn


def test_labels_that_the_table_has_no_room_for_are_still_counted(page_of, monkeypatch):
    monkeypatch.setattr("masked_symnmf.view.level._TABLE", (2, 2))
    X, labels = planted([25, 20, 15], 0.7, 0.02)
    truth = np.minimum(np.arange(60) % 7, 3)
    page = page_of(find_communities(X, random_state=0), labels=truth)
    level = page["levels"][page["chosen"]]
    table = level["againstLabels"]
    assert (table["communities"], sorted(table["labels"])) == ([0, 1], [0, 3])
    assert table["elsewhere"] == 15
    assert table["others"] == [np.isin(truth[labels == c], [1, 2]).sum() for c in (0, 1)]
    for record in records(level):
        counts = np.bincount(truth[labels == record["number"]])
        commonest = np.argsort(-counts, kind="stable")[:3]
        assert record["labels"] == [[label, counts[label]] for label in commonest]
