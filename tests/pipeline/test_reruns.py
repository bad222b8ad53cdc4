"""What real Snakemake computes again after each kind of change. Tests start from a finished run."""

import json
import os
import random
import shutil
import time

import pandas as pd
from pandas.testing import assert_frame_equal
from pipeline.project import COLD, NOTHING, PACKAGE, command, has_ended

from masked_symnmf import load_results

TRIANGLES = "a,b\nb,c\na,c\nx,y\ny,z\nx,z\nc,x\n"
LABELS = "node,side\na,left\nb,left\nc,left\nx,right\ny,right\nz,right\n"


def test_a_run_records_what_made_it(finished):
    manifest = load_results(finished.path / "results/default").manifest
    assert manifest["format"] == 2
    assert manifest["config"]["experiments"][0]["rate"] == [0.3]
    assert manifest["packages"]["pandas"] == pd.__version__
    assert manifest["hardware"]["cores"] == os.cpu_count()
    assert manifest["code"]["version"]
    karate = manifest["datasets"]["karate"]
    assert (karate["nodes"], karate["edges"], len(karate["checksum"])) == (34, 78, 64)
    assert manifest["statuses"] == {"ok": 6}
    assert {json.loads(file.read_text())["format"] for file in finished.stored()} == {2}


def test_a_second_run_does_nothing_whatever_the_modification_times(project):
    rng = random.Random(0)
    for file in sorted(project.path.rglob("*")):
        os.utime(file, (time.time() - rng.uniform(0, 1e6),) * 2)
    output = project.run(**COLD)
    assert NOTHING in output
    assert "A finding.\n\nFits: 6 ok. The report is results/default/report.html" in output


def test_editing_a_solver_refits_it_alone_and_only_pruning_deletes_its_old_fits(project):
    shutil.rmtree(project.path / ".snakemake")
    before = project.stored()
    project.append(f"{PACKAGE}/factorize/solvers/mu.py")
    project.run()
    assert project.fitted == {"mu": 2}
    once = ("compile", "batch", "fit", "score", "tables", "report")
    assert [project.jobs[rule] for rule in once] == [1] * 6
    assert before.items() < project.stored().items()

    assert "Would delete 2 stale" in command(project.path, "prune", "-n", PYTHONPATH="src").stdout
    assert len(project.stored()) == 8
    assert "Deleted 2 stale" in command(project.path, "prune", PYTHONPATH="src").stdout
    assert [file.parent.name for file in before.keys() - project.stored()] == ["mu", "mu"]
    assert NOTHING in project.run()


def test_editing_shared_code_reruns_its_users_with_no_stale_compiled_cache(project):
    project.append(f"{PACKAGE}/factorize/stopping.py")
    assert "4 of 6 cells to compute: hals 2, mu 2" in project.run("-n")
    project.configure(method="mine:cluster")
    kernel = project.path / "kernel.py"
    kernel.write_text(kernel.read_text().replace("return 2", "return 3 # edited"))
    assert set(project.table().query("family == 'custom'").n_found) == {"2"}
    project.run()
    assert project.fitted == {"mine.cluster": 2}
    assert set(project.table().n_found) == {"3"}


def test_a_new_score_design_dataset_and_method_refit_nothing(project, finished):
    benchmark = project.path / PACKAGE / "benchmark"
    (benchmark / "scores/largest.py").write_text(
        "def score(fit):\n    return {'zeros': (fit.arrays['labels'] == 0).sum()}\n"
    )
    project.append(benchmark / "scores/agreement.py")
    shutil.copy(benchmark / "designs/surveyed.py", benchmark / "designs/asked.py")
    shutil.copy(benchmark / "methods/spectral.py", benchmark / "methods/other.py")
    project.append(benchmark / "datasets/embedded.py", "SOURCES['club'] = SOURCES['karate']\n")
    project.run()
    assert (project.fitted, project.jobs["score"]) == ({}, 3)
    runs = project.table()
    assert list(runs.query("family == 'custom'").zeros) == ["17", "17"]
    assert_frame_equal(runs.drop(columns="zeros"), finished.table())

    project.configure_plain(dataset="club", design="asked", rate=0.2, method="other")
    assert "1 of 1 cells to compute: other 1" in project.run("-n")


