import subprocess
import sys
from pathlib import Path

import pytest
from pipeline.project import ROOT

from masked_symnmf.errors import InputError
from masked_symnmf.experiments.cells.arrays import save_dataset
from masked_symnmf.experiments.datasets import load
from masked_symnmf.experiments.pipeline import fingerprint, methods

PACKAGE = Path(fingerprint.__file__).parents[2]
BUILT_IN = ["hals", "mu", "pgd", "anls", "symmetric-mu", "find-communities", "leiden", "nmf"]


def sources(method):
    return {Path(file).relative_to(PACKAGE).as_posix() for file in methods.code(method).files}


@pytest.mark.parametrize("method", BUILT_IN)
def test_no_fit_depends_on_the_report_the_readers_or_the_planning(method):
    unrelated = ("report/", "cli/", "experiments/pipeline/", "experiments/datasets", "network/read")
    assert [file for file in sources(method) if file.startswith(unrelated)] == []


@pytest.mark.parametrize(
    ("file", "users"),
    [
        ("factorize/solvers/hals.py", ["hals"]),
        ("factorize/solvers/mu.py", ["mu"]),
        ("factorize/solvers/pgd.py", ["pgd"]),
        ("factorize/solvers/anls.py", ["anls"]),
        ("factorize/starts.py", BUILT_IN[:5]),
        ("communities/find.py", ["find-communities"]),
        ("experiments/baselines/leiden.py", ["leiden"]),
        ("experiments/metrics.py", BUILT_IN),
        ("network/mask.py", BUILT_IN),
    ],
)
def test_a_file_is_in_the_fingerprint_of_exactly_its_users(file, users):
    assert [method for method in BUILT_IN if file in sources(method)] == users


@pytest.mark.parametrize("method", ["hals", "find-communities"])
def test_a_fingerprint_holds_every_module_that_a_fit_really_loads(method, tmp_path):
    save_dataset(load("karate"), tmp_path / "karate.npz")
    program = f"""
import sys
from masked_symnmf.experiments.cells.cell import Cell
from masked_symnmf.experiments.cells.run import run_cell
cell = Cell("karate", "uniform", 0.3, 0, 0, {method!r}, {methods.family(method)!r}, 2, 600,
            informative_mask=False)
assert run_cell(cell, sys.argv[1])["status"] == "ok"
for name, module in list(sys.modules.items()):
    if name.startswith("masked_symnmf."):
        print(module.__file__)
"""
    command = [sys.executable, "-c", program, tmp_path / "karate.npz"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT).stdout
    assert set(loaded.splitlines()) == set(methods.code(method).files)


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)

    return write


@pytest.mark.parametrize(
    "statement",
    [
        "import lab.helper",
        "from lab import helper",
        "from lab.helper import x",
        "from . import helper",
        "from .helper import *",
        "def later():\n    try:\n        from lab.helper import x\n    finally:\n        pass",
    ],
)
def test_a_users_method_is_followed_through_each_form_of_import(write, statement):
    write("lab/method.py", f"{statement}\ndef f(): pass")
    write("lab/helper.py", "x = 1")
    write("lab/unused.py", "")
    before = methods.code("lab.method:f").digest
    write("lab/unused.py", "x = 2")
    assert methods.code("lab.method:f").digest == before
    write("lab/helper.py", "x = 2")
    assert methods.code("lab.method:f").digest != before


def test_a_method_built_on_the_public_names_depends_on_the_solvers(write):
    write("built.py", "from masked_symnmf import MaskedSymNMF\ndef f(): pass")
    assert str(PACKAGE / "factorize/solvers/pgd.py") in methods.code("built:f").files


def test_another_version_of_a_library_is_other_code(monkeypatch):
    before = {method: methods.code(method).digest for method in ("leiden", "nmf")}
    version = fingerprint._version
    monkeypatch.setattr(fingerprint, "_version", lambda n: "0" if n == "igraph" else version(n))
    assert [m for m, digest in before.items() if methods.code(m).digest != digest] == ["leiden"]


def test_a_syntax_error_in_a_users_method_is_named(write):
    write("broken.py", "\ndef f(:")
    with pytest.raises(InputError, match=r"broken\.py, line 2"):
        methods.checked_name("broken:f")
