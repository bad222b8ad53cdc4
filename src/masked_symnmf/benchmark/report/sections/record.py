"""Every fit accounted for, and what made the run."""

import pandas as pd

from masked_symnmf.benchmark.report.document import ReportTable, Section, scored
from masked_symnmf.benchmark.report.naming import SCORES
from masked_symnmf.benchmark.report.study import CONDITION, LOW_RANK, Study, groups, labelled, where

_STATUSES = {"diverged": "diverged", "time_limit": "passed the time limit", "skipped": "skipped"}
_STATUSES |= {"failed": "failed"}
_MEANS = {"hidden_fraction": "hidden", "ami": "AMI", "ari": "ARI", "nmi": "NMI"}
_MEANS |= {"n_found": "communities", "auc": "AUC", "average_precision": "AP", "seconds": "seconds"}
_MEANS |= {"auc_holdout": SCORES["auc_holdout"]}


def unscored(runs: pd.DataFrame) -> str:
    """Such as "2 diverged, 1 skipped"; empty when every fit has scores."""
    counts = runs.drop_duplicates("cell").status.value_counts().drop("ok", errors="ignore")
    return ", ".join(f"{n:,} {_STATUSES.get(status, status)}" for status, n in counts.items())


def section(study: Study) -> Section:
    runs = study.tried
    part = Section(
        "All fits and data",
        "tables/runs.csv has one row a fit. A fit that stopped at its cap on iterations is scored "
        "as it stood.",
        runs.head(0),
    )
    tables = (
        ReportTable("statuses", "How the fits of each experiment ended.", _statuses(runs)),
        ReportTable(
            "unscored", "The fits that have no scores, and why.", _unscored(runs), folded=True
        ),
        ReportTable("datasets", "The networks, and whom they are due to.", _datasets(study)),
        ReportTable("methods", "The baselines, and whom they are due to.", _credits(study)),
        ReportTable(
            "summary",
            "Mean scores of every method in every condition.",
            _summary(runs, study.manifest.get("scores", [])),
            folded=True,
        ),
    )
    part.items += [table for table in tables if table.rows]
    return part


def _statuses(runs: pd.DataFrame) -> list[dict]:
    return [
        {"experiment": name, "fits": len(fits), "scored": int((fits.status == "ok").sum())}
        | {"of which at the cap": int((fits.stop_reason == "max_iter").sum())}
        | {text: int((fits.status == status).sum()) for status, text in _STATUSES.items()}
        | {"seconds of fitting": fits.seconds.sum()}
        for name, fits in groups(runs, "experiment")
    ]


def _unscored(runs: pd.DataFrame) -> list[dict]:
    failed = labelled(where(runs)).query("status != 'ok'")
    return [
        {"method": label, "dataset": dataset, "status": status, "fits": len(fits)}
        | {"first message": fits.message.iloc[0]}
        for (label, dataset, status), fits in groups(failed, ["label", "network", "status"])
    ]


def _datasets(study: Study) -> list[dict]:
    runs = study.runs.drop_duplicates("dataset").set_index("dataset")
    sources, titles = runs.source, runs.network[runs.network != runs.index]
    return [
        {"dataset": name, **{key: about.get(key) for key in ("nodes", "edges", "classes")}}
        | {"credit": about.get("credit"), "checksum": (about.get("checksum") or "")[:12]}
        | {"count given": about.get("count"), "share observed": about.get("observed")}
        | {"licence": about.get("licence") or None, "answers": about.get("answers")}
        | {"source": sources.get(name), "title": titles.get(name)}
        for name, about in study.manifest.get("datasets", {}).items()
        if about["available"] and name != LOW_RANK
    ]


def _credits(study: Study) -> list[dict]:
    methods = study.manifest.get("methods", {}).values()
    return [
        {"method": about["title"], "credit": about["credit"]}
        for about in methods
        if about["credit"]
    ]


def _summary(runs: pd.DataFrame, own_scores: list[str]) -> list[dict]:
    return [
        {"experiment": name, "network": own.network.iloc[0], "design": f"{design} {rate:g}"}
        | {"method": label}
        | own[[*_MEANS, *own_scores]].mean().rename(_MEANS).to_dict()
        | {"fits": scored(own)}
        for name, fits in groups(runs[runs.dataset != LOW_RANK], "experiment")
        for (_, design, rate, label), own in groups(labelled(fits), [*CONDITION, "label"])
    ]
