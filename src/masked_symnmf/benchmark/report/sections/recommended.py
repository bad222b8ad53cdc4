"""A closer look at `find_communities`: its parts, and its confidence."""

import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Figure, Section, Table, scored
from masked_symnmf.benchmark.report.intervals import Estimate, cell_mean, difference, log_ratio
from masked_symnmf.benchmark.report.results import (
    RECOMMENDED,
    Results,
    commonest,
    groups,
    labelled,
    twins,
    where,
)

QUARTERS = [f"accuracy_q{number}" for number in (1, 2, 3, 4)]


def ablation(results: Results) -> Section:
    runs = where(results.on_networks)
    ablated = runs[runs.ablation]
    part = Section(
        "Ablation",
        "Each line is find_communities with one part taken out, less the whole method on the same "
        "masks. A part earns its place when the difference is below zero.",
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
        drawing = plotting.forest([row["variant"] for row in rows], rows)
        caption = f"The cost of taking out each part, on {', '.join(ablated.dataset.unique())}."
        part.items += [Figure("ablation", caption, drawing), Table("ablation", caption, rows)]
    return part


def confidence(results: Results) -> Section:
    runs = with_confidence(results)
    part = Section(
        "Confidence",
        "The assigned nodes of each fit are sorted by confidence and cut into quarters. A node is "
        "right when its community is the one matched, one to one, with its true class.",
        runs,
    )
    for method, fits in groups(runs, "method"):
        drawing, ((axes,),) = plotting.panels(1, 1, 2.6)
        rows = []
        for index, (dataset, own) in enumerate(groups(fits, "dataset")):
            shares = [cell_mean(own, own[quarter]) for quarter in QUARTERS]
            plotting.band(axes, range(4), shares, label=dataset, **plotting.nth_style(index))
            rows.append(
                {"network": dataset}
                | {f"quarter {q}": share.value for q, share in enumerate(shares, start=1)}
                | {"upper half less lower": confidence_gain(own), "fits": len(own)}
            )
        axes.set_xticks(range(4), ["least confident", "second", "third", "most confident"])
        axes.set(ylabel="share of nodes right", ylim=(0, 1.03))
        plotting.legend_below(drawing)
        label, name = labelled(fits).label.iloc[0], f"confidence-{method}"
        caption = f"Accuracy by quarter of confidence, for {label}."
        part.items += [Figure(name, caption, drawing), Table(name, caption, rows, folded=True)]
        lower, upper = (fits[half].mean(axis=None) for half in (QUARTERS[:2], QUARTERS[2:]))
        part.findings.append(
            f"With {label}, {upper:.0%} of the more confident half of nodes are right, and "
            f"{lower:.0%} of the other half."
        )
    return part


def with_confidence(results: Results) -> pd.DataFrame:
    """The fits that rank their nodes by confidence: the commonest variant of each method."""
    runs = results.on_networks.dropna(subset=QUARTERS)
    runs = runs[~runs.ablation & (runs.n_classes > 1)]
    return commonest(runs, ["method"])


def confidence_gain(fits: pd.DataFrame) -> Estimate:
    """How much more often the more confident half of nodes is right."""
    return cell_mean(fits, fits[QUARTERS[2:]].mean(axis=1) - fits[QUARTERS[:2]].mean(axis=1))
