"""Waves, from a config to the report."""

import pandas as pd
import pytest
import yaml
from pipeline.project import command

from masked_symnmf import load_results


def test_the_report_keeps_the_best_coupling_and_counts_the_moves(tmp_path):
    pytest.importorskip("leidenalg")
    experiment = {"name": "e", "dataset": "meetings", "design": "moves", "count": "auto"}
    experiment |= {"method": ["find-waves", "leiden-temporal"], "params": {"coupling": [0, 0.5, 9]}}
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump({"experiments": [experiment]}))
    done = command(tmp_path, "benchmark", "mine.yaml")
    assert done.returncode == 0, done.stdout

    results = load_results(tmp_path / "results/mine")
    ours, temporal = (rows for _, rows in results.runs.groupby("method"))
    (row,) = pd.read_csv(results.path / "tables/waves.csv").to_dict("records")
    assert temporal.set_index("coupling").ami.idxmax() == 0.5
    best = row["Temporal Leiden, coupling picked on the labels"]
    assert best == pytest.approx(temporal.ami.max(), abs=1e-3)
    (moves,) = pd.read_csv(results.path / "tables/moves.csv").to_dict("records")
    assert moves["recall"] == pytest.approx(ours.move_recall.item(), abs=1e-3)
    assert min(moves["recall"], moves["precision"]) > 0.5
