"""The tables that `detect` writes."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from masked_symnmf.cli import outputs, questions
from masked_symnmf.communities.results.communities import Communities
from masked_symnmf.communities.results.grouping import Grouping
from masked_symnmf.communities.results.solution import Solution
from masked_symnmf.communities.results.tables import mixing, summary
from masked_symnmf.communities.results.waves import by_wave, moves
from masked_symnmf.network.attributes import Description

Tables = Iterator[tuple[Path | None, outputs.Writer]]

_DECIMALS = 4


def of_nodes(solution: Solution, options: Namespace) -> Tables:
    found = Communities(solution)
    names, labels = solution.network.names, found.labels.tolist()
    confidence = np.round(found.confidence.astype(float), _DECIMALS).tolist()
    rows: Any = (
        (name, label, sure) if label >= 0 else (name, None, None)
        for name, label, sure in zip(names, labels, confidence, strict=True)
    )
    titles: Any = ["node", "community", "confidence"]
    if options.known:
        of_community = [*found.label_names, None]  # the last is for -1
        rows = ((*row, of_community[label]) for row, label in zip(rows, labels, strict=True))
        titles.append("label")
    if options.stability:
        stable = found.stability().round(_DECIMALS).tolist()
        rows = (
            (*row, None if row[1] is None else each) for row, each in zip(rows, stable, strict=True)
        )
        titles.append("stability")
    yield options.output, outputs.table(options.output, titles, rows)

    if path := options.levels:
        table = np.column_stack(found.levels).tolist()
        rows = (
            (name, *(label if label >= 0 else None for label in row))
            for name, row in zip(names, table, strict=True)
        )
        titles = (f"level_{at + 1}" for at in range(len(found.levels)))
        yield path, outputs.table(path, ["node", *titles], rows)

    if path := options.memberships:
        k = found.memberships.shape[1]
        rows = (
            (name, *(shares.astype(float).round(_DECIMALS).tolist() if label >= 0 else [None] * k))
            for name, label, shares in zip(names, labels, found.memberships, strict=True)
        )
        yield path, outputs.table(path, ["node", *(f"community_{at}" for at in range(k))], rows)


def of_waves(solution: Solution, options: Namespace) -> Tables:
    for path, make in ((options.by_wave, by_wave), (options.moves, moves)):
        if path:
            table = make(solution).astype({"wave": str})
            if "community" in table:  # blank for a node with none, as in -o
                given = table[["community", "confidence"]].astype(object)
                table[list(given)] = given.where(table["community"] >= 0, None)
            yield _written(path, table)


def of_groups(
    solution: Solution,
    options: Namespace,
    description: Description,
    by: tuple[pd.Categorical, str] | None,
) -> Tables:
    if path := options.summary:
        yield _written(path, summary(solution, description, options.stability))
    if path := options.mixing:
        table = mixing(solution, by).rename(index=str, columns=str)
        yield _written(path, table.reset_index(allow_duplicates=True))


def of_pairs(
    solution: Solution, options: Namespace, given: dict[str, np.ndarray], say: Callable[[str], None]
) -> Tables:
    """`given` has the pairs that --among and --pairs list."""
    found, names = Communities(solution), np.array(solution.network.names, object)

    def named(pairs: np.ndarray, **columns: Any) -> pd.DataFrame:
        return pd.DataFrame({"source": names[pairs[:, 0]], "target": names[pairs[:, 1]]} | columns)

    if path := options.missing_edges:
        if solution.network.matrix.mask.observed_fraction == 1:
            say(f"warning: every pair was observed, so {path} lists none")
        yield _written(path, found.missing_edges(options.top))
    if path := options.next_pairs:
        pairs, gains = solution.next_pairs(options.top, given.get("among"))
        if len(pairs) < options.top:
            say(f"warning: only {len(pairs):,} pairs can be asked about")
        if len(pairs) and isinstance(solution, Grouping) and len(solution.answers.pairs):
            say(questions.forecast(solution, pairs))
        yield _written(path, named(pairs, gain=gains, answer=None))
    if not isinstance(solution, Grouping):
        return
    if path := options.judges:
        yield _written(path, found.judges)
    if path := options.doubtful_answers:
        yield _written(path, found.doubtful_answers(options.top))
    if path := options.same_probability:
        pairs = given.get("pairs", solution.model.ballots.pairs)
        yield _written(path, named(pairs, same_probability=solution.same_probability(pairs)))


def _written(path: Path, frame: pd.DataFrame) -> tuple[Path, outputs.Writer]:
    def short(cell: Any) -> Any:
        if not isinstance(cell, float):
            return cell
        return None if np.isnan(cell) else float(f"{cell:.{_DECIMALS}g}")

    rows = (list(map(short, row)) for row in frame.itertuples(index=False))
    return path, outputs.table(path, list(frame), rows)
