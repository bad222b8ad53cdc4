import os
import shutil

import pytest
from filelock import FileLock
from pipeline.project import Project


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """One finished run, shared by all workers."""
    shared = tmp_path_factory.getbasetemp()
    path = (shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared) / "finished"
    with FileLock(path.with_suffix(".lock")):
        if not (path / "results/default/report.html").exists():
            shutil.rmtree(path, ignore_errors=True)
            Project.create(path).run()
    return Project(path)


@pytest.fixture
def project(finished, tmp_path):
    return Project(shutil.copytree(finished.path, tmp_path / "a project"))
