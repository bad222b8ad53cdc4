"""The effect of λ on synthetic matrices: the paper's Figure 4, and Theorem 2's bound."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Figure, ReportTable, Section, scored
from masked_symnmf.benchmark.report.intervals import number
from masked_symnmf.benchmark.report.naming import setting
from masked_symnmf.benchmark.report.sections.recovery import RECOVERED
from masked_symnmf.benchmark.report.study import (
    CASE,
    VARIANT,
    Study,
    commonest,
    groups,
)

MET = 1e-4  # of ‖U−V‖ / ‖U‖
NEAR_BEST = 1.1
SCENARIO = ["size", "rank", "noise", "density"]
_FLOOR = 1e-12  # rounding, and a limit for logarithmic axes
_CURVES = {"gap": "Diff(U, V)", "error_factor": "Diff(U, U*)", "error_matrix": "error of U Uᵀ"}


def section(study: Study) -> Section:
    part = Section(
        "The penalty λ",
        "Diff(U, V) is ‖U−V‖. Diff(U, U*) is the relative error after matching columns; it can "
        "stay large while U Uᵀ is exact, since the factors need not be unique. U and V have met "
        f"when ‖U−V‖ is at most {MET:g} of ‖U‖ at the end of the fit.",
        study.on_matrices,
    )
    for name, fits in sweeps(study):
        if fits.cell.isin(study.curves.cell).any():
            part.items.append(_curves(name, fits, study.curves))
        part.items += [_meeting_figure(name, fits), _table(name, fits)]
        meeting = [smallest_meeting(scenario) for _, scenario in groups(fits, SCENARIO)]
        if not np.isnan(meeting).any() and fits.lam_bound.notna().any():
            part.findings.append(
                f"U and V meet in every synthetic trial from λ = {max(meeting):g} up, where "
                f"Theorem 2 asks for at least {number(fits.lam_bound.min())}."
            )
    return part


def sweeps(study: Study) -> Iterator[tuple[str, pd.DataFrame]]:
    """The experiments that try several λ, with `met` and `steps` added to their fits."""
    for name, runs in groups(study.on_matrices, "experiment"):
        others = [key for key in VARIANT if key != "lam"]
        fits = max((alike for _, alike in groups(runs, others)), key=lambda f: f.lam.nunique())
        if fits.lam.nunique() > 1:
            fits = commonest(fits, ["lam"]).sort_values("lam_final", kind="stable")
            steps = _steps(fits, study.curves)
            yield name, fits.assign(met=fits.relative_gap <= MET, steps=steps)


def smallest_meeting(fits: pd.DataFrame) -> float:
    """The least fixed λ from which on U and V met in every trial; NaN if there is none."""
    met = fits.met.groupby(pd.to_numeric(fits.lam, errors="coerce")).all()
    return float(met.index[met[::-1].cummin()[::-1]].min())


def _steps(fits: pd.DataFrame, curves: pd.DataFrame) -> pd.Series:
    """Iterations until U U^T is recovered, or near the best that any λ reaches on that matrix.

    A fit that never gets there counts as the longest fit of the sweep.
    """
    goal = (NEAR_BEST * groups(fits, CASE).error_matrix.transform("min")).clip(lower=RECOVERED)
    points = curves.merge(fits[["cell"]].assign(goal=goal))
    first = points[points.error_matrix <= points.goal].groupby("cell").iteration.min()
    return fits.cell.map(first).fillna(fits.n_iter.max()).where(fits.cell.isin(curves.cell))


def _describe(size: float, rank: float, noise: float, density: float) -> str:
    hiding = "no mask" if density == 1 else f"density {density:g}"
    return f"m = {size:g}, rank {rank:g}, {f'noise {noise:g}' if noise else 'clean'}, {hiding}"


def _curves(name: str, fits: pd.DataFrame, curves: pd.DataFrame) -> Figure:
    fits = fits[fits.seed == fits.seed.min()]
    fits = fits.assign(entry=[setting("lam", lam) for lam in fits.lam])
    scenarios = fits.groupby(SCENARIO)
    style = plotting.by_shade(fits.entry) | {"markevery": 0.25, "linewidth": 0.9, "errorbar": None}
    drawing, grid = plotting.panels(scenarios.ngroups, len(_CURVES), 1.8, sharex=True)
    for row, (scenario, own) in zip(grid, scenarios, strict=True):
        points = own[["cell", "entry"]].merge(curves[curves.iteration > 0])
        points[list(_CURVES)] = points[list(_CURVES)].clip(lower=_FLOOR)
        for axes, (column, heading) in zip(row, _CURVES.items(), strict=True):
            plotting.lines(axes, points, "iteration", column, **style)
            plotting.logarithmic(axes, "xy")
            axes.set_ylabel(heading)
        row[1].set_title(_describe(*scenario))
    plotting.legend_below(drawing)
    caption = "The first trial of each setting, for each λ (the paper's Figure 4)."
    return Figure(f"lambda-curves-{name}", caption, drawing)


def _meeting_figure(name: str, fits: pd.DataFrame) -> Figure:
    drawing, ((axes,),) = plotting.panels(1, 1, 2.6)
    fits = fits[fits.lam != "auto"].sort_values(SCENARIO)
    fits = fits.assign(entry=[_describe(*values) for values in fits[SCENARIO].to_numpy()])
    worst = groups(fits, ["entry", "lam"]).agg({"lam_final": "mean", "relative_gap": "max"})
    style = plotting.by_shade(fits.entry)
    plotting.lines(axes, worst.clip(lower=_FLOOR).reset_index(), *worst.columns, **style)
    for entry, runs in groups(fits, "entry"):
        axes.axvline(runs.lam_bound.mean(), color=style["palette"][entry], ls="--", lw=0.8)
        axes.axvline(smallest_meeting(runs), color=style["palette"][entry], ls=":", lw=1.2)
    axes.axhline(MET, color="black", lw=0.6, label="U and V have met below this")
    axes.plot([], [], "k:", label="smallest λ from which they meet")
    axes.plot([], [], "k--", lw=0.8, label="Theorem 2's bound")
    plotting.logarithmic(axes, "xy")
    axes.set(xlabel="λ", ylabel="final ‖U−V‖ / ‖U‖, worst trial")
    plotting.legend_below(drawing)
    caption = "Theorem 2's bound beside the smallest λ tried at which U and V really meet."
    return Figure(f"lambda-bound-{name}", caption, drawing)


def _table(name: str, fits: pd.DataFrame) -> ReportTable:
    rows = [
        {"matrix": _describe(*scenario), "λ": lam, "final λ": runs.lam_final.mean()}
        | {"Theorem 2's bound": runs.lam_bound.mean(), "met": int(runs.met.sum())}
        | {"iterations to the goal": runs.steps.median()}
        | {"error of U Uᵀ": runs.error_matrix.median(), "Diff(U, U*)": runs.error_factor.median()}
        | {"fits": scored(runs)}
        for scenario, of_scenario in fits.groupby(SCENARIO)
        for lam, runs in groups(of_scenario, "lam")
    ]
    caption = (
        f"Medians over trials. The goal is recovery, or an error within {NEAR_BEST - 1:.0%} of the "
        "best that any λ reaches; a fit that misses it counts as the longest fit."
    )
    return ReportTable(f"lambda-{name}", caption, rows, folded=True)
