"""The fit through waves, on planted courses and against sums written out plainly."""

import re
import shlex
import shutil
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from communities_cases import planted, symmetric
from matplotlib.figure import Figure
from sklearn.metrics import adjusted_mutual_info_score as ami

from masked_symnmf import Mask, find_communities
from masked_symnmf.cli.main import main
from masked_symnmf.communities.model.waves import Copies, Mobility
from masked_symnmf.communities.search import paths
from masked_symnmf.network.observed import observe
from masked_symnmf.network.waves import Waves

ROOT = Path(__file__).parents[2]
N, STILL = 90, np.tile(np.arange(90) // 30, (4, 1))


def drawn(truth, absent=0.0, seed=0):
    rng, waves = np.random.default_rng(seed), []
    for labels in truth:
        here = rng.random(len(labels)) >= absent
        chance = np.where(labels[:, None] == labels, 11 / np.bincount(labels)[labels], 0.015)
        waves.append(symmetric(rng.random(chance.shape) < chance * np.outer(here, here)) * 1.0)
    return waves


def changed(nodes, to):
    truth = STILL.copy()
    truth[2:, nodes] = to
    return truth


def courses(found, column="community"):
    return found.by_wave().pivot(index="wave", columns="node", values=column).to_numpy()


def test_movers_are_named_with_their_wave_and_nobody_else():
    truth = changed([0, 1, 40, 70], [1, 2, 0, 1])
    found = find_communities(drawn(truth), random_state=0)
    assert ami(truth.ravel(), courses(found).ravel()) == pytest.approx(1)
    moves = found.moves()
    assert list(moves) == ["node", "wave", "before", "after", "confidence"]
    assert moves.node.tolist() == [0, 1, 40, 70]
    assert set(moves.wave) == {found.by_wave().wave[2]}
    assert moves.after.tolist() == found.labels[[45, 75, 15, 45]].tolist()
    assert moves.confidence.min() > 0.9
    assert found.confidence[[0, 2]] == pytest.approx([0.5, 1], abs=0.02)


@pytest.mark.parametrize(
    "truth",
    [
        changed(range(12), 3),
        changed(range(12), 3)[::-1],
        changed(range(0, N, 6), 3),
        changed(range(N), np.arange(N) % 3),
    ],
    ids=["split", "merge", "birth", "all anew"],
)
def test_communities_come_and_go(truth):
    found = find_communities(drawn(truth), random_state=0)
    assert min(map(ami, truth, labels := courses(found))) > 0.95
    assert np.array_equal(np.unique(labels), np.arange(labels.max() + 1))
    assert (np.diff(np.bincount(found.labels)) <= 0).all()
    assert (labels == found.labels).sum(axis=0).min() >= 2


def test_the_absent_get_their_likeliest_community_and_make_no_move():
    waves = drawn(STILL, absent=0.3)
    found = find_communities(waves, random_state=0)
    present = np.array([wave.any(axis=0) for wave in waves])
    np.testing.assert_array_equal(courses(found, "present"), present)
    seen = present.any(axis=0)
    assert ami(STILL[:, seen].ravel(), courses(found)[:, seen].ravel()) > 0.97
    assert (courses(found)[:, ~seen] == -1).all()
    assert found.moves().query("confidence > 0.5").empty


def test_absences_count_as_hidden_pairs_in_the_choice_of_scale():
    waves = drawn(STILL, absent=0.4)
    here = np.array([wave.any(axis=0) for wave in waves])
    seen = here.any(axis=0).sum()
    expected = np.mean(here.sum(axis=1) * (here.sum(axis=1) - 1)) / (seen * (seen - 1))
    model = find_communities(waves, random_state=0)._solution.found.model
    assert model.observed_share == pytest.approx(expected, rel=0.01)


def test_a_move_during_an_absence_is_dated_at_the_return():
    waves = drawn(changed([0], 1))
    waves[2][0] = waves[2][:, 0] = 0
    found = find_communities(dict(zip("abcd", waves, strict=True)), random_state=0)
    assert found.moves()[["node", "wave"]].to_numpy().tolist() == [[0, "d"]]


def test_a_random_network_seen_again_and_again_has_no_communities():
    with pytest.warns(UserWarning, match="no community structure"):
        found = find_communities([planted([80], 0.08, 0)[0]] * 6, random_state=0)
    assert courses(found).max() == 0


def test_hidden_entries_and_threads_change_nothing():
    waves, mask = drawn(changed([0, 40], 2)), Mask.surveyed(N, range(0, N, 2))
    spoilt = [np.where(mask.to_dense(), wave, 7) for wave in waves]
    one, two = (
        find_communities(X, mask=mask, random_state=1, n_jobs=jobs).by_wave()
        for X, jobs in ((waves, 1), (spoilt, 2))
    )
    pd.testing.assert_frame_equal(one, two)


def test_one_wave_gives_the_answer_without_waves():
    (wave,) = drawn(STILL[:1], absent=0.1)
    plain, found = (find_communities(X, random_state=2) for X in (wave, {"only": wave}))
    np.testing.assert_array_equal(courses(found), [plain.labels])
    np.testing.assert_array_equal(courses(found, "confidence"), [plain.confidence])
    assert found.moves().empty
    with pytest.raises(ValueError, match="needs a network with waves"):
        plain.moves()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_count_a_known_member_and_a_minimum_size_hold_through_the_waves():
    waves = drawn(changed(range(12), 3))
    assert courses(find_communities(waves, 3, random_state=0)).max() == 2
    assert np.bincount(find_communities(waves, min_size=31, random_state=0).labels).min() >= 31
    found = find_communities(drawn(changed([0, 1], 1)), known_labels={0: "a"}, random_state=0)
    assert found.moves().node.tolist() == [1]
    assert courses(found, "confidence")[:, 0].tolist() == [1] * 4


def test_a_thinned_network_has_its_waves_thinned():
    network = find_communities(drawn(STILL), random_state=0)._network
    thinned = network.thinned(0.5, np.random.default_rng(0))
    each = [matrix.adjacency for matrix in thinned.waves.matrices]
    assert each[0].nnz / network.waves.matrices[0].adjacency.nnz == pytest.approx(0.5, abs=0.1)
    np.testing.assert_array_equal(thinned.matrix.adjacency.toarray(), sum(each).toarray())


def test_a_sweep_gives_a_node_the_probabilities_of_all_its_paths_summed():
    rng, truth = np.random.default_rng(0), np.tile(np.arange(12) % 3, (3, 1)).astype(np.int32)
    mask = Mask.unknown_pairs(12, [(0, 5), (0, 7), (3, 4)])
    matrices = [observe(planted([12], 0.75, 0, seed)[0], mask) for seed in range(3)]
    present = np.ones((3, 12), bool)
    present[1, 0] = False
    copies = Copies.of(Waves.of("abc", matrices, present), np.arange(12))
    gains = paths.Gains(rng.random((3, 3)), rng.random((3, 3)) * copies.ties.density)
    mobility = Mobility(np.array([1, 0.2, 0.4]), np.array([0.5, 0.3, 0.2]))
    relation, labels = copies.ties.relation, copies.labels(truth)
    weight, exposure = relation.edges.matrix().toarray(), relation.counts.as_matrix().toarray()

    chances = {}
    for path in product(range(3), repeat=3):
        chance = np.prod(
            mobility.redrawn * mobility.shares[list(path)]
            + (1 - mobility.redrawn) * (np.roll(path, 1) == path)
        )
        for wave in (0, 2):
            copy, at = copies.place[wave, 0], (wave, path[wave])
            ties, pairs = (of[copy] @ (labels == path[wave]) for of in (weight, exposure))
            chance *= np.exp(gains.reward[at] * ties - gains.penalty[at] * pairs)
        chances[path] = chance
    total = sum(chances.values())

    counts = dict.fromkeys(chances, 0)
    for _ in range(3000):
        new, draws = truth.copy(), np.where(np.arange(12) == 0, rng.random((3, 12)), -1)
        rows = paths._sweep(relation, labels.copy(), copies.place, new, gains, mobility, draws)
        counts[tuple(new[:, 0])] += 1 / 3000
    assert list(counts.values()) == pytest.approx([c / total for c in chances.values()], abs=0.025)
    for wave, label in product(range(3), repeat=2):
        expected = sum(chance for path, chance in chances.items() if path[wave] == label) / total
        assert rows.matrix(3)[wave, label] == pytest.approx(expected if expected > 1e-3 else 0)


def test_the_flows_show_every_community_and_move():
    found = find_communities(dict(zip(["$a$", *"bcd"], drawn(changed(range(12), 3)), strict=True)))
    ax = found.plot(Figure().subplots(), kind="flows")
    assert [text.get_text() for text in ax.get_xticklabels()] == ["$a$", *"bcd"]
    sizes = [np.bincount(row, minlength=4) for row in courses(found)]
    assert [bars.datavalues.tolist() for bars in ax.containers[::3]] == np.array(sizes).tolist()
    assert len(ax.collections[3].get_paths()) >= 1


def test_the_worked_example(tmp_path, monkeypatch, capsys):
    page = (ROOT / "docs/waves.md").read_text("utf-8")
    console, python = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    command, shown = console.replace("\\\n", "").split("\n", 1)
    assert main(shlex.split(command.removeprefix("$ masked-symnmf"))) == 0
    pattern = ".*".join(map(re.escape, shown.split("...")))
    assert re.fullmatch(pattern, capsys.readouterr().err, re.DOTALL)
    exec(python, names := {})
    assert set(pd.read_csv("moves.csv").node) == set(names["moves"].node) >= {"S01", "S29", "S47"}
    assert len(pd.read_csv("terms.csv")) == 300

    assert main(["detect", "examples/edges.csv", "--moves", "none.csv"]) != 0
    assert "--moves needs a network with waves" in capsys.readouterr().err
