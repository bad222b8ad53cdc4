"""Snakemake's ways of looking at a workflow, and a neighbour's workflow in the same folder."""

import shutil
import subprocess
import sys

from pipeline.project import NOTHING, PACKAGE

LOOKS = ("-n", "--summary", "--dag", "--list-rules", "--lint")


def test_looking_at_a_fresh_folder_shows_the_fan_out_and_writes_nothing(project):
    for folder in ("results", "data"):
        shutil.rmtree(project.path / folder)
    project.configure(dataset=["karate", "football"])
    seen = {flag: project.run(flag) for flag in reversed(LOOKS)}
    assert not (project.path / "results").exists()
    assert not (project.path / "data").exists()
    assert (project.jobs["fit"], project.jobs["score"], project.jobs["compile"]) == (6, 6, 2)
    assert "wildcards: dataset=football, method=mine.cluster" in seen["-n"]
    assert "12 of 12 cells to compute" in seen["-n"]
    assert seen["--dag"].count('label = "fit') == seen["--dag"].count('label = "score') == 6


def test_looking_works_during_a_first_run_and_changes_nothing(project):
    shutil.rmtree(project.path / "results")
    project.configure(method="mine:cluster")
    with project.hanging():
        before = project.files("results", "data")
        for flag in (*LOOKS, "--report=look.html"):
            project.run(flag)
        assert project.files("results", "data") == before
    assert (project.path / "look.html").stat().st_size


def test_another_workflows_locks_and_marks_are_left_alone(project):
    once_marked = "until ls .snakemake/incomplete | grep -q .; do sleep 0.05; done"
    job = f"echo 1 >half; {once_marked}; kill -9 $PPID"
    project.write("Other", f"rule a:\n  output: 'half'\n  shell: '{job}'\n")
    other = [sys.executable, "-m", "snakemake", "-c1", "-s", "Other", "--workflow-profile=none"]
    subprocess.run(other, cwd=project.path, capture_output=True, timeout=120)

    def notes():
        found = project.files(".snakemake/locks", ".snakemake/incomplete")
        return {path: time for path, time in found.items() if path.is_file()}

    left = notes()
    assert {path.parent.name for path in left} == {"locks", "incomplete"}
    project.configure_plain()
    project.run("-n")
    project.run()
    assert notes() == left


def test_touch_never_makes_a_stale_fit_pass_for_current(project):
    project.run("--touch", "--forceall")
    assert NOTHING in project.run()
    project.write("mine.py", (project.path / "plain.py").read_text().replace("halves", "cluster"))
    project.run("--touch")
    assert not project.fitted
    project.run("results/default/report.html")
    assert project.fitted == {"mine.cluster": 2}


def test_a_dry_run_of_ten_thousand_cells_counts_them(project):
    project.configure(seeds=3334, top={"job_minutes": 1})
    assert "9,996 of 10,002 cells to compute" in project.run("--dry-run")
    assert project.jobs["fit"] > 3  # no job takes much more than job_minutes


def test_a_bad_config_stops_the_run_before_any_job(project):
    project.write("twice.yaml", "experiments:\n  - name: a\n    rate: 0.2\n    rate: 0.6\n")
    output = project.run("--configfile", "twice.yaml", succeeds=False)
    assert "twice.yaml, line 4: the key 'rate' is given twice, first on line 3" in output
    assert "Building DAG" not in output
    assert f"{PACKAGE}/" not in output
