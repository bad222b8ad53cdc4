"""Recovery of synthetic low-rank matrices: the paper's Figures 1 to 3, and the effect of noise."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.report import plotting
from masked_symnmf.benchmark.report.document import Figure, ReportTable, Section
from masked_symnmf.benchmark.report.intervals import LEVEL, Estimate, share
from masked_symnmf.benchmark.report.study import Study, groups, labelled
from masked_symnmf.network.wording import counted

RECOVERED = 1e-3  # relative error of U U^T on the whole matrix
RESAMPLES = 2000
_MATRIX = ["size", "rank", "density", "noise"]
OUT_OF_ITERATIONS = "ran out of iterations"
_MISSES = {OUT_OF_ITERATIONS: ("^", ":"), "converged to something else": ("x", "-.")}


def section(study: Study) -> Section:
    runs = with_outcomes(study.on_matrices)
    part = Section(
        "Recovery of low-rank matrices",
        f"X = A Aᵀ with A uniform on (0, 1). A fit recovers X when U Uᵀ is within {RECOVERED:.1%} "
        "of it in Frobenius norm, hidden entries included. Bands are Wilson's 95% intervals.",
        runs,
    )
    for name, fits in sweeps(runs, "density"):
        part.items.append(_against_density(name, fits))
        critical = {key: critical_density(f) for key, f in fits.groupby(["label", "rank", "size"])}
        if found := {key: value for key, value in critical.items() if value.value > 0}:
            part.items += _critical_densities(name, found)
            label, rank, _ = next(iter(found))
            listed = ", ".join(
                f"{density.value:.1%} at m = {key[2]:g}"
                for key, density in found.items()
                if key[:2] == (label, rank)
            )
            part.findings.append(
                f"{label} recovers a matrix of rank {rank:g} in half of the trials from this share "
                f"of its entries: {listed}."
            )
    part.items += [_against_rank(name, fits) for name, fits in sweeps(runs, "rank")]
    part.items += [_against_noise(name, fits) for name, fits in sweeps(runs, "noise")]
    if not runs.empty:
        part.items.append(_outcomes(runs))
    return part


def with_outcomes(runs: pd.DataFrame) -> pd.DataFrame:
    """Add `recovered`, and `outcome`, which tells the ways of missing apart."""
    recovered = runs.error_matrix <= RECOVERED
    outcome = np.select(
        [recovered, runs.status != "ok", runs.stop_reason == "max_iter"],
        ["recovered", "failed", OUT_OF_ITERATIONS],
        "converged to something else",
    )
    return runs.assign(recovered=recovered, outcome=outcome)


def sweeps(runs: pd.DataFrame, column: str) -> Iterator[tuple[str, pd.DataFrame]]:
    """The experiments that try three or more values of `column` with all else held."""
    for name, fits in groups(runs, "experiment"):
        if fits.noise.nunique() > fits[column].nunique():  # it is about noise
            continue
        # A noisy matrix is never recovered exactly.
        fits = labelled(fits if column == "noise" else fits[fits.noise == 0])
        held = groups(fits, ["label", *(key for key in _MATRIX if key != column)])
        if not (swept := fits[held[column].transform("nunique") >= 3]).empty:
            yield name, swept


def critical_density(fits: pd.DataFrame) -> Estimate:
    """Where the recovery ratio last rises through one half; NaN if the sweep does not show it.

    The interval comes from resampling the trials at each density.
    """
    counts = fits.groupby("density").recovered.agg(["mean", "size"])
    densities, ratios, trials = np.log(counts.index), counts["mean"].values, counts["size"].values

    def crossing(ratio: np.ndarray) -> float:
        below = np.flatnonzero(ratio < 0.5)
        if len(below) == 0 or below[-1] == len(ratio) - 1:
            return np.nan
        around = slice(below[-1], below[-1] + 2)
        return float(np.exp(np.interp(0.5, ratio[around], densities[around])))

    # Half a trial is added each way, or a clean jump from 0 to 1 would have no interval at all.
    chances = (ratios * trials + 0.5) / (trials + 1)
    resampled = (
        np.random.default_rng(0).binomial(trials, chances, (RESAMPLES, len(trials))) / trials
    )
    crossings = pd.Series([crossing(ratio) for ratio in resampled])
    return Estimate(crossing(ratios), *crossings.quantile([(1 - LEVEL) / 2, (1 + LEVEL) / 2]))


def floor_density(size: float, rank: float) -> float:
    """The density at which observed entries, the diagonal among them, equal the unknowns."""
    unknowns = size * rank - rank * (rank - 1) / 2
    return (unknowns - size) / (size * (size - 1) / 2)


def _ratio_panels(fits: pd.DataFrame, x: str, held: dict[str, str]) -> plotting.Figure:
    fits = fits.assign(label=fits.label + ": recovered")
    cases = fits.groupby(list(held))
    drawing, grid = plotting.wrapped(cases.ngroups, 3 if cases.ngroups % 3 == 0 else 2)
    for axes, (values, case) in zip(grid, cases, strict=True):
        ratios = groups(case, ["label", x]).recovered.apply(share).reset_index()
        plotting.lines(axes, ratios, x, "recovered", **plotting.by_method(fits))
        if fits.label.nunique() == 1:  # with several these would crowd it; the table has them
            for outcome, (marker, dashes) in _MISSES.items():
                missed = (case.outcome == outcome).groupby(case[x]).mean()
                axes.plot(missed, color="#666666", marker=marker, ls=dashes, lw=0.8, label=outcome)
        title = ", ".join(f"{n} {v:g}" for n, v in zip(held.values(), values, strict=True))
        axes.set(title=title, ylabel="share of trials", ylim=(-0.04, 1.04))
    plotting.legend_below(drawing)
    return drawing


def _trials(fits: pd.DataFrame) -> str:
    return f"{counted(groups(fits, ['label', *_MATRIX]).size().min(), 'trial')} a point"


def _against_density(name: str, fits: pd.DataFrame) -> Figure:
    drawing = _ratio_panels(fits, "density", {"size": "m =", "rank": "rank"})
    for axes in drawing.axes:
        plotting.logarithmic(axes, "x")
    caption = f"Exact recovery against density, {_trials(fits)} (the paper's Figure 1)."
    return Figure(f"recovery-density-{name}", caption, drawing)


def _against_rank(name: str, fits: pd.DataFrame) -> Figure:
    drawing = _ratio_panels(fits, "rank", {"size": "m =", "density": "density"})
    caption = f"Exact recovery against rank, {_trials(fits)} (the paper's Figure 3)."
    return Figure(f"recovery-rank-{name}", caption, drawing)


def _critical_densities(name: str, found: dict[tuple, Estimate]) -> list[Figure | ReportTable]:
    rows = [
        {"method": label, "rank": int(rank), "m": int(size), "critical density": density}
        | {"floor": floor_density(size, rank)}
        for (label, rank, size), density in found.items()
    ]
    caption = (
        "The density at which half of the trials recover the matrix, and the floor at which there "
        "are as many observed entries as unknowns"
    )
    table = ReportTable(f"critical-density-{name}", f"{caption}.", rows)
    frame = pd.DataFrame(rows)
    if frame.m.nunique() < 2:
        return [table]
    drawing, ((axes,),) = plotting.panels(1, 1, 2.6)
    frame["entry"] = frame.method + ", rank " + frame["rank"].astype(str)
    plotting.lines(axes, frame, "m", "critical density", **plotting.by_shade(frame.entry))
    for _, line in groups(frame, "entry"):
        axes.plot(line.m, line.floor, "k--", label="floor: count of unknowns")
    plotting.logarithmic(axes, "xy")
    axes.set(xlabel="m", ylabel="critical density", xticks=frame.m.unique())
    plotting.legend_below(drawing)
    return [Figure(table.name, f"{caption} (the paper's Figure 2).", drawing), table]


def _against_noise(name: str, fits: pd.DataFrame) -> Figure:
    drawing, ((axes,),) = plotting.panels(1, 1, 2.6)
    entries = [
        f"{label}, m = {size:g}, rank {rank:g}, {f'density {part:g}' if part < 1 else 'no mask'}"
        for label, size, rank, part in fits[["label", "size", "rank", "density"]].to_numpy()
    ]
    fits = fits.assign(entry=entries)
    plotting.lines(axes, fits, "noise", "error_matrix", **plotting.by_shade(fits.entry))
    axes.set(xlabel="noise, relative to a typical entry", ylabel="relative error of U Uᵀ")
    plotting.legend_below(drawing)
    caption = f"Error on the whole clean matrix against noise: mean and range, {_trials(fits)}."
    return Figure(f"recovery-noise-{name}", caption, drawing)


def _outcomes(runs: pd.DataFrame) -> ReportTable:
    rows = []
    for experiment, fits in groups(runs, "experiment"):
        for (label, size, rank, density, noise), point in groups(
            labelled(fits), ["label", *_MATRIX]
        ):
            counts = point.outcome.value_counts()
            rows.append(
                {"experiment": experiment, "method": label, "m": int(size), "rank": int(rank)}
                | {"density": density, "noise": noise}
                | {name: int(counts.get(name, 0)) for name in ("recovered", *_MISSES, "failed")}
                | {"median error of U Uᵀ": point.error_matrix.median()}
                | {"median error of U": point.error_factor.median()}
            )
    return ReportTable("recovery", "How the trials at each point ended.", rows, folded=True)
