"""The models that the paper derives and never measures, and ways to choose parameters."""

from typing import Any

import pandas as pd

from masked_symnmf.benchmark.report.document import ReportTable, Section, scored
from masked_symnmf.benchmark.report.intervals import difference, mean
from masked_symnmf.benchmark.report.naming import setting
from masked_symnmf.benchmark.report.study import (
    CONDITION,
    TUNABLE,
    Study,
    commonest,
    groups,
    labelled,
    paired,
    twins,
    where,
)

MIN_CANDIDATES = 4
_CHOICES = {  # a column, and whether its highest value wins
    "best NMI (tuned on the labels)": ("nmi", True),
    "highest modularity (no labels)": ("modularity", True),
    "least held-out error (no labels)": ("error_holdout_other", False),
}


def other_models(study: Study) -> Section:
    runs = where(study.on_networks, family="symnmf", masked=True)
    other = runs.method.isin(["anls", "symmetric-mu"]) | (runs.beta > 0) | (runs.gamma > 0)
    part = Section(
        "Models that the paper derives and does not measure",
        "α weighs the graph term, β the l1 term and γ the orthogonality term. Symmetric MU fits "
        "U Uᵀ directly, and ANLS solves each subproblem exactly. A fit that has not converged "
        "stopped at its cap on iterations.",
        runs[other],
    )
    plain = commonest(where(runs, method="hals", alpha=0, beta=0, gamma=0), ["method"])
    rows = []
    for (dataset, design, rate), fits in groups(runs[other], CONDITION):
        reference = where(plain, dataset=dataset, design=design, rate=rate)
        for label, model in groups(labelled(pd.concat([reference, fits])), "label"):
            rows.append(
                {"network": f"{dataset}, {design} {rate:g}", "model": label}
                | {"objective": model.objective.mean(), "NMI": model.nmi.mean()}
                | {"ARI": model.ari.mean(), "AMI": model.ami.mean()}
                | {"NMI less plain HALS": difference(paired(model, reference), "nmi")}
                | {"error, hidden": model.error_hidden.mean(), "seconds": model.seconds.mean()}
                | {"converged": int((model.stop_reason == "converged").sum())}
                | {"fits": scored(model)}
            )
    if rows:
        caption = "Means over masks. Each objective includes its own penalties."
        part.items.append(
            ReportTable(
                "models",
                caption,
                rows,
                headings={"NMI less plain HALS": "gain in NMI over plain HALS"},
            )
        )
    return part


def tuning(study: Study) -> Section:
    runs = study.on_networks.query("family == 'symnmf'")
    held_out = study.runs.query("holdout > 0")
    held_out = held_out[held_out.holdout == held_out.holdout.min()]
    part = Section(
        "Choosing parameters, with labels and without",
        "For each mask one setting is chosen from the grid. Choosing by NMI uses the answer, so it "
        "is an upper bound that no user can reach. The other rules see only observed pairs: the "
        "modularity of the labels, or the error on pairs held out from a separate fit.",
        runs,
    )
    rows: list[dict[str, Any]] = []
    for key, fits in groups(runs, ["experiment", *CONDITION, "method", "masked"]):
        full_grid = fits[TUNABLE].nunique(dropna=False).prod()
        if groups(fits, TUNABLE).ngroups == full_grid >= MIN_CANDIDATES:
            errors = twins(fits, held_out, "holdout")[["cell", "error_holdout_other"]]
            grid = {"experiment": key[0], "network": f"{key[1]}, {key[2]} {key[3]:g}"}
            grid["method"] = labelled(fits.head(1)).label.iloc[0].split(",")[0]
            rows += [grid | row for row in _choices(fits.merge(errors, how="left"))]
    if rows:
        part.items.append(ReportTable("tuning", "Scores of the chosen settings, over masks.", rows))
    return part


def _choices(fits: pd.DataFrame) -> list[dict[str, Any]]:
    tuned = [option for option in TUNABLE if fits[option].nunique(dropna=False) > 1]
    rows = []
    for rule, (column, highest) in _CHOICES.items():
        ranked = fits.dropna(subset=[column, "nmi"]).sort_values(
            column, ascending=not highest, kind="stable"
        )
        if (chosen := ranked.groupby("seed").head(1)).empty:
            continue
        usual = chosen[tuned].value_counts(dropna=False).idxmax()
        rows.append(
            {"chosen by": rule, "usual choice": ", ".join(map(setting, tuned, usual))}
            | {"NMI": mean(chosen.nmi), "ARI": mean(chosen.ari), "masks": len(chosen)}
        )
    return rows
