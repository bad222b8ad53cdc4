"""The nodes' attributes under their own titles, to describe a result by. No fit reads them."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

_FEW_VALUES = 12  # so few numbers are told apart one by one, as categories are


class Description(NamedTuple):
    columns: dict[Any, pd.Series]  # by title, with a value or a gap for each node
    words: Sequence[str]  # of a list in which a node may have several
    counts: sparse.csr_array  # nodes by words

    @classmethod
    def of_columns(cls, columns: dict[Any, pd.Series], n: int) -> "Description":
        return cls(columns, [], sparse.csr_array((n, 0)))

    def plus(self, other: "Description") -> "Description":
        """Where both have a title or a word, the other's stands."""
        kept = np.flatnonzero(~pd.Index(self.words, object).isin(other.words))
        return Description(
            self.columns | other.columns,
            [*(self.words[at] for at in kept.tolist()), *other.words],
            sparse.hstack([self.counts[:, kept], other.counts], format="csr"),
        )


def as_categories(column: pd.Series) -> pd.Categorical:
    """The values that occur, in their natural order. Whole numbers lose their decimal point."""
    given = column.reset_index(drop=True).dropna().infer_objects()
    if given.dtype == object:  # of several types, which may have no order and no hash
        given = given.map(str)
    given = given[~given.isin([""])]  # a gap, in Stata's text
    if given.dtype.kind == "f" and (given % 1 == 0).all() and (abs(given) < 2**53).all():
        given = given.astype(int)
    found = pd.Categorical(given).remove_unused_categories()
    if given.dtype != "category" and pd.api.types.is_string_dtype(found.categories):
        with suppress(ValueError):  # numbers from a file are text, in which 10 comes before 9
            found = found.reorder_categories(sorted(found.categories, key=float))
    codes = np.full(len(column), -1)
    codes[given.index] = found.codes
    return pd.Categorical.from_codes(codes, found.categories)


def is_scale(values: pd.Categorical) -> bool:
    """Whether they are amounts or dates, too many to take one by one."""
    return values.categories.dtype.kind in "iufmM" and len(values.categories) > _FEW_VALUES
