"""The author's path in docs/extending.md, as printed and with the real report."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from pandas.testing import assert_frame_equal
from pipeline.project import MEASURED, ROOT, warm

from masked_symnmf import load_results

MANUAL = (ROOT / "docs/extending.md").read_text("utf-8")


def run(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    words = shlex.split(command.replace("masked-symnmf", "python3 -m masked_symnmf"))
    done = subprocess.run(
        words,
        cwd=folder,
        env=warm() | {"PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def test_a_function_becomes_a_table_and_an_archive_that_runs_again(tmp_path):
    for name, text in re.findall(r"^`([\w.]+)`[^\n]*:\n\n```\w+\n(.*?)```", MANUAL, re.M | re.S):
        (tmp_path / name).write_text(text)
    for name in ("edges.csv", "labels.csv"):
        shutil.copy(ROOT / "examples" / name, tmp_path)
    for command, shown in re.findall(r"```console\n\$ (.*?)\n(.*?)```", MANUAL, re.S):
        printed = run(command, tmp_path)
        assert "warning" not in printed
        pattern = ".*".join(map(re.escape, " ".join(shown.split()).split("...")))
        assert re.fullmatch(pattern, " ".join(printed.split())), printed

    results = load_results(tmp_path / "results/mine")
    promised = re.findall(r"\| `((?:tables|figures)/[\w.-]+)` \|", MANUAL)
    assert [(results.path / file).exists() for file in promised] == [True] * 4
    assert "KL-SymNMF" in (results.path / promised[0]).read_text()
    chosen = results.runs[results.runs.selected]
    assert chosen.method.value_counts().tolist() == [6] * 4
    ami = chosen.query("method == 'mine:cluster'").ami.mean()
    assert ami > 0.5 > chosen.query("method == 'pieces'").ami.mean()
    assert f"mine:cluster & {ami:.2f} & " in (tmp_path / "table.tex").read_text()
    course = results.curves[results.curves.cell == chosen.cell.iloc[0]].objective
    assert len(course) == 200
    assert course.iloc[-1] < course.iloc[0]

    with tarfile.open(tmp_path / "mine.tar.gz") as archive:
        archive.extractall(tmp_path / "elsewhere", filter="data")
    unpacked = tmp_path / "elsewhere/mine"
    assert (unpacked / "results/mine/report.html").exists()
    assert (unpacked / "mine.yaml").read_text() == (tmp_path / "mine.yaml").read_text()
    readme = (unpacked / "README.md").read_text()
    made, again = re.findall("^masked-symnmf benchmark.*", readme, re.M)
    assert made == "masked-symnmf benchmark mine.yaml"
    assert "60 of 60 cells" in run(f"{again} --tables-only", unpacked)
    packed, rerun = (load_results(unpacked / folder / "mine") for folder in ("results", "rerun"))
    assert_frame_equal(packed.runs, results.runs)
    for table in ("runs", "curves"):
        tables = (
            getattr(r, table).drop(columns=MEASURED, errors="ignore") for r in (packed, rerun)
        )
        assert_frame_equal(*tables, check_exact=True)
