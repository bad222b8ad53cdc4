"""Run folders with invented scores, whose right conclusions are known."""

import json
from itertools import product

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.columns import CURVE_COLUMNS, RUN_COLUMNS
from masked_symnmf.benchmark.report.document import ReportTable
from masked_symnmf.benchmark.report.study import Study

SOLVERS = ("hals", "mu", "pgd", "anls", "symmetric-mu")
WOBBLE = [-0.002, -0.001, 0, 0.001, 0.002]  # by seed; its mean is 0


def grid(score=lambda row: {}, **axes):
    """A row for each combination of the axes; `score(row)` gives or overrides its results."""
    axes = {"experiment": "e", "dataset": "toy", "design": "uniform", "rate": 0.5} | axes
    axes = {"seed": [0, 1, 2, 3, 4], "method": "hals", "count": "known", "holdout": 0} | axes
    lists = [values if isinstance(values, list) else [values] for values in axes.values()]
    rows = []
    for values in product(*lists):
        row = dict(zip(axes, values, strict=True))
        row = _usual(row) | row
        row["cell"] = "|".join(str(row[key]) for key in sorted(row) if key != "experiment")
        rows.append(_usual_scores(row) | row | score(pd.Series(row)))
    return rows


def low_rank(score, **axes):
    axes = {"dataset": "low-rank", "size": 100, "rank": 5, "noise": 0, "density": 0.7} | axes
    return [row | {"rate": 1 - row["density"]} for row in grid(score, **axes)]


def accuracy(value):
    return dict.fromkeys(("nmi", "ari", "ami"), value)


def unscored(row, status):
    return {key: row[key] for key in row.keys() - _usual_scores(row)} | {"status": status}


def write(folder, rows, curves=(), **manifest):
    (folder / "tables").mkdir(parents=True, exist_ok=True)
    for name, usual, table in (("runs", RUN_COLUMNS, rows), ("curves", CURVE_COLUMNS, [*curves])):
        columns = dict.fromkeys([*usual, *(key for row in table for key in row)])
        pd.DataFrame(table, columns=[*columns]).to_csv(folder / f"tables/{name}.csv", index=False)
    usual = {"format": 1, "name": "test", "created": "2026-01-01T00:00:00+00:00"}
    usual |= {"datasets": {}, "skipped_methods": {}}
    (folder / "manifest.json").write_text(json.dumps(usual | manifest))
    return Study.read(folder)


def table(part, name):
    """The rows of a table in a part of the report."""
    return next(x.rows for x in part.items if isinstance(x, ReportTable) and x.name == name)


def curves_of(rows):
    """Each fit's errors fall to their final values at iteration `n_iter`, and stay there."""
    return [
        {"cell": row["cell"], "iteration": i, "seconds": i / 100, "objective": 1 + 1 / i}
        | {"gap": 1 / i, "error_factor": 1 / i}
        | {"error_matrix": row.get("error_matrix") if i >= row.get("n_iter", 0) else 1}
        for row in rows
        for i in (1, 10, 20, 40, 100)
    ]


def _usual(row):
    if row["method"] in SOLVERS:
        return {"family": "symnmf", "masked": True, "lam": 1.0, "alpha": 0, "beta": 0, "gamma": 0}
    if row["method"].startswith("find-communities"):
        return {"family": "communities", "masked": True, "informative_mask": False}
    return {"family": "custom", "masked": True} if ":" in row["method"] else {"family": "baseline"}


def _usual_scores(row):
    scores = {"status": "ok", "stop_reason": "converged", "n_iter": 100, "seconds": 1.0}
    scores |= {"objective": 5000.0, "gap": 1.0, "relative_gap": 0.1, "error_hidden": 0.2}
    scores |= {"lam_final": 1.0, "lam_bound": 100.0, "hidden_fraction": row["rate"]}
    scores["nodes"] = 34 if row["dataset"] == "karate" else 500
    if row["dataset"] == "low-rank":
        return scores | {"error_matrix": 1e-6, "error_factor": 0.1}
    scores |= accuracy(0.5) | {"n_classes": 4, "n_found": 4, "modularity": 0.3, "auc": 0.8}
    if row["family"] == "communities":
        shares = np.array([0.2, 0.4, 0.8, 1.0])
        scores |= {f"accuracy_q{q}": share for q, share in enumerate(shares, start=1)}
    return scores
