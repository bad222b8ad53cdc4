"""Opening stored results, of this release and of earlier ones."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pipeline.project import command
from sklearn.metrics import adjusted_mutual_info_score

from masked_symnmf import load_results
from masked_symnmf.benchmark.cell import Cell
from masked_symnmf.benchmark.report.build import build_report
from masked_symnmf.benchmark.store import Entry

FORMAT_1 = Path(__file__).with_name("format-1")  # as commit 882daa6 wrote it
FORMAT_2 = Path(__file__).with_name("format-2")  # and 4c9b0c0


def test_a_folder_holds_its_labels_without_the_store(finished, tmp_path):
    results = load_results(shutil.copytree(finished.path / "results/default", tmp_path / "copy"))
    assert_frame_equal(results.runs, pd.read_csv(tmp_path / "copy/tables/runs.csv"))
    for cell in results.runs.query("method == 'mine:cluster'").cell:
        assert results.labels(cell).tolist() == [0, 1] * 17
    truth = results.nodes("karate").label
    for run in results.runs.query("method == 'hals'").itertuples():
        found = adjusted_mutual_info_score(truth, results.labels(run.cell))
        assert found == pytest.approx(run.ami_all)
    with pytest.raises(ValueError, match="has no confidence: hals gives none"):
        results.confidence(results.runs.cell[0])
    with pytest.raises(ValueError, match="has no cell 'x'"):
        results.labels("x")


def test_damage_is_named(finished, tmp_path):
    folder = shutil.copytree(finished.path / "results/default", tmp_path / "copy")
    (folder / "answers.npz").write_text("cut")
    runs = folder / "tables/runs.csv"
    runs.write_text("".join(runs.read_text().splitlines(keepends=True)[:-1]))
    with pytest.warns(UserWarning, match="runs.csv has changed"):
        results = load_results(folder)
    with pytest.raises(ValueError, match=r"answers\.npz cannot be read"):
        results.labels(results.runs.cell[0])
    (folder / "manifest.json").write_text(json.dumps({"format": 3}))
    with pytest.raises(ValueError, match="later release"):
        load_results(folder)
    with pytest.raises(ValueError, match="does not hold a finished run"):
        load_results(tmp_path)


def test_the_first_releases_folder_opens_whole_and_says_that_it_has_no_labels(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "tiny", tmp_path / "tiny")
    results = load_results(folder)
    for table in ("runs", "curves"):
        assert_frame_equal(getattr(results, table), pd.read_csv(folder / f"tables/{table}.csv"))
    assert results.manifest == json.loads((folder / "manifest.json").read_text())
    assert "no labels" in repr(results)
    with pytest.raises(ValueError, match="has no labels: the release that wrote it"):
        results.labels(results.runs.cell[0])
    build_report(folder)
    assert "karate" in (folder / "report.html").read_text()


def test_the_second_releases_folder_and_fits_open_whole():
    results = load_results(FORMAT_2 / "tiny")
    assert_frame_equal(results.runs, pd.read_csv(FORMAT_2 / "tiny/tables/runs.csv"))
    runs, truth = results.runs.set_index("cell"), results.nodes("karate").label
    stored = [json.loads(file.read_text()) for file in FORMAT_2.glob("_cells/*/*.json")]
    assert len(stored) == len(runs) == 2
    for content in stored:
        cell = Cell.from_values(content["cell"])
        fit = Entry(FORMAT_2 / "_cells", cell, content["data"], content["code"]).require()
        assert fit.columns["seconds"] == pytest.approx(runs.seconds[cell.id])
        found = adjusted_mutual_info_score(truth, results.labels(cell.id))
        assert found == pytest.approx(runs.ami_all[cell.id])


def test_the_first_releases_config_gives_the_same_table_and_its_fits_stay_until_pruned(project):
    shutil.copytree(FORMAT_1, project.path / "results", dirs_exist_ok=True)
    old_fits = {
        project.path / "results" / f.relative_to(FORMAT_1) for f in FORMAT_1.glob("_cells/*/*")
    }
    old = project.table(config="tiny")
    assert "which an earlier release wrote" in project.run("--configfile", "results/tiny.yaml")
    new = project.table(config="tiny")
    for column in old:
        numbers = pd.to_numeric(old[column], errors="coerce")
        if numbers.notna().any():
            assert np.allclose(new[column].astype(float), numbers, equal_nan=True), column
        else:
            assert new[column].equals(old[column])
    assert list(new)[: len(old.columns) + 1] == [*old, "ami_all"]  # new columns go last

    stored = set(project.stored())
    assert old_fits < stored
    command(project.path, "prune", PYTHONPATH="src")
    assert set(project.stored()) == stored - old_fits
