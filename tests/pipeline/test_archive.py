"""An archive of a run whose files lie outside the working folder."""

import os
import shutil
import tarfile

import yaml
from pipeline.project import FILES, command

from masked_symnmf import load_results


def test_files_from_outside_travel_and_an_edit_since_the_run_is_refused(tmp_path):
    work, far = tmp_path / "work", tmp_path / "far"
    files = {
        "plain.py": FILES["plain.py"],
        "edges.csv": "a,b\nb,c\na,c\nx,y\ny,z\nx,z\nc,x\n",
        "labels.csv": "node,side\na,l\nb,l\nc,l\nx,r\ny,r\nz,r\n",
        "cut.sh": "printf '0\\n0\\n1\\n1\\n1\\n1\\n' >$1",
    }
    for folder in (work, far):
        folder.mkdir()
    for name, text in files.items():
        (far / name).write_text(text)
    config = {
        "networks": {"own": {"edges": str(far / "edges.csv"), "labels": "../far/labels.csv"}},
        "methods": {"cut": {"command": f"sh {far}/cut.sh {{out}}"}},
        "experiments": [{"name": "e", "dataset": "own", "method": ["plain:halves", "cut"]}],
    }
    (work / "c.yaml").write_text(yaml.safe_dump(config))
    assert "run its config first" in command(work, "archive", "c.yaml").stdout

    found = {"PYTHONPATH": f"{os.environ['PYTHONPATH']}{os.pathsep}{far}"}
    flags = "--tables-only", "--config", "name=other", "results=../out"
    assert command(work, "benchmark", "c.yaml", *flags, **found).returncode == 0
    assert command(work, "archive", "../out/other", **found).returncode == 0
    (far / "cut.sh").write_text("edited")
    refused = command(work, "archive", "../out/other", "-o", "again.tar.gz", **found)
    assert "cut.sh has changed since the run" in refused.stdout
    assert not (work / "again.tar.gz").exists()

    shutil.rmtree(far)
    with tarfile.open(work / "other.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    done = command(tmp_path / "other", "benchmark", "c.yaml", "--tables-only")
    assert "2 of 2 cells" in done.stdout
    before, after = (load_results(tmp_path / f).runs for f in ("out/other", "other/results/other"))
    assert after.ami[0] == 1
    assert list(after.ami) == list(before.ami)
