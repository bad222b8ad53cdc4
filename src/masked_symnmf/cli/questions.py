"""The sheet of questions that `detect` writes, and its advice on when to stop."""

from pathlib import Path

import numpy as np
import pandas as pd

from masked_symnmf.communities.results.forecast import expected_moves
from masked_symnmf.communities.results.grouping import Grouping
from masked_symnmf.errors import InputError
from masked_symnmf.network.wording import counted

TITLES = ["source", "target", "gain", "answer"]
_SURE = 0.9


def protect_sheets(targets: dict[str, Path]) -> None:
    """No output replaces a sheet that was typed into, and a new sheet replaces only a blank one."""
    for option, path in targets.items():
        if not path.is_file() or not path.stat().st_size:
            continue
        if option == "--next-pairs" or {"gain", "answer"} <= set(_read(path, rows=0)):
            sheet = _read(path)
            if list(sheet) != TITLES or sheet["answer"].any():
                raise InputError(
                    f"{option} {path} exists, and may hold answers: choose another name"
                )


def in_doubt(grouping: Grouping) -> str:
    count = np.count_nonzero((grouping.confidence < _SURE) & (grouping.labels >= 0))
    return f"still in doubt (confidence under {_SURE}): {counted(count, 'item')}"


def forecast(grouping: Grouping, pairs: np.ndarray) -> str:
    moves = counted(expected_moves(grouping, pairs), "item")
    return f"answers to these {counted(len(pairs), 'question')} are expected to move about {moves}"


def _read(path: Path, rows: int | None = None) -> pd.DataFrame:
    """As text, and empty if it is no table."""
    how = {"dtype": str, "nrows": rows, "keep_default_na": False}
    try:
        if path.suffix.lower() == ".xlsx":
            return pd.concat(pd.read_excel(path, sheet_name=None, **how).values(), axis=1)
        return pd.read_csv(
            path, sep=None, engine="python", encoding="utf-8-sig", encoding_errors="replace", **how
        )
    except Exception:  # any file may stand there
        return pd.DataFrame()
