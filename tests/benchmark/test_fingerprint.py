import subprocess
import sys
from pathlib import Path

import pytest
from pipeline.project import ROOT

from masked_symnmf.benchmark import fingerprint
from masked_symnmf.benchmark.planning import catalog
from masked_symnmf.errors import InputError

PACKAGE = Path(fingerprint.__file__).parents[1]
BUILT_IN = ["hals", "mu", "pgd", "anls", "symmetric-mu", "find-communities", "leiden", "nmf"]


def code(method):
    return catalog.code(catalog.find(method))


def sources(method):
    files = (fingerprint.locate(module) for module in code(method).sources)
    return {file.relative_to(PACKAGE).as_posix() for file in files if file.is_relative_to(PACKAGE)}


@pytest.mark.parametrize("method", BUILT_IN)
def test_no_fit_depends_on_the_report_the_readers_or_the_planning(method):
    parts = ("report", "planning", "jobs", "datasets", "scores", "designs/sites")
    unrelated = (
        "cli/",
        "io/read",
        "io/formats",
        "io/layouts",
        *(f"benchmark/{part}" for part in parts),
    )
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
        ("benchmark/methods/leiden.py", ["leiden"]),
        ("benchmark/fitting/task.py", BUILT_IN),
        ("network/mask.py", BUILT_IN),
    ],
)
def test_a_file_is_in_the_fingerprint_of_exactly_its_users(file, users):
    assert [method for method in BUILT_IN if file in sources(method)] == users


@pytest.mark.parametrize("method", ["hals", "find-communities"])
def test_a_fingerprint_holds_every_module_that_a_fit_really_loads(method):
    program = f"""
import sys
from masked_symnmf.benchmark.fitting import serve
from masked_symnmf.benchmark.method import Method
serve.warm_up({catalog.find(method)!r})
print(*(name for name in sys.modules if name.startswith("masked_symnmf.")))
"""
    command = [sys.executable, "-c", program]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT).stdout
    assert set(loaded.split()) == {*code(method).sources, "masked_symnmf.benchmark.designs.given"}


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
    before = code("lab.method:f").digest
    write("lab/unused.py", "x = 2")
    assert code("lab.method:f").digest == before
    write("lab/helper.py", "x = 2")
    assert code("lab.method:f").digest != before


@pytest.mark.parametrize(
    ("rest", "counts"),
    [
        ('"""Has f and g."""\ndef f(): pass  # not g', False),
        ("def f(): pass\ndef h(): g()", False),
        ("def f(): h()\ndef h(): g()", True),
        ("STEPS = [lambda: g]\ndef f(): pass", True),
        ("def f(name): globals()[name]()", True),
        ("import sys\ndef f(name): getattr(sys.modules[__name__], name)()", True),
        ("import other\ndef f(): other.h()", True),
        ("def f(): pass\n@register", True),
    ],
)
def test_another_function_of_a_users_file_counts_only_if_it_can_be_reached(write, rest, counts):
    write("other.py", "def h():\n    import mine\n    mine.g()")
    digests = set()
    for value in (1, 2):
        write("mine.py", f"{rest}\ndef g(): return {value}")
        digests.add(code("mine:f").digest)
    assert len(digests) == 1 + counts


def test_a_method_built_on_the_public_names_depends_on_the_solvers(write):
    write("built.py", "from masked_symnmf import MaskedSymNMF\ndef f(): pass")
    assert "factorize/solvers/pgd.py" in sources("built:f")


def test_no_fit_depends_on_the_pictures():
    reached = sources("find-communities")
    assert "communities/results/communities.py" in reached
    assert not [source for source in reached if source.startswith("view/")]


def test_another_version_of_a_library_is_other_code(monkeypatch):
    before = {method: code(method).digest for method in ("leiden", "nmf")}
    version = fingerprint._version
    monkeypatch.setattr(fingerprint, "_version", lambda n: "0" if n == "igraph" else version(n))
    assert [m for m, digest in before.items() if code(m).digest != digest] == ["leiden"]


def test_a_syntax_error_in_a_users_method_is_named(write):
    write("broken.py", "\ndef f(:")
    with pytest.raises(InputError, match=r"broken\.py, line 2"):
        catalog.find("broken:f")
