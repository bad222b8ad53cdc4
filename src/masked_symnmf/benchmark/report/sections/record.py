"""Every fit accounted for, and what made the run."""

import pandas as pd

from masked_symnmf.benchmark.report.document import Section, Table, scored
from masked_symnmf.benchmark.report.intervals import number
from masked_symnmf.benchmark.report.results import CELL, LOW_RANK, Results, groups, labelled, where

MAX_CELLS_TOLD = 3
_STATUSES = {"diverged": "diverged", "time_limit": "passed the time limit", "skipped": "skipped"}
_STATUSES |= {"failed": "failed"}
_MEANS = {"hidden_fraction": "hidden", "ami": "AMI", "ari": "ARI", "nmi": "NMI"}
_MEANS |= {"n_found": "communities", "auc": "AUC", "average_precision": "AP", "seconds": "seconds"}


def unscored(runs: pd.DataFrame) -> str:
    """Such as "2 diverged, 1 skipped"; empty when every fit has scores."""
    counts = runs.drop_duplicates("cell").status.value_counts().drop("ok", errors="ignore")
    return ", ".join(f"{n:,} {_STATUSES.get(status, status)}" for status, n in counts.items())


def section(results: Results) -> Section:
    runs = results.runs
    part = Section(
        "All fits and data",
        "tables/runs.csv has one row a fit. A fit that stopped at its cap on iterations is scored "
        "as it stood.",
        runs.head(0),
    )
    tables = (
        Table("statuses", "How the fits of each experiment ended.", _statuses(runs)),
        Table("unscored", "The fits that have no scores, and why.", _unscored(runs)),
        Table("datasets", "The networks, and whom they are due to.", _datasets(results)),
        Table("summary", "Mean scores of every method in every cell.", _summary(runs), folded=True),
    )
    part.items += [table for table in tables if table.rows]
    part.findings += _best_scores(results)
    return part


def _best_scores(results: Results) -> list[str]:
    """For a run so small that it fits in a sentence or three."""
    cells = groups(labelled(where(results.on_networks, status="ok")), CELL)
    findings = []
    for (dataset, design, rate), fits in cells if cells.ngroups <= MAX_CELLS_TOLD else ():
        means = groups(fits, "label").ami.mean().nlargest(3)
        listed = "; ".join(f"{number(ami)} for {label}" for label, ami in means.items())
        findings.append(f"On {dataset} ({design} design, rate {rate:g}) the best AMI is {listed}.")
    return findings


def _statuses(runs: pd.DataFrame) -> list[dict]:
    return [
        {"experiment": name, "fits": len(fits), "scored": int((fits.status == "ok").sum())}
        | {"of which at the cap": int((fits.stop_reason == "max_iter").sum())}
        | {text: int((fits.status == status).sum()) for status, text in _STATUSES.items()}
        | {"seconds of fitting": fits.seconds.sum()}
        for name, fits in groups(runs, "experiment")
    ]


def _unscored(runs: pd.DataFrame) -> list[dict]:
    failed = labelled(where(runs)).query("status != 'ok'").fillna({"message": ""})
    return [
        {"method": label, "dataset": dataset, "status": status, "fits": len(fits)}
        | {"first message": fits.message.iloc[0]}
        for (label, dataset, status), fits in groups(failed, ["label", "dataset", "status"])
    ]


def _datasets(results: Results) -> list[dict]:
    return [
        {"dataset": name, **{key: about.get(key) for key in ("nodes", "edges", "classes")}}
        | {"credit": about.get("credit"), "checksum": (about.get("checksum") or "")[:12]}
        for name, about in results.manifest.get("datasets", {}).items()
        if about["available"] and name != LOW_RANK
    ]


def _summary(runs: pd.DataFrame) -> list[dict]:
    return [
        {"experiment": name, "network": dataset, "design": f"{design} {rate:g}", "method": label}
        | own[list(_MEANS)].mean().rename(_MEANS).to_dict()
        | {"fits": scored(own)}
        for name, fits in groups(runs[runs.dataset != LOW_RANK], "experiment")
        for (dataset, design, rate, label), own in groups(labelled(fits), [*CELL, "label"])
    ]
