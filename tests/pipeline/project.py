"""A copy of the project that a test may edit, and run real Snakemake in."""

import atexit
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import pandas as pd
import psutil
import yaml

ROOT = Path(__file__).parents[2]
PACKAGE = "src/masked_symnmf"
NOTHING = "Nothing to be done"
MEASURED = ["seconds", "cpu_seconds", "peak_mb"]
COLD = {"WARM_PYTHON": ""}

EXPERIMENT = {
    "name": "rates",
    "dataset": "karate",
    "rate": [0.3],
    "seeds": 2,
    "method": ["hals", "mu", "mine:cluster"],
    "lam": [1],
    "max_iter": 20,
    "curves": True,
}

# Files of the copy. The real report takes seconds to draw, and has tests of its own.
FILES = {
    f"{PACKAGE}/benchmark/report/build.py": """
from masked_symnmf.benchmark.report import figure

def build_report(run_dir, workers):
    (run_dir / "figures").mkdir(exist_ok=True)
    (run_dir / "report.html").write_text(figure.TITLE)
    return ["A finding."], [run_dir / "report.html"]
""",
    f"{PACKAGE}/benchmark/report/figure.py": "TITLE = 'first'\n",
    "kernel.py": """
from masked_symnmf.compiled import compiled

@compiled
def groups():
    return 2
""",
    "mine.py": """
import os, pathlib, subprocess
import numpy as np
from kernel import groups
from masked_symnmf.compiled import compiled

@compiled
def label(node):
    return node % groups()

def cluster(X, n_communities, *, mask, random_state):
    if os.environ.get("MINE") == "hang" and any(pathlib.Path().glob("results/_cells/mine*/*.json")):
        hang = "echo $$ >pid; mv pid hanging; exec sleep 300"
        subprocess.run(["timeout", "300", "sh", "-c", hang])  # in a process group of its own
    return np.array([label(node) for node in range(X.shape[0])])
""",
    "plain.py": """
def halves(X, n_communities, *, mask, random_state, share=0.5):
    return [int(node >= share * X.shape[0]) for node in range(X.shape[0])]
""",
}


class Project:
    def __init__(self, path):
        self.path = path

    @classmethod
    def create(cls, path):
        # With Numba's cache, and the times it relies on.
        for folder in ("src", "workflow", "profiles"):
            shutil.copytree(ROOT / folder, path / folder, ignore=shutil.ignore_patterns("*.tmp*"))
        shutil.copy(ROOT / "Snakefile", path)
        project = cls(path)
        for name, text in FILES.items():
            project.write(name, text)
        project.configure()
        return project

    def configure(self, file="config.yaml", top=None, **changes):
        self.write(file, yaml.safe_dump({"experiments": [EXPERIMENT | changes], **(top or {})}))

    def configure_plain(self, file="config.yaml", top=None, **changes):
        """A method that starts quickly, for tests that are not about methods."""
        experiment = {"name": "e", "dataset": "karate", "method": "plain:halves"} | changes
        self.write(file, yaml.safe_dump({"experiments": [experiment], **(top or {})}))

    def write(self, file, text):
        (self.path / file).parent.mkdir(parents=True, exist_ok=True)
        (self.path / file).write_text(text)

    def append(self, file, text="# edited\n"):
        with (self.path / file).open("a") as stream:
            stream.write(text)

    def start(self, *flags, **environment):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", "--cores=1", *flags],
            cwd=self.path,
            env=warm() | {"MASKED_SYMNMF_DATA": ""} | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *flags, succeeds=True, **environment):
        """What Snakemake printed. `fitted` counts the fits that it stored, and `jobs` its jobs."""
        before = self.stored()
        with self.start(*flags, **environment) as process:
            output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, output
        assert "Traceback" not in output
        written = (file for file, time in self.stored().items() if before.get(file) != time)
        self.fitted = Counter(file.parent.name for file in written)
        self.jobs = Counter(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))
        return output

    @contextmanager
    def hanging(self):
        """A run that hangs in its last fit, and is killed with SIGKILL after the block."""
        with self.start(MINE="hang", **COLD) as process:
            try:
                while not (self.path / "hanging").exists():
                    assert process.poll() is None, process.stdout.read()
                    time.sleep(0.05)
                yield
            finally:
                os.killpg(process.pid, signal.SIGKILL)

    def stored(self):
        files = self.path.glob("*/_cells/*/[0-9a-f]*.json")
        return {file: file.stat().st_mtime_ns for file in files}

    def files(self, *folders):
        paths = (path for folder in folders for path in (self.path / folder).rglob("*"))
        return {path: path.stat().st_mtime_ns for path in paths}

    def table(self, table="runs", config="default"):
        """As text, so that equal means equal to the last digit, and without timings."""
        file = self.path / "results" / config / "tables" / f"{table}.csv"
        return pd.read_csv(file, dtype=str).drop(columns=MEASURED, errors="ignore")


def warm():
    """An environment in which Snakemake and its jobs start with the libraries loaded."""
    return os.environ | {"WARM_PYTHON": _start_warm_python()}


@cache
def _start_warm_python():
    words = [sys.executable, "-P", ROOT / "tests/startup/warm_python.py"]
    server = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    atexit.register(server.communicate)
    return server.stdout.readline().strip()


def has_ended(pid):
    with suppress(psutil.NoSuchProcess):
        for _ in range(200):
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                break
            time.sleep(0.05)
        else:
            return False
    return True


def command(folder, *arguments, **environment):
    """Run `masked-symnmf` as when its environment is not activated."""
    return subprocess.run(
        [sys.executable, "-m", "masked_symnmf", *arguments],
        cwd=folder,
        env=warm() | {"PATH": os.defpath} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
