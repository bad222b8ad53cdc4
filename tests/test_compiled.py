import os
import subprocess
import sys

CALLEE = """
from masked_symnmf.compiled import compiled
@compiled
def inner():
    return {}
"""
CALLER = """
from callee import inner
from masked_symnmf.compiled import compiled
@compiled
def outer():
    return inner()
print(outer(), sum(outer.stats.cache_hits.values()))
"""


def test_the_cache_is_used_until_a_kernel_in_another_file_changes_or_it_is_damaged(tmp_path):
    def run():
        command = [sys.executable, "-B", "caller.py"]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    (tmp_path / "caller.py").write_text(CALLER)
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    assert [run(), run()] == [["1", "0"], ["1", "1"]]
    (tmp_path / "callee.py").write_text(CALLEE.format(2))
    assert run() == ["2", "0"]
    damaged = [*tmp_path.rglob("caller*.nbi"), *tmp_path.rglob("callee*.nbc")]
    assert len(damaged) > 1
    for file in damaged:
        file.write_bytes(b"")
    assert [run(), run()] == [["2", "0"], ["2", "1"]]


def test_compiling_is_announced_once_and_loading_from_the_cache_never(tmp_path):
    program = """
import numpy as np
from masked_symnmf.factorize.momentum import extrapolate
for kind in (np.float32, np.float64):
    extrapolate(np.ones(1, kind), np.ones(1, kind), 0.5, 0.0)
"""
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, "text": True}
    command = [sys.executable, "-c", program]
    said = [subprocess.check_output(command, stderr=subprocess.STDOUT, **options) for _ in "12"]
    assert [text.count("is compiling") for text in said] == [1, 0]
