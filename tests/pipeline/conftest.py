import shutil

import pytest
from filelock import FileLock
from pipeline.project import Project

from masked_symnmf import MaskedSymNMF


@pytest.fixture(scope="session")
def finished(shared_folder):
    """One finished run, shared by all workers."""
    path = shared_folder / "finished"
    with FileLock(path.with_suffix(".lock")):
        if not (path / "results/default/report.html").exists():
            for solver in ("hals", "mu"):  # or the copy would compile them for itself alone
                MaskedSymNMF(1, solver=solver).fit([[0, 1], [1, 0]])
            shutil.rmtree(path, ignore_errors=True)
            Project.create(path).run()
    return Project(path)


@pytest.fixture
def project(finished, tmp_path):
    return Project(shutil.copytree(finished.path, tmp_path / "a project"))
