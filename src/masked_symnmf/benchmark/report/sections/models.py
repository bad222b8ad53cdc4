"""The models that the paper derives and never measures."""

import pandas as pd

from masked_symnmf.benchmark.report.document import ReportTable, Section, scored
from masked_symnmf.benchmark.report.intervals import difference
from masked_symnmf.benchmark.report.study import (
    CONDITION,
    Study,
    commonest,
    groups,
    labelled,
    paired,
    where,
)


def section(study: Study) -> Section:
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
                {"network": f"{model.network.iloc[0]}, {design} {rate:g}", "model": label}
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
