"""A closer look at `find_communities`: its parts, and its confidence."""

import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Figure, ReportTable, Section, scored
from masked_symnmf.benchmark.report.intervals import Estimate, difference, log_ratio, overall
from masked_symnmf.benchmark.report.study import (
    RECOMMENDED,
    Study,
    commonest,
    groups,
    labelled,
    twins,
    where,
)

QUARTERS = [f"accuracy_q{number}" for number in (1, 2, 3, 4)]
_HEADINGS = {"upper half less lower": "lead of the upper half"}


def ablation(study: Study) -> Section:
    runs = where(study.on_networks)
    ablated = runs[runs.ablation]
    part = Section(
        "Ablation",
        "Each line is the change when one part of find_communities is taken out, on the same "
        "masks. A part earns its place when the change is below zero.",
        ablated,
    )
    rows: list[dict] = []
    for label, fits in groups(labelled(ablated), "label"):
        if not (pairs := twins(fits, where(runs, method=RECOMMENDED), "method")).empty:
            rows.append(
                {"variant": label.removeprefix("Ablation: ")}
                | {name.upper(): difference(pairs, name) for name in ("ami", "ari", "auc")}
                | {"time ratio": log_ratio(pairs, "seconds").exp().value, "pairs": scored(pairs)}
            )
    if rows:
        names, colours = [row["variant"] for row in rows], [ablated.colour.iloc[0]] * len(rows)
        drawing = plotting.forest(names, rows, colours, "change without the part")
        caption = f"The cost of taking out each part, on {', '.join(ablated.network.unique())}."
        part.items += [Figure("ablation", caption, drawing), ReportTable("ablation", caption, rows)]
    return part


def confidence(study: Study) -> Section:
    runs = with_confidence(study)
    part = Section(
        "Confidence",
        "The assigned nodes of each fit are sorted by confidence and cut into quarters. A node is "
        "right when its community is the one matched, one to one, with its true class.",
        runs,
    )
    for method, fits in groups(runs, "method"):
        drawing, ((axes,),) = plotting.panels(1, 1, 2.6)
        kind = fits.situation.str.partition(" with ")[0]  # a family, however it was masked
        rows = [
            {"network": network}
            | {f"quarter {q[-1]}": overall(own, own[q]).value for q in QUARTERS}
            | {"upper half less lower": confidence_gain(own), "fits": len(own)}
            for network, own in groups(fits, kind.where(fits.in_family, fits.network))
        ]
        shares = pd.DataFrame(rows).iloc[:, :5].melt("network")
        plotting.lines(axes, shares, "variable", "value", **plotting.by_shade(shares.network))
        axes.set_xticks(range(4), ["least confident", "second", "third", "most confident"])
        axes.set(xlabel="", ylabel="share of nodes right", ylim=(0, 1.03))
        plotting.legend_below(drawing)
        label, name = labelled(fits).label.iloc[0], f"confidence-{method}"
        caption = f"Accuracy by quarter of confidence, for {label}."
        part.items += [
            Figure(name, caption, drawing),
            ReportTable(name, caption, rows, True, _HEADINGS),
        ]
        lower, upper = (fits[half].mean(axis=None) for half in (QUARTERS[:2], QUARTERS[2:]))
        part.findings.append(
            f"With {label}, {upper:.0%} of the more confident half of nodes are right, and "
            f"{lower:.0%} of the other half."
        )
    return part


def with_confidence(study: Study) -> pd.DataFrame:
    """The fits that rank their nodes by confidence: the commonest variant of each method, and
    only the user's own if the run has any."""
    runs = study.on_networks.dropna(subset=QUARTERS)
    runs = runs[~runs.ablation & (runs.n_classes > 1)]
    own = runs[runs.family == "custom"]
    return commonest(own if (study.runs.family == "custom").any() else runs, ["method"])


def confidence_gain(fits: pd.DataFrame) -> Estimate:
    """How much more often the more confident half of nodes is right."""
    return overall(fits, fits[QUARTERS[2:]].mean(axis=1) - fits[QUARTERS[:2]].mean(axis=1))
