"""A copy of the project that a test may edit, and run real Snakemake in."""

import os
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pandas as pd
import yaml

ROOT = Path(__file__).parents[2]

EXPERIMENT = {
    "name": "rates",
    "dataset": "karate",
    "rate": [0.3],
    "seeds": 2,
    "method": ["hals", "mu", "spectral", "mine:cluster"],
    "lam": [1],
    "max_iter": 20,
    "curves": True,
}

# Files of the copy. The real report takes seconds to draw, and has tests of its own.
FILES = {
    "src/masked_symnmf/report/build.py": """
from masked_symnmf.report import figure

def build_report(run_dir):
    (run_dir / "report.html").write_text(figure.TITLE)
""",
    "src/masked_symnmf/report/figure.py": "TITLE = 'first'\n",
    "kernel.py": """
from masked_symnmf.compiled import compiled

@compiled
def groups():
    return 2
""",
    "mine.py": """
import os, pathlib, time
import numpy as np
from kernel import groups
from masked_symnmf.compiled import compiled

@compiled
def label(node):
    return node % groups()

def cluster(X, n_communities, *, mask, random_state):
    if os.environ.get("MINE") == "bug":
        raise KeyError("a planted bug")
    if os.environ.get("MINE") == "hang" and any(pathlib.Path("results").glob("_cells/*/*.json")):
        pathlib.Path("hanging").touch()
        time.sleep(300)
    return np.array([label(node) for node in range(X.shape[0])])
""",
}


class Project:
    def __init__(self, path):
        self.path = path

    @classmethod
    def create(cls, path):
        for folder in ("src", "workflow", "envs"):  # with Numba's cache, and the times it relies on
            shutil.copytree(ROOT / folder, path / folder, ignore=shutil.ignore_patterns("*.tmp*"))
        shutil.copy(ROOT / "Snakefile", path)
        for name, text in FILES.items():
            (path / name).write_text(text)
        project = cls(path)
        project.configure()
        return project

    def configure(self, file="config.yaml", top=None, **changes):
        config = {"experiments": [EXPERIMENT | changes], **(top or {})}
        (self.path / file).write_text(yaml.safe_dump(config))

    def append(self, file, text="# edited\n"):
        with (self.path / file).open("a") as stream:
            stream.write(text)

    def start(self, *flags, **environment):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", "--cores=1", "--scheduler=greedy", *flags],
            cwd=self.path,
            env=os.environ | {"MASKED_SYMNMF_DATA": ""} | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *flags, succeeds=True, **environment):
        """What Snakemake printed. `fitted` counts, by method, the results that it wrote."""
        before = self.stored()
        with self.start(*flags, **environment) as process:
            output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, output
        written = (file for file, time in self.stored().items() if before.get(file) != time)
        self.fitted = Counter(file.parent.name for file in written)
        return output

    def stored(self):
        files = self.path.glob("results/_cells/*/[0-9a-f]*.json")
        return {file: file.stat().st_mtime_ns for file in files}

    def table(self, table="runs", config="default"):
        """As text, so that equal means equal to the last digit, and without timings."""
        file = self.path / "results" / config / "tables" / f"{table}.csv"
        return pd.read_csv(file, dtype=str).drop(columns="seconds")
