"""The worked example of docs/extending.md, as printed and with the real report."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from pipeline.project import ROOT, warm

from masked_symnmf import load_results

MANUAL = (ROOT / "docs/extending.md").read_text("utf-8")


def test_an_outside_function_and_command_get_their_places_in_the_report(tmp_path):
    for name, text in re.findall(r"^`([\w.]+)`[^\n]*:\n\n```\w+\n(.*?)```", MANUAL, re.M | re.S):
        (tmp_path / name).write_text(text)
    for name in ("edges.csv", "labels.csv"):
        shutil.copy(ROOT / "examples" / name, tmp_path)
    command, shown = re.search(r"```console\n\$ (.*?)\n(.*?)```", MANUAL, re.S).groups()
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    printed = subprocess.check_output(
        shlex.split(command),
        cwd=tmp_path,
        env=warm() | {"PATH": path},
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert "warning" not in printed
    pattern = ".*".join(map(re.escape, " ".join(shown.split()).split("...")))
    assert re.fullmatch(pattern, " ".join(printed.split()))
    assert "pieces is number 7 of 7" in (tmp_path / "results/mine/report.html").read_text("utf-8")

    whole = load_results(tmp_path / "results/mine").runs.query("rate == 0")
    assert whole.query("method == 'my_methods:louvain' and resolution == 1").ami.min() > 0.8
    assert set(whole.query("method == 'pieces'").n_found) == {1}
