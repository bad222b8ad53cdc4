"""Loading the user's own code, which may lie in the working folder."""

import sys
from importlib import import_module
from pathlib import Path
from typing import Any


def load_own(target: str) -> Any:
    """`module:name`. An installed module wins over one in the working folder."""
    module, _, name = target.partition(":")
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    return getattr(import_module(module), name)
