"""`masked-symnmf benchmark`, with the real report."""

import fcntl
import os
import pty
import struct
import subprocess
import sys
import termios
from contextlib import suppress
from pathlib import Path

import pytest
import yaml
from pipeline.project import ROOT, command, warm

from masked_symnmf import load_results
from masked_symnmf.cli import benchmark


def on_a_terminal(folder, *arguments):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    words = [sys.executable, "-m", "masked_symnmf", *arguments]
    environment, shown = warm() | {"PATH": os.defpath}, b""
    with subprocess.Popen(words, cwd=folder, env=environment, stdout=theirs, stderr=theirs) as run:
        os.close(theirs)
        with suppress(OSError):  # how a terminal ends
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert run.returncode == 0, shown.decode()
    return shown.decode()


def test_the_small_config_runs_anywhere_with_one_bar_and_snakemake_reports_it(tmp_path):
    shown = on_a_terminal(tmp_path, "benchmark", "small", "--cores", "1")
    in_order = ["32 of 32 cells", "Compiling hals", "%|", " left", "results/small/report.html"]
    places = [shown.index(text) for text in in_order]
    assert places == sorted(places)
    assert "jobid" not in shown
    assert "warning" not in shown
    assert shown.count("\n") < 40
    runs = load_results(tmp_path / "results/small").runs
    assert set(runs.query("method != 'leiden'").status) == {"ok"}
    assert runs.query("method == 'hals' and rate == 0.2 and dataset == 'karate'").ami.mean() > 0.5
    assert "karate" in (tmp_path / "results/small/report.html").read_text()

    assert (
        "Nothing to be done" in command(tmp_path, "benchmark", "small", "--snakemake-output").stdout
    )
    assert command(tmp_path, "benchmark", "small", "--report", "snakemake.html").returncode == 0
    page = (tmp_path / "snakemake.html").read_text()
    figures = list(tmp_path.glob("results/small/figures/*.png"))
    assert figures
    assert all(figure.name in page for figure in figures)
    assert (ROOT / "workflow/report/runs.rst").read_text().split()[1] in page


def test_a_failed_job_is_named_briefly(tmp_path):
    done = command(
        tmp_path,
        "benchmark",
        "small",
        "--config",
        "required=football",
        "--until",
        "check",
        MASKED_SYMNMF_DATA="",
    )
    assert done.returncode == 1
    assert "error: football is required, and absent" in done.stdout
    assert "The job check failed. Its log is results/small/logs/check-" in done.stdout
    assert "NUM_THREADS" not in done.stdout


def test_the_command_finds_packaged_configs_and_profiles_and_passes_flags_on():
    arguments = benchmark.snakemake_arguments(["small", "--profile=slurm", "-n"], ROOT)
    assert arguments == [
        *("--configfile", str(ROOT / "workflow/configs/small.yaml")),
        *("--snakefile", str(ROOT / "Snakefile")),
        *("--workflow-profile", str(ROOT / "profiles/default")),
        *("--profile", str(ROOT / "workflow/profiles/slurm"), "-n"),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "one of default, "), ("a: [1\nb: 2", "line 1"), ("", "must hold keys and values")],
)
def test_the_command_names_a_config_that_it_cannot_read(
    content, message, capsys, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    if content is not None:
        Path("mine.yaml").write_text(content)
    assert benchmark.run(["mine.yaml"]) == 2
    assert message in capsys.readouterr().err


def test_the_jobs_conda_environment_has_the_pinned_versions():
    pinned = {
        line.split(" ;")[0] for line in (ROOT / "envs/requirements.txt").read_text().splitlines()
    }
    wanted = yaml.safe_load((ROOT / "workflow/envs/jobs.yaml").read_text())["dependencies"][-1][
        "pip"
    ]
    assert set(wanted) <= pinned