def test_editing_a_figure_reruns_only_the_report_and_so_does_undoing_it(project):
    figure = project.path / PACKAGE / "benchmark/report/figure.py"
    for title in ("second", "first"):
        figure.write_text(f"TITLE = {title!r}\n")
        shutil.rmtree(project.path / ".snakemake")
        project.run()
        assert (project.path / "results/default/report.html").read_text() == title
        assert project.jobs == {"recipe": 1, "report": 1, "all": 1}


def test_a_grown_grid_in_another_config_computes_only_the_new_cells(project):
    grid = {"seeds": [2, 1, 0], "rate": [0.5, 0.3], "lam": [2, 1.0]}
    project.configure("grown.yaml", method=["hals", "mine:cluster"], **grid)
    project.run("--configfile", "grown.yaml")
    assert project.fitted == {"hals": 10, "mine.cluster": 4}
    grown = project.table(config="grown").set_index("cell")
    first = project.table().query("method != 'mu'").set_index("cell")
    assert len(grown) == 18
    assert_frame_equal(grown.loc[first.index], first)


def test_damaged_files_are_made_again_and_damaged_fits_are_named(project, finished):
    cut, altered = sorted(file for file in project.stored() if file.parent.name == "mine.cluster")
    cut.write_bytes(cut.read_bytes()[:100])
    altered.write_text(altered.read_text().replace('"nodes": 34', '"nodes": 7'))
    for pattern in ("hals/*.scores", "mu/*.json"):
        next(project.path.glob(f"results/default/.steps/karate/{pattern}")).write_text("{")
    output = project.run()
    assert f"{cut.name} is damaged" in output
    assert f"{altered.name} is damaged" in output
    assert project.fitted == {"mine.cluster": 2}
    assert_frame_equal(project.table(), finished.table())

    for pattern in ("results/default/tables/runs.csv", "data/prepared/karate/*.npz"):
        file = next(project.path.glob(pattern))
        whole = file.read_bytes()
        file.write_bytes(whole[:-50])
        project.run()
        assert (project.fitted, file.read_bytes()) == ({}, whole)


def test_a_second_run_is_refused_and_a_killed_one_resumes_with_two_cores_and_a_long_tmpdir(
    project, finished
):
    shutil.rmtree(project.path / "results")
    with project.hanging():
        assert "another run is at work" in project.run(succeeds=False)
    assert has_ended(int((project.path / "hanging").read_text()))
    kept = project.stored()
    assert 0 < len(kept) < 6

    (too_long_for_a_socket := project.path / ("long" * 30)).mkdir()
    project.run("--cores=2", "--set-threads=fit=2", TMPDIR=str(too_long_for_a_socket))
    assert project.fitted.total() == 6 - len(kept)
    assert kept.items() <= project.stored().items()
    for table in ("runs", "curves"):
        assert_frame_equal(project.table(table), finished.table(table))


def test_an_absent_dataset_is_named_and_tried_again_and_then_outlives_the_mirror(project, mirror):
    project.configure_plain(dataset=["karate", "football"])
    output = project.run()
    assert "Absent, and left out: football" in output
    assert "MASKED_SYMNMF_DATA" in output
    assert set(project.table().dataset) == {"karate"}
    assert NOTHING in project.run()
    project.run("-n", MASKED_SYMNMF_OFFLINE="0")  # only looks: it would try the download again
    assert project.jobs["dataset"] == 1

    project.run(MASKED_SYMNMF_DATA=str(mirror))
    assert project.fitted == {"plain.halves": 1}
    project.configure_plain(dataset=["karate", "football"], seeds=2)
    project.append(f"{PACKAGE}/benchmark/datasets/classic.py")
    project.run()
    assert project.fitted == {"plain.halves": 2}
    assert list(project.table().dataset) == ["karate"] * 2 + ["football"] * 2


