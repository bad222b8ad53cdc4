"""The attributes that set a community apart.

Every attribute is cut into traits, which a node has or lacks, so that one exact test serves all:
Fisher's, one-sided, of a community against the other communities. Bonferroni's correction counts
every trait in every community, so attributes that are dealt at random get a mention in at most
one table of twenty.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.stats import hypergeom

from masked_symnmf.network.attributes import Description
from masked_symnmf.network.categories import as_categories, is_scale
from masked_symnmf.network.rows import indicator

_LEVEL = 0.05
_MOST_NAMED = 5  # for one community
_LEAST_P = 1e-99


class Traits(NamedTuple):
    names: Sequence[str]
    holders: sparse.csr_array  # nodes by traits: 1 for those that have it
    is_given: np.ndarray  # the nodes without a gap


def distinctions(
    labels: np.ndarray, description: Description, fitted: Description | None
) -> list[str]:
    """For each community in words, the clearest first. Empty if nothing sets it apart.

    The `fitted` attributes helped to draw the communities, so no p is stated for them.
    """
    of_fit = {name for traits in _traits(fitted) for name in traits.names} if fitted else ()
    members = indicator(labels + 1, labels.max() + 2)[:, 1:]
    each = [_commoner_inside(members, traits) for traits in _traits(description)]
    found, tries = pd.concat([table for table, _ in each]), sum(tries for _, tries in each)
    # The chance of this very count is quick to find, and is never more than that of its tail.
    found = found[found["log_chance"] <= np.log(_LEVEL / max(tries, 1))].sort_values("log_chance")
    cases, case = np.unique(found[["inside", "n", "held", "size"]], axis=0, return_inverse=True)
    found["p"] = tries * hypergeom.sf(cases[:, 0] - 1, *cases[:, 1:].T)[case]

    named: list[list[str]] = [[] for _ in range(members.shape[1])]
    for row in found[found["p"] <= _LEVEL].sort_values("p", kind="stable").itertuples():
        elsewhere = f"{row.held - row.inside} of {row.n - row.size} elsewhere"
        p = f"p = {row.p:.2g}" if row.p >= _LEAST_P else f"p < {_LEAST_P}"
        p = "used in the fit" if row.trait in of_fit else p
        named[row.community].append(f"{row.trait} ({row.inside} of {row.size}, {elsewhere}, {p})")
    return [
        "; ".join(texts[:_MOST_NAMED])
        + (f"; and {len(texts) - _MOST_NAMED} more" if len(texts) > _MOST_NAMED else "")
        for texts in named
    ]


def _commoner_inside(members: sparse.csr_array, traits: Traits) -> tuple[pd.DataFrame, int]:
    """The counts wherever a community has more than its share of a trait; and the tests made."""
    members = members.multiply(traits.is_given[:, None]).tocsr()
    inside = (members.T @ traits.holders).astype(np.int64).tocoo()
    sizes, held = members.sum(axis=0).astype(np.int64), inside.sum(axis=0)
    size, of_trait, n = sizes[inside.row], held[inside.col], sizes.sum()
    table = pd.DataFrame(
        {"community": inside.row, "trait": np.array(traits.names, object)[inside.col]}
        | {"inside": inside.data, "n": n, "held": of_trait, "size": size}
    )[(inside.data > 1) & (inside.data * n > size * of_trait)]
    table["log_chance"] = hypergeom.logpmf(table["inside"], n, table["held"], table["size"])
    return table, int(np.count_nonzero(sizes > 1) * np.count_nonzero(held > 1))


def _traits(description: Description) -> Iterator[Traits]:
    yield Traits(description.words, description.counts.sign(), np.ones(description.counts.shape[0]))
    for title, column in description.columns.items():
        title = f"column {title}" if isinstance(title, int) else title
        values = as_categories(column)
        codes = values.codes.astype(np.int64)
        if is_scale(values):
            yield _outer_thirds(title, codes, values.categories)
        else:
            holders = indicator(codes + 1, len(values.categories) + 1)[:, 1:]
            yield Traits([f"{title} = {value}" for value in values.categories], holders, codes >= 0)


def _outer_thirds(title: Any, codes: np.ndarray, values: pd.Index) -> Traits:
    """The low and the high values, cut as near to a third as ties allow."""
    is_given = codes >= 0
    share_up_to = np.bincount(codes[is_given]).cumsum()[:-1] / is_given.sum()
    low, high = abs(share_up_to - 1 / 3).argmin(), abs(share_up_to - 2 / 3).argmin() + 1
    holders = np.column_stack([is_given & (codes <= low), codes >= high])
    ends = [f"{end:.6g}" if isinstance(end, float) else end for end in values[[low, high]]]
    names = [f"{title} <= {ends[0]}", f"{title} >= {ends[1]}"]
    return Traits(names, sparse.csr_array(holders), is_given)
