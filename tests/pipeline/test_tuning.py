"""`select`, with an outside function's curves and the user's own scores, in one run."""

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from sklearn.metrics.cluster import contingency_matrix

from masked_symnmf import load_results

OURS = """
import numpy as np

def cut(X, n_communities, *, mask, random_state, at, record):
    values, vectors = np.linalg.eigh(X.toarray())
    for step in range(3) if record else ():
        record(step, objective=1 / (1 + step), width=at)
    return (vectors[:, -2] * np.sign(vectors[0, -2]) > at).astype(int)
"""
SCORES = """

def purity(truth, labels):
    return sum(np.bincount(truth[labels == k]).max() for k in set(labels)) / len(truth)
"""


def test_settings_are_chosen_without_labels_and_scores_and_titles_refit_nothing(project):
    project.write("ours.py", OURS)
    grid = {"method": ["ours:cut", "plain:halves"], "rate": 0.2, "seeds": 2, "curves": True}
    grid |= {"params": {"at": [9, 0, 0.2]}, "select": "auc_holdout"}
    project.configure_plain(**grid)
    assert "warning" not in project.run()
    results = load_results(project.path / "results/default")
    assert results.manifest["command"] == "snakemake --cores=1"
    assert results.manifest["config_text"] == (project.path / "config.yaml").read_text()
    runs, before = results.runs, project.table()
    assert list(runs.query("method == 'plain:halves'").selected) == [True, True]
    tuned = runs.query("method == 'ours:cut'")
    assert tuned.holdout.value_counts().to_dict() == {0: 6, 0.1: 6}
    best = tuned.loc[tuned.groupby("seed").auc_holdout.idxmax()]
    chosen = tuned[tuned.selected].sort_values("seed")
    assert list(chosen["at"]) == list(best["at"])
    assert set(chosen.holdout) == {0}
    assert 9 not in set(chosen["at"])
    course = results.curves.query("cell == @chosen.cell.iloc[0]")
    assert list(course.objective) == pytest.approx([1, 1 / 2, 1 / 3])
    assert set(course.width) == {chosen["at"].iloc[0]}

    project.append("ours.py", SCORES)
    top = {"scores": "ours:purity", "titles": {"ours:cut": "Cut"}}
    project.configure_plain(top=top, **grid)
    output = project.run("--config", "tables_only=true")
    assert (project.fitted, project.jobs["report"]) == ({}, 0)
    assert "report.html is of an earlier run" in output
    assert_frame_equal(project.table().drop(columns="purity"), before)
    results = load_results(project.path / "results/default")
    assert results.manifest["config"]["titles"] == {"ours:cut": "Cut"}
    run = next(results.runs.query("at == 0").itertuples())
    table = contingency_matrix(results.nodes("karate").label, results.labels(run.cell))
    assert run.purity == pytest.approx(table.max(axis=0).sum() / 34, abs=1 / 34)
    assert pd.notna(results.runs[["cpu_seconds", "peak_mb"]]).all(axis=None)
