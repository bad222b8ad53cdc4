"""The workflow under real Snakemake. Tests start from copies of one finished run."""

import json
import os
import random
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
from filelock import FileLock
from pandas.testing import assert_frame_equal
from pipeline.project import ROOT, Project

NOTHING = "Nothing to be done"


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    shared = tmp_path_factory.getbasetemp()
    path = (shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared) / "finished"
    with FileLock(path.with_suffix(".lock")):
        if not (path / "results/default/report.html").exists():
            shutil.rmtree(path, ignore_errors=True)
            Project.create(path).run()
    return Project(path)


@pytest.fixture
def project(finished, tmp_path):
    return Project(shutil.copytree(finished.path, tmp_path / "a project"))


def test_a_run_records_what_made_it(finished):
    manifest = json.loads((finished.path / "results/default/manifest.json").read_text())
    assert manifest["format"] == 1
    assert manifest["config"]["experiments"][0]["rate"] == [0.3]
    assert manifest["packages"]["pandas"] == pd.__version__
    assert manifest["hardware"]["cores"] == os.cpu_count()
    assert manifest["code"]["version"]
    karate = manifest["datasets"]["karate"]
    assert (karate["nodes"], karate["edges"], len(karate["checksum"])) == (34, 78, 64)
    assert manifest["statuses"] == {"ok": 8}
    assert {json.loads(file.read_text())["format"] for file in finished.stored()} == {1}


def test_a_second_run_does_nothing_whatever_the_modification_times(project):
    rng = random.Random(0)
    for file in sorted(project.path.rglob("*")):
        os.utime(file, (time.time() - rng.uniform(0, 1e6),) * 2)
    assert NOTHING in project.run()


def test_editing_a_solver_reruns_only_its_fits_even_without_snakemakes_notes(project):
    shutil.rmtree(project.path / ".snakemake")
    report = project.path / "results/default/report.html"
    written = report.stat().st_mtime_ns
    project.append("src/masked_symnmf/factorize/solvers/mu.py")
    project.run()
    assert project.fitted == {"mu": 2}
    assert report.stat().st_mtime_ns > written


def test_editing_shared_code_reruns_its_users_with_no_stale_compiled_cache(project):
    project.append("src/masked_symnmf/factorize/stopping.py")
    kernel = project.path / "kernel.py"
    kernel.write_text(kernel.read_text().replace("return 2", "return 3 # edited"))
    assert set(project.table().query("family == 'custom'").n_found) == {"2"}
    project.run()
    assert project.fitted == {"hals": 2, "mu": 2, "mine.cluster": 2}
    assert set(project.table().query("family == 'custom'").n_found) == {"3"}


def test_editing_a_figure_reruns_only_the_report(project):
    project.append("src/masked_symnmf/report/figure.py", "TITLE = 'second'\n")
    output = project.run()
    assert (project.path / "results/default/report.html").read_text() == "second"
    assert not project.fitted
    assert "rule tables" not in output


def test_a_grown_grid_in_another_config_computes_only_the_new_cells(project):
    project.configure("grown.yaml", seeds=[2, 1, 0], rate=[0.5, 0.3], lam=[2, 1.0])
    project.run("--configfile", "grown.yaml")
    assert project.fitted == {"hals": 10, "mu": 10, "spectral": 4, "mine.cluster": 4}
    grown, first = (
        project.table(config="grown").set_index("cell"),
        project.table().set_index("cell"),
    )
    assert len(grown) == 36
    assert_frame_equal(grown.loc[first.index], first)


def test_damaged_results_are_named_and_recomputed(project, finished):
    cut, altered = sorted(file for file in project.stored() if file.parent.name == "spectral")
    cut.write_bytes(cut.read_bytes()[:100])
    altered.write_text(altered.read_text().replace('"n_found": 2', '"n_found": 7'))
    output = project.run()
    assert f"{cut.name} is damaged" in output
    assert f"{altered.name} is damaged" in output
    assert project.fitted == {"spectral": 2}
    assert_frame_equal(project.table(), finished.table())


def test_a_second_run_is_refused_and_a_killed_one_resumes_on_two_cores(project, finished):
    shutil.rmtree(project.path / "results")
    with project.start(MINE="hang") as first:
        try:
            while not (project.path / "hanging").exists():
                assert first.poll() is None, first.stdout.read()
                time.sleep(0.05)
            refusal = project.run(succeeds=False)
        finally:
            os.killpg(first.pid, signal.SIGKILL)
    assert "another run is at work" in refusal
    assert "Traceback" not in refusal
    kept = project.stored()
    assert 0 < len(kept) < 8

    project.run("--cores=2", "--set-threads=fit=2")
    assert project.fitted.total() == 8 - len(kept)
    assert kept.items() <= project.stored().items()
    for table in ("runs", "curves"):
        assert_frame_equal(project.table(table), finished.table(table))


def test_a_bug_fails_its_job_with_a_log_and_the_other_cells_are_kept(project):
    project.configure(seeds=3, method=["mine:cluster", "spectral"])
    output = project.run(succeeds=False, MINE="bug")
    assert "mine:cluster on karate: KeyError: 'a planted bug'" in output
    logs = "".join(log.read_text() for log in project.path.glob("results/default/logs/fit-*.log"))
    assert 'raise KeyError("a planted bug")' in logs
    assert project.fitted == {"spectral": 1}


def test_an_absent_dataset_is_named_and_tried_again(project, mirror):
    project.configure(dataset=["karate", "football"], method="spectral")
    output = project.run()
    assert "Absent, and left out: football" in output
    assert "MASKED_SYMNMF_DATA" in output
    assert set(project.table().dataset) == {"karate"}
    project.run(MASKED_SYMNMF_DATA=str(mirror))
    assert project.fitted == {"spectral": 2}
    assert set(project.table().dataset) == {"karate", "football"}


def test_a_dry_run_of_ten_thousand_cells_counts_them_and_fits_none(project):
    project.configure(seeds=2500)
    assert "9,992 of 10,000 cells to compute" in project.run("--dry-run")
    assert not project.fitted
    assert (project.path / "results/default/report.html").exists()


def test_a_bad_config_stops_the_run_before_any_job(project):
    project.configure(sedes=3)
    output = project.run(succeeds=False)
    assert "unknown key 'sedes' (did you mean 'seeds'?)" in output
    assert "Traceback" not in output
    assert "Building DAG" not in output


def test_the_command_runs_the_small_config_anywhere_and_snakemake_reports_it(tmp_path):
    def benchmark(*flags):
        program = "import sys; from masked_symnmf.cli.main import main; sys.exit(main())"
        done = subprocess.run(
            [sys.executable, "-c", program, "benchmark", "small", "--cores", "1", *flags],
            cwd=tmp_path,
            env=os.environ | {"PATH": os.defpath},  # as when the environment is not activated
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr

    benchmark()
    runs = pd.read_csv(tmp_path / "results/small/tables/runs.csv")
    assert set(runs.query("method != 'leiden'").status) == {"ok"}
    assert runs.query("method == 'hals' and rate == 0.2 and dataset == 'karate'").ami.mean() > 0.5
    assert "karate" in (tmp_path / "results/small/report.html").read_text()

    benchmark("--report", "snakemake.html")
    page = (tmp_path / "snakemake.html").read_text()
    figures = list(tmp_path.glob("results/small/figures/*.png"))
    assert figures
    assert all(figure.name in page for figure in figures)
    assert (ROOT / "workflow/report/runs.rst").read_text().split()[1] in page
