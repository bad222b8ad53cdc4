"""Whether stability foretells who stays, and whether the levels reach known complexes."""

from typing import Any

import pandas as pd

from masked_symnmf.benchmark.cell import PERTURBED
from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Figure, ReportTable, Section
from masked_symnmf.benchmark.report.intervals import overall
from masked_symnmf.benchmark.report.study import Study, groups, labelled, where
from masked_symnmf.benchmark.scores.complexes import MATCH
from masked_symnmf.benchmark.scores.staying import BANDS, FORECASTS

_FEWEST_NODES = 20  # for a point of the calibration curve
_SURE = f"at {BANDS[-1]} or more"


def calibration(study: Study) -> Section:
    fits = labelled(where(study.runs, design=PERTURBED).query("status != 'skipped'"))
    part = Section(
        "Who keeps their community",
        "Each fit was made again five times, with another seed and a tenth of the edges dropped. A "
        "node stays if its two communities are matched one to one. A forecast's AUC is the chance "
        "that it puts a node that stays above one that moves. Each source weighs the same.",
        fits,
    )
    if "stayed" not in fits:
        return part
    fits = fits.dropna(subset="stayed")
    pooled = fits.assign(situation="all networks") if fits.situation.nunique() > 1 else fits[:0]
    columns = ["cell", "band", "nodes", "stayed", *FORECASTS]
    bands = study.curves.reindex(columns=columns).dropna(subset="band")
    bands = bands.melt(columns[:4], var_name="forecast").dropna()
    rows = [
        {"method": label, "networks": situation, "share that stay": overall(own, own.stayed)} | row
        for (label, situation), own in groups(pd.concat([fits, pooled]), ["label", "situation"])
        for row in _forecasts(own, bands[bands.cell.isin(own.cell)]) or [{}]
    ]
    for row in {(x["method"], x.get("forecast")): x for x in rows if "forecast" in x}.values():
        part.findings.append(
            f"For {row['method']}, {row['share that stay'].value:.0%} of nodes stay. The mean "
            f"{row['forecast']} of all is {row['its mean']:.2f}. "
            + (f"Of those {_SURE}, {row['of which move']:.1%} move." if row[_SURE] else "")
        )
    if not (bands := fits[["cell", "label", "situation"]].merge(bands)).empty:
        caption = f"Nodes pooled in bands of the forecast, where one holds {_FEWEST_NODES} or more."
        part.items.append(Figure("stability", caption, _curves(bands)))
    part.items.append(ReportTable("stability", "Who stays, and how well that was foretold.", rows))
    return part


def _forecasts(fits: pd.DataFrame, bands: pd.DataFrame) -> list[dict[str, Any]]:
    rows = []
    for name, own in groups(bands, "forecast"):
        is_sure = own.band == BANDS[-1]
        sums = pd.DataFrame({"all": 1, "mean": own.value, "sure": is_sure})
        sums = sums.assign(moved=is_sure * (1 - own.stayed)).mul(own.nodes, axis=0)
        sums = sums.groupby(own.cell).sum().reindex(fits.cell).set_axis(fits.index)
        mean, sure, moved = (overall(fits, sums[x] / sums["all"]).value for x in sums.columns[1:])
        auc = fits.get(f"{name}_auc")
        rows.append(
            {"forecast": name, "its mean": mean, _SURE: sure}
            | {"of which move": moved / sure if sure else None}
            | {"AUC": None if auc is None else overall(fits, auc)}
        )
    return rows


def _curves(bands: pd.DataFrame) -> plotting.Figure:
    shares = ["value", "stayed"]
    bands[shares] = bands[shares].mul(bands.nodes, axis=0)
    sums = groups(bands, ["label", "forecast", "situation", "band"])[["nodes", *shares]].sum()
    sums = sums[sums.nodes >= _FEWEST_NODES][shares].div(sums.nodes, axis=0).dropna().reset_index()
    panels = bands[["label", "forecast"]].drop_duplicates()
    drawing, grid = plotting.wrapped(len(panels), 2, 2.8, sharey=True)
    for axes, (label, name) in zip(grid, panels.to_numpy(), strict=True):
        axes.plot([0, 1], [0, 1], color="#999999", linewidth=0.7)
        own = sums[(sums.label == label) & (sums.forecast == name)]
        plotting.lines(axes, own, *shares, **plotting.by_shade(bands.situation))
        axes.set(title=label, xlabel=name, ylabel="share that stay")
    plotting.legend_below(drawing)
    return drawing


def complexes(study: Study) -> Section:
    fits = labelled(where(study.runs, has_complexes=True).query("status != 'skipped'"))
    part = Section(
        "Known complexes",
        f"A complex is matched if its Jaccard index with some community is {MATCH} or more. "
        "Complexes overlap, so one community can match several. Levels count from 0, the coarsest.",
        fits,
    )
    if fits.empty:
        return part
    scores, about = ["n_found", "complexes_matched"], ["network", "situation", "label", "colour"]
    levels = study.curves.reindex(columns=["cell", "level", *scores]).dropna(subset="level")
    levels = fits[["cell", *about]].merge(levels)
    is_finest = levels.level == groups(levels, "cell")["level"].transform("max")
    names = [f"level {level:g}" for level in levels.level]
    levels["level"] = pd.Series(names, levels.index, "str").mask(is_finest, "finest level")
    found = pd.concat([fits[[*about, *scores]].assign(level="its answer"), levels])
    for (network, situation), own in groups(found.dropna(subset=scores), about[:2]):
        total = int(fits.complexes[fits.network == network].max())
        name = f"complexes-{len(part.findings) + 1}".removesuffix("-1")
        rows = [
            {"method": label, "level": level, "communities": some.n_found.mean()}
            | {"matched": some.complexes_matched.mean(), "fits": len(some)}
            | {
                "least": int(some.complexes_matched.min()),
                "most": int(some.complexes_matched.max()),
            }
            for label, of_method in groups(own, "label")
            for level, some in groups(of_method, "level")
        ]
        table = pd.DataFrame(rows).query("level in ('its answer', 'finest level')")
        said = "; ".join(f"{x.matched:.1f} by {x.method} ({x.level})" for x in table.itertuples())
        said = said.replace(" (its answer)", "")
        part.findings.append(f"Matched, of the {total:,} complexes in {network}: {said}.")
        drawing, ((axes,),) = plotting.panels(1, 1, 2.6)
        marks = pd.DataFrame(rows).rename(columns={"method": "label"})
        plotting.lines(
            axes, marks, "communities", "matched", markersize=6, **plotting.by_method(own)
        )
        plotting.logarithmic(axes, "x")
        axes.set(ylabel=f"complexes matched, of {total:,}")
        plotting.legend_below(drawing)
        caption = f"{network}, {situation}: complexes matched by each answer and level, over seeds."
        part.items += [Figure(name, caption, drawing), ReportTable(name, caption, rows)]
    return part
