"""`summary` and `mixing`, against dense matrices and SciPy's own test."""

import re
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from communities_cases import FORMS, groups_of_groups, masks, planted, symmetric
from judged import answered, find, random_pairs
from scipy import sparse
from scipy.stats import fisher_exact

from masked_symnmf import Mask, find_communities
from masked_symnmf.communities.results import tables
from masked_symnmf.communities.results.communities import Communities
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.network.network import Network
from masked_symnmf.network.observed import observe


def labelled(X, labels, mask=None):
    return Communities(Solution(Network(observe(X, mask), range(len(labels))), labels, labels * 0))


def density(X, observed, rows, columns):
    seen = (observed & ~np.eye(len(X), dtype=bool))[np.ix_(rows, columns)]
    return (X[np.ix_(rows, columns)][seen] > 0).mean() if seen.any() else np.nan


def mentions(found, **how):
    return found.summary(stability=False, **how)["attributes"].tolist()


@pytest.mark.parametrize("form", FORMS)
def test_both_tables_count_observed_pairs_alone(form):
    rng, mask = np.random.default_rng(0), masks(40)[form]
    X = symmetric(rng.integers(1, 4, (40, 40)) * (rng.random((40, 40)) < 0.4)) + np.eye(40)
    labels = np.r_[rng.choice([-1, 0, 1, 3], 37), 4, 4, 5]  # a solver may leave one empty
    found, observed = labelled(X, labels, mask), mask.to_dense() & ~np.eye(40, dtype=bool)
    table = found.summary(stability=False).set_index("community")
    assert table.index.tolist() == found.mixing().columns.tolist() == [0, 1, 3, 4, 5]
    for community, row in table.iterrows():
        own = labels == community
        seen, weights = observed[np.ix_(own, own)], (X * observed)[np.ix_(own, own)]
        pairs = own.sum() * (own.sum() - 1)
        expected = {
            "size": own.sum(),
            "edges": np.count_nonzero(weights) / 2,
            "density": density(X, observed, own, own),
            "density_outside": density(X, observed, own, ~own),
            "share_observed": seen.sum() / pairs if pairs else np.nan,
            "mean_weight": weights[weights > 0].mean() if weights.any() else np.nan,
        }
        assert row[list(expected)].to_dict() == pytest.approx(expected, nan_ok=True)
        filled = np.where(seen, weights, weights[seen].mean() if seen.any() else 0)
        strength = dict(zip(np.flatnonzero(own), filled.sum(1) - filled.diagonal(), strict=True))
        central = [strength[int(node)] for node in row["central_members"].split(", ")]
        assert central == pytest.approx(sorted(strength.values())[::-1][:3])
    between = [
        [density(X, observed, labels == a, labels == b) for b in table.index] for a in table.index
    ]
    np.testing.assert_allclose(found.mixing(), between)


def test_mixing_by_values_in_each_form(tmp_path):
    X, _ = planted([15, 15], 0.6, 0.1)
    grades = [[10, 9, 11, None][at % 4] for at in range(30)]
    mask = Mask.surveyed(30, [at for at in range(30) if grades[at] != 11])
    graph = nx.from_numpy_array(X)
    nx.set_node_attributes(graph, dict(enumerate(grades)), "grade")
    frame = pd.DataFrame({"node": range(30), "grade": pd.array(grades, "Int64")})
    frame.to_csv(tmp_path / "grade.csv", index=False)
    groups = [np.equal(grades, grade) for grade in (9, 10, 11)]
    expected = [[density(X, mask.to_dense(), a, b) for b in groups] for a in groups]
    assert np.isnan(expected).sum() == 1

    found = find_communities(graph, 2, mask=mask)
    fitted = find_communities(X, 2, mask=mask, attributes=frame[["grade"]])
    for result, by in [
        (fitted, "grade"),
        (found, "grade"),
        (found, grades),
        (found, frame["grade"]),
    ]:
        assert result.mixing(by).index.tolist() == [9, 10, 11]
        np.testing.assert_allclose(result.mixing(by), expected)
    for by in (frame, tmp_path / "grade.csv", str(tmp_path / "grade.csv")):
        np.testing.assert_allclose(found.mixing(by), expected)
    with pytest.raises(ValueError, match=r"'age' is neither a file nor an attribute.*'grade'"):
        found.mixing("age")
    with pytest.raises(ValueError, match="no effect"):
        found.mixing("grade", level=0)


def test_categories_keep_their_order_and_a_blank_is_none():
    found = labelled(np.ones((6, 6)), np.zeros(6, int))
    income = pd.Series(pd.Categorical(["high", "low", ""] * 2, ["low", "middle", "high", ""]))
    assert found.mixing(income).index.tolist() == ["low", "high"]
    assert found.mixing(income.tolist()).index.tolist() == ["high", "low"]


def test_the_p_is_fishers_times_the_tests_made():
    labels = np.r_[np.repeat([0, 1, 2], 20), [-1] * 5]
    caste = ["a"] * 15 + [None] * 2 + ["b"] * 3 + ["a", "b", "b", "c", "c"] * 8 + ["a"] * 5
    found = labelled(np.ones((65, 65)), labels)
    p = 3 * 3 * fisher_exact([[15, 3], [8, 32]], alternative="greater").pvalue
    assert mentions(found, describe=pd.DataFrame({"caste": caste})) == [
        f"caste = a (15 of 18, 8 of 40 elsewhere, p = {p:.2g})",
        "",
        "",
    ]


