"""The jobs, called in turn without Snakemake."""

import json
import re
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml
from pipeline.project import ROOT

from masked_symnmf.cli import benchmark, step
from masked_symnmf.errors import InputError
from masked_symnmf.experiments.pipeline import fingerprint, prepared
from masked_symnmf.experiments.pipeline.plan import Plan, batch_entries
from masked_symnmf.experiments.pipeline.session import Session
from masked_symnmf.experiments.pipeline.store import Damaged

TRIANGLES = "a,b\nb,c\na,c\nx,y\ny,z\nx,z\nc,x\n"
LABELS = "node,side\na,left\nb,left\nc,left\nx,right\ny,right\nz,right\n"


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MASKED_SYMNMF_DATA", raising=False)
    monkeypatch.setattr(sys, "path", list(sys.path))


def planned(top=None, **changes):
    """A session whose datasets are prepared and whose batches are planned."""
    experiment = {"name": "e", "dataset": "karate", "method": "spectral"} | changes
    session = Session({"experiments": [experiment], **(top or {})}, "c.yaml")
    session.folder.steps.mkdir(parents=True, exist_ok=True)
    session.folder.config.write_text(session.config_json)
    for name in set(session.config.datasets) - set(prepared.current_records(session.config)):
        step.dataset(session.folder, name)
    step.plan(session.folder)
    return session


def gathered(session):
    for batch in session.batch_names():
        step.fit(session.folder, batch, "1")
    step.tables(session.folder)
    return pd.read_csv(session.folder.runs)


def plan_of(session):
    return Plan(session.config, prepared.current_records(session.config))


def test_a_users_network_is_scored_and_refitted_only_when_its_content_changes():
    Path("edges.csv").write_text(TRIANGLES)
    Path("labels.csv").write_text(LABELS)
    own = {"networks": {"mine": {"edges": "edges.csv", "labels": "labels.csv"}}}
    [row] = gathered(planned(own, dataset="mine")).itertuples()
    assert (row.dataset, row.nodes, row.ami) == ("mine", 6, 1)

    Path("edges.csv").write_text("".join(reversed(TRIANGLES.splitlines(keepends=True))))
    assert planned(own, dataset="mine").batch_names() == []
    Path("labels.csv").write_text(LABELS.replace("c,left", "c,right"))
    [row] = gathered(planned(own, dataset="mine")).itertuples()
    assert row.ami < 0.5


def test_the_manuals_own_network_and_method_run():
    manual = (ROOT / "docs/extending.md").read_text()
    config, method = (
        re.search(f"```{kind}\n(.*?)```", manual, re.S)[1] for kind in ("yaml", "python")
    )
    Path("ties.csv").write_text(TRIANGLES)
    Path("teams.csv").write_text(LABELS)
    Path("my_methods.py").write_text(method)
    values = yaml.safe_load(config)
    runs = gathered(planned({"networks": values["networks"]}, **values["experiments"][0]))
    assert set(runs.query("method == 'my_methods:louvain' and rate == 0").ami) == {1}


def test_a_baseline_without_its_library_is_skipped_with_the_remedy(monkeypatch):
    pytest.importorskip("igraph")
    with monkeypatch.context() as absent:
        absent.setitem(sys.modules, "igraph", None)
        for name in ("leiden", "_igraph"):
            absent.delitem(
                sys.modules, f"masked_symnmf.experiments.baselines.{name}", raising=False
            )
        absent.setattr(fingerprint, "_version", fingerprint._version.__wrapped__)
        session = planned(method=["leiden", "spectral"])
        assert list(gathered(session).status) == ["skipped", "ok"]
    remedy = json.loads(session.folder.manifest.read_text())["skipped_methods"]["leiden"]
    assert "pip install" in remedy
    assert list(gathered(planned(method=["leiden", "spectral"])).status) == ["ok", "ok"]


def test_unfinished_fits_are_rows_and_are_counted():
    session = planned(method="hals", time_limit=[1e-6, 600])
    runs = gathered(session)
    assert list(runs.status) == ["time_limit", "ok"]
    assert list(runs.ami.isna()) == [True, False]
    assert json.loads(session.folder.manifest.read_text())["statuses"] == {"time_limit": 1, "ok": 1}


