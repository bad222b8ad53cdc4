"""That `detect` prints and writes what the libraries give for the same input."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from communities_cases import planted
from sklearn import metrics

from masked_symnmf import find_communities
from masked_symnmf.cli.main import main


@pytest.fixture
def detect(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def detect(graph, options):
        nx.to_pandas_edgelist(graph)[["source", "target"]].to_csv("edges.csv", index=False)
        assert main(["detect", "edges.csv", "-o", "out.csv", *options.split()]) == 0
        return pd.read_csv("out.csv", index_col="node")["community"]

    return detect


def test_the_scores_are_scikit_learns_on_the_labelled_nodes(detect, capsys):
    truth = pd.Series(
        np.minimum(np.arange(40) // 7, 3), pd.RangeIndex(40, name="node"), name="label"
    )
    truth.to_csv("labels.csv")
    found = detect(nx.Graph(planted([20] * 3, 0.7, 0.03)[0]), "--labels labels.csv")[truth.index]
    ami = metrics.adjusted_mutual_info_score(truth, found)
    ari = metrics.adjusted_rand_score(truth, found)
    nmi = metrics.normalized_mutual_info_score(truth, found, average_method="geometric")
    assert f"AMI {ami:.3f}, ARI {ari:.3f}, NMI {nmi:.3f}" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:the communities may be chance")
def test_the_seed_is_the_librarys(detect):
    graph, answers = nx.gnm_random_graph(40, 120, seed=0), set()  # no one answer stands out
    for seed in (1, 2):
        written = detect(graph, f"-k 4 --seed {seed}").tolist()
        assert written == find_communities("edges.csv", 4, random_state=seed).labels.tolist()
        answers.add(tuple(written))
    assert len(answers) == 2


def test_a_name_that_a_spreadsheet_would_split_or_a_reader_skip_is_quoted(detect, tmp_path):
    names = ["a;b", "c\td", "#e", "%f"]
    detect(nx.cycle_graph(["plain", *names]), "-k 1")
    lines = (tmp_path / "out.csv").read_text().splitlines()[1:]
    assert {line.split(",")[0] for line in lines} == {"plain", *(f'"{name}"' for name in names)}