def test_amounts_dates_and_words_set_apart():
    labels, order = np.repeat([0, 1, 2], 20), np.arange(60)
    found = labelled(np.ones((60, 60)), labels)
    age = mentions(found, describe=pd.DataFrame({"age": order + 20.5}))
    assert [text.partition(", p")[0] for text in age] == [
        "age <= 39.5 (20 of 20, 0 of 40 elsewhere",
        "",
        "age >= 60.5 (20 of 20, 0 of 40 elsewhere",
    ]
    dates = pd.DataFrame({"born": pd.date_range("2000-01-01", periods=60)})
    assert mentions(found, describe=dates)[0].startswith("born <= 2000-01-20")
    terms = pd.DataFrame({"term": ["all"] * 60 + ["rare"] * 10}, np.r_[order, 20:30])
    assert mentions(found, describe=terms)[1].startswith("term = rare (10 of 20, 0 of 40 elsewhere")
    counts = sparse.csr_array(np.c_[order % 7 == 0, order < 10] * 2.0)
    assert mentions(found, describe=counts)[0].startswith(
        "column 1 > 0 (10 of 20, 0 of 40 elsewhere"
    )


def test_noise_is_seldom_named():
    rng = np.random.default_rng(0)
    found = labelled(np.ones((120, 120)), np.repeat(np.arange(8), [40, 30, 20, 10, 10, 5, 3, 2]))
    named = 0
    for _ in range(40):
        noise = {
            "amount": rng.normal(size=120),
            "skewed": rng.exponential(size=120) * (rng.random(120) < 0.15),
            "kind": rng.choice(list("abcdefgh"), 120),
        }
        named += any(mentions(found, describe=pd.DataFrame(noise)))
    assert named <= 3


def test_what_shaped_the_fit_gets_no_p():
    X, truth = planted([30, 30], 0.4, 0.03)
    teams = pd.DataFrame({"team": np.array(["x", "y"])[truth]})
    found = find_communities(X, attributes=teams, random_state=0)
    for text in mentions(found, describe=teams.rename(columns={"team": "floor"})):
        assert re.search(r"team = . \(30 of 30, 0 of 30 elsewhere, used in the fit\)", text)
        assert re.search(r"floor = . \(30 of 30, 0 of 30 elsewhere, p = ", text)


def test_a_level_and_stability():
    found = find_communities(groups_of_groups()[0], random_state=0)
    assert len(found.levels) > 1
    for place, labels in enumerate(found.levels):
        sizes = found.summary(level=place, stability=False)["size"]
        assert sizes.tolist() == np.bincount(labels).tolist()
        assert len(found.mixing(level=place)) == len(sizes)
    assert not found._solution.has_stability
    with pytest.raises(ValueError, match="level must be a place in `levels`"):
        found.summary(level=len(found.levels))
    cliques = find_communities(nx.ring_of_cliques(3, 8), known_labels={0: "first"}, random_state=0)
    table = cliques.summary()
    assert table["stability"].tolist() == [1, 1, 1]
    assert table["label"][cliques.labels[0]] == "first"


def test_of_judgments_a_density_is_the_share_of_judged_pairs_called_the_same():
    truth, pairs = np.arange(24) % 3, random_pairs(24, 200)
    frame = answered(truth, pairs, 0.05)
    found = find(frame, 24)
    ends = np.sort(found.labels[pairs])
    expected = frame["same"].groupby([ends[:, 0], ends[:, 1]]).mean()
    mixing, table = found.mixing(), found.summary(stability=False)
    assert [mixing.loc[pair] for pair in expected.index] == pytest.approx(expected.tolist())
    assert table["density"].tolist() == pytest.approx(np.diag(mixing))


def test_many_communities_need_no_square_of_them(monkeypatch):
    monkeypatch.setattr(tables, "MAX_GROUPS_MIXED", 50)
    count = 20_000
    X = sparse.kron(sparse.eye_array(count), 1 - np.eye(2), format="csr")
    mask = Mask.surveyed(2 * count, np.arange(0, 2 * count, 2))
    found = labelled(X, np.arange(2 * count) // 2, mask)
    tracemalloc.start()
    with pytest.warns(UserWarning, match="of the 20,000 groups, the 50 largest"):
        table, mixing = found.summary(stability=False), found.mixing()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < count**2 / 4
    assert table["density"].tolist() == [1] * count
    rest = count - 50
    assert mixing.loc["all others", "all others"] == pytest.approx(
        rest / (rest**2 + rest * (rest - 1) / 2)
    )


def test_a_network_with_no_community_has_empty_tables():
    with pytest.warns(UserWarning, match="no edge"):
        found = find_communities(np.zeros((4, 4)), attributes=pd.DataFrame({"a": list("xxyy")}))
    assert found.summary().empty
    assert found.mixing().empty
    assert found.mixing("a").to_numpy().tolist() == [[0, 0], [0, 0]]
    assert "0 communities" in found._repr_html_()
    assert len(found.to_networkx()) == 4