def test_what_only_the_datasets_show_stops_the_run(project):
    project.configure_plain(top={"required": "football"})
    assert "football is required, and absent" in project.run("--cores=2", succeeds=False)
    assert not project.fitted
    project.configure_plain(dataset="football")
    assert "there is nothing to fit" in project.run(succeeds=False)


def test_a_users_network_is_refitted_only_when_its_content_changes(project):
    project.write("edges.csv", TRIANGLES)
    project.write("labels.csv", LABELS)
    own = {"networks": {"mine": {"edges": "edges.csv", "labels": "labels.csv"}}}
    project.configure_plain(top=own, dataset="mine", count=7)
    assert "count must be 1 to 6 for mine, not 7" in project.run(succeeds=False)
    project.configure_plain(top=own, dataset="mine")
    project.run()
    assert list(project.table().ami) == ["1.0"]
    nodes = load_results(project.path / "results/default").nodes("mine")
    assert nodes.to_dict("list") == {"name": list("abcxyz"), "label": [0, 0, 0, 1, 1, 1]}

    project.write("edges.csv", "".join(reversed(TRIANGLES.splitlines(keepends=True))))
    project.run()
    assert not project.fitted
    project.write("labels.csv", LABELS.replace("c,left", "c,right"))
    project.run()
    assert float(project.table().ami[0]) < 0.5


def test_code_edited_during_a_run_stores_nothing(project):
    project.write(
        "edited.py",
        "def f(X, *_, **__):\n    open(__file__, 'a').write('#')\n    return [0] * X.shape[0]\n",
    )
    project.configure_plain(method="edited:f")
    assert "edited.py was edited during the run" in project.run(succeeds=False)
    assert not project.fitted


def test_configs_that_would_share_a_folder_do_not_overwrite_each_other(project):
    for study, rate in (("study1", 0.1), ("study2", 0.2)):
        project.configure_plain(f"{study}/config.yaml", top={"results": "my out"}, rate=rate)
    project.run("--configfile", "study1/config.yaml")
    first = project.files("my out/default")
    refusal = project.run("--configfile", "study2/config.yaml", succeeds=False)
    assert "my out/default holds the results of study1/config.yaml" in refusal
    project.run("--configfile", "study2/config.yaml", "--config", "name=second")
    assert project.files("my out/default") == first
    assert list(load_results(project.path / "my out/second").runs.rate) == [0.2]


def test_nor_do_they_from_two_working_folders(project):
    for study, rate in (("one", 0.1), ("two", 0.2)):
        top = {"results": "../both"}
        project.configure_plain(f"{study}/config.yaml", top=top, rate=rate, method="leiden")
    project.run("--directory=one", "--configfile", "one/config.yaml")
    refusal = project.run("--directory=two", "--configfile", "two/config.yaml", succeeds=False)
    assert "holds the results of ../one/config.yaml" in refusal


def test_a_file_system_without_flock_gets_a_warning_and_a_run(project):
    project.write(
        "site/sitecustomize.py",
        "import errno, fcntl, os\n"
        "real = fcntl.flock\n"
        "def flock(file, operation):\n"
        "    ours = os.path.exists('results/.lock') and os.path.samefile(file, 'results/.lock')\n"
        "    if ours:\n"
        "        raise OSError(errno.ENOLCK, 'No locks available')\n"
        "    real(file, operation)\n"
        "fcntl.flock = flock\n",
    )
    project.configure_plain()
    assert "file system without flock" in project.run(PYTHONPATH="site")
    assert project.fitted == {"plain.halves": 1}
