import os
import runpy
import shutil
import sys
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher
from playwright.sync_api import sync_playwright

os.environ["MASKED_SYMNMF_OFFLINE"] = "1"

# For this process and all that it starts. Container images often forbid bytecode caches.
STARTUP = Path(__file__).with_name("startup")
runpy.run_path(str(STARTUP / "sitecustomize.py"))
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.getenv("PYTHONPATH"), str(STARTUP)]))
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The pipeline's come last, when their jobs find the kernels compiled."""
    items.sort(key=lambda item: item.path.parent.name == "pipeline")


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory):
    """One for all workers."""
    own = tmp_path_factory.getbasetemp()
    return own.parent if "PYTEST_XDIST_WORKER" in os.environ else own


@pytest.fixture(scope="session", autouse=True)
def one_worker_compiles_each_kernel(shared_folder):
    """The others wait, and load it. Two that fill Numba's cache at once can also leave it wrong."""
    compile_unguarded = Dispatcher.compile

    def compile_in_turn(kernel, signature):
        if not kernel.stats.cache_path:
            return compile_unguarded(kernel, signature)
        with global_compiler_lock, FileLock(shared_folder / f"{kernel.py_func.__qualname__}.lock"):
            return compile_unguarded(kernel, signature)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Dispatcher, "compile", compile_in_turn)
        yield


@pytest.fixture(scope="session")
def mirror():
    folder = os.environ.get("MASKED_SYMNMF_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the public networks: set MASKED_SYMNMF_DATA to a folder of them")
    return Path(folder).resolve()


@pytest.fixture(scope="module")
def tab():
    """One for a file's tests, since a new one costs as much as loading the page."""
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium on PATH")
    with sync_playwright() as playwright:
        quiet = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
        browser = playwright.chromium.launch(executable_path=program, args=quiet)
        yield browser.new_page(viewport={"width": 1300, "height": 850})