def test_an_absent_dataset_has_no_rows_unless_required_when_it_stops_the_run(capsys):
    both = ["email-eu-core", "karate"]
    assert list(gathered(planned(dataset=both)).dataset) == ["karate"]
    assert "Absent, and left out: email-eu-core" in capsys.readouterr().out
    with pytest.raises(InputError, match=r"email-eu-core is required.*MASKED_SYMNMF_DATA"):
        planned({"required": "email-eu-core"}, dataset=both)
    with pytest.raises(InputError, match="nothing to fit"):
        planned(dataset="email-eu-core")


def test_an_absent_dataset_is_tried_again_whenever_that_could_help(monkeypatch):
    config = planned(dataset=["football", "karate"]).config
    assert set(prepared.current_records(config)) == {"football", "karate"}
    with monkeypatch.context() as online:  # only the records are read: nothing is fetched
        online.delenv("MASKED_SYMNMF_OFFLINE")
        assert set(prepared.current_records(config)) == {"karate"}
    Path("data/football").mkdir()
    Path("data/football/football.gml").touch()
    assert set(prepared.current_records(config)) == {"karate"}


def test_a_damaged_prepared_dataset_is_not_used():
    config = planned().config
    [arrays] = prepared.FOLDER.glob("*.npz")
    arrays.write_bytes(arrays.read_bytes()[:-1])
    assert prepared.current_records(config) == {}


def test_a_count_above_the_nodes_is_refused_before_any_fit():
    with pytest.raises(InputError, match="count must be 1 to 34 for karate, not 35"):
        planned(count=35)


def test_a_result_copied_over_another_is_not_believed():
    session = planned(seeds=2)
    gathered(session)
    first, second = plan_of(session).entries
    shutil.copy(first.path, second.path)
    with pytest.raises(Damaged, match="another fit"):
        second.load()
    assert plan_of(session).pending == [second]


def test_code_edited_after_planning_stores_nothing():
    Path("edited.py").write_text("def f(X, *_, **__): return [0] * X.shape[0]\n")
    session = planned(method="edited:f")
    Path("edited.py").write_text("def f(X, *_, **__): return range(X.shape[0])\n")
    with pytest.raises(InputError, match=r"edited\.py was edited during the run"):
        gathered(session)
    assert not Path("results/_cells").exists()


def test_batches_hold_each_cell_once_and_ask_for_what_they_need():
    def session_for(size):
        values = {"dataset": "low-rank", "method": "hals", "size": [50, size], "rate": 0.5}
        return planned({"job_minutes": 1}, seeds=200, **values)

    small = session_for(60)
    [only] = small.batch_names()
    small_needs = small.memory_mb(only, 1), small.minutes(only, 1), small.threads(only)
    large = session_for(2000)
    batches = plan_of(large).batches()
    entries = [entry for batch in batches.values() for entry in batch_entries(batch)]
    assert sorted(entries, key=str) == sorted(plan_of(large).entries, key=str)
    seconds = [batch["seconds"] for batch in batches.values()]
    assert 50 < min(seconds) <= max(seconds) < 66
    first = large.batch_names()[0]
    large_needs = large.memory_mb(first, 1), large.minutes(first, 1), large.threads(first)
    assert all(more > less for more, less in zip(large_needs, small_needs, strict=True))


def test_the_command_finds_packaged_configs_and_profiles_and_passes_flags_on():
    arguments = benchmark.snakemake_arguments(["small", "--profile=slurm", "-n"], ROOT)
    assert arguments == [
        *("--configfile", str(ROOT / "workflow/configs/small.yaml")),
        *("--snakefile", str(ROOT / "Snakefile")),
        *("--profile", str(ROOT / "workflow/profiles/slurm"), "-n"),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "one of default, "), ("a: [1\nb: 2", "line 1"), ("", "must hold keys and values")],
)
def test_the_command_names_a_config_that_it_cannot_read(content, message, capsys):
    if content is not None:
        Path("mine.yaml").write_text(content)
    assert benchmark.run(["mine.yaml"]) == 2
    assert message in capsys.readouterr().err
