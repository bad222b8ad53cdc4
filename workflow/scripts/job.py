"""`job.py PACKAGE JOB ...`: a job in a conda environment, which has the libraries alone."""

import os
import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    home = Path(sys.argv.pop(1)).parent
    if home.name == "src":  # a checkout runs its own sources
        sys.path.insert(0, str(home))
        os.environ["PYTHONPATH"] = str(home)
    else:  # the libraries beside an installed package must not hide those of the environment
        sys.path.append(str(home))
    runpy.run_module("masked_symnmf.benchmark.jobs", run_name="__main__", alter_sys=True)
