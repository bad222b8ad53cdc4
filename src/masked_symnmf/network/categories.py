"""One attribute of the nodes, as the values that tables and legends list."""

from contextlib import suppress

import numpy as np
import pandas as pd

_FEW_VALUES = 12  # so few numbers are told apart one by one, as categories are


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
