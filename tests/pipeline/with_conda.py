"""`--sdm conda`, with real environments: `make test-conda`. Not collected with the other tests."""

import os
import shutil

import pytest
from pipeline.project import COLD, command

from masked_symnmf import load_results

CONFIG = """
methods:
  perl: {command: "perl labels.pl {nodes} {out}", conda: envs/perl.yaml}
experiments:
  - name: a
    dataset: planted
    count: [known, auto]
    method: [hals, graph-tool, perl, "where:am_i"]
"""
FILES = {
    "conda.yaml": CONFIG,
    "envs/perl.yaml": "channels: [conda-forge]\ndependencies: [perl]\n",
    "labels.pl": 'die unless $^X =~ /snakemake/; open F, ">$ARGV[1]"; print F "0\\n" x $ARGV[0];',
    "where.py": "import sys\ndef am_i(X, *_, **__):\n"
    "    assert '.snakemake' in sys.prefix\n    return [0] * X.shape[0]\n",
}


def test_jobs_and_methods_run_in_their_own_environments(tmp_path):
    if not shutil.which("conda"):
        pytest.fail("conda is not on PATH: install it from conda-forge, as Miniforge does")
    (tmp_path / "envs").mkdir()
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)

    def benchmark(*flags):
        done = command(tmp_path, "benchmark", "conda.yaml", *flags, PATH=os.environ["PATH"], **COLD)
        assert done.returncode == 0, done.stdout
        return done.stdout

    assert "Creating conda environment" in benchmark("--sdm", "conda")
    runs = load_results(tmp_path / "results/conda").runs
    assert list(runs.status) == ["ok"] * 7
    assert runs.query("method in ['hals', 'graph-tool']").ami.min() > 0.9
    assert "0 of 7 cells to compute" in benchmark("--sdm", "conda")
