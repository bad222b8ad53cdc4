"""The paper's claims, each judged by a stated rule."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.report import published
from masked_symnmf.benchmark.report.document import ReportTable, Section
from masked_symnmf.benchmark.report.intervals import (
    Estimate,
    difference,
    log_ratio,
    mean,
    share,
    subtract,
)
from masked_symnmf.benchmark.report.naming import method_name
from masked_symnmf.benchmark.report.sections import penalty, recovery
from masked_symnmf.benchmark.report.study import (
    CASE,
    Study,
    groups,
    masked_twins,
    paired,
    twins,
    where,
)

TITLE = "The paper's claims"
VERDICTS = ("reproduced", "not reproduced", "inconclusive")
ADVISED_LAMBDA = (10, 50)
RATES = {rate for rate, _ in published.TABLE_2}
MIN_SIZES = 3  # for a trend


class Claim(NamedTuple):
    """A claim that each of some quantities lies between `above` and `below`."""

    text: str
    quantity: str
    estimates: dict[str, Estimate]
    above: float = 0
    below: float = np.inf
    covered: bool = True  # whether the run has all the cases that the claim speaks of

    def holds(self, estimate: Estimate) -> bool:
        return self.above < estimate.low and estimate.high < self.below

    def fails(self, estimate: Estimate) -> bool:
        return estimate.high <= self.above or estimate.low >= self.below

    @property
    def verdict(self) -> str:
        if any(map(self.fails, self.estimates.values())):
            return "not reproduced"
        return "reproduced" if all(map(self.holds, self.estimates.values())) else "inconclusive"

    @property
    def rule(self) -> str:
        limits = [f"above {self.above:g}"] * int(self.above > -np.inf)
        limits += [f"below {self.below:g}"] * int(self.below < np.inf)
        return f"{self.quantity}: {' and '.join(limits)}".replace(" -", " −")

    @property
    def evidence(self) -> str:
        """Up to three estimates, those that go against the claim first."""
        items = list(self.estimates.items())
        if len(items) > 3:
            items.sort(key=lambda x: (not self.fails(x[1]), self.holds(x[1]), x[1].value))
        shown = "; ".join(f"{name}: {value}" if name else str(value) for name, value in items[:3])
        held = sum(map(self.holds, self.estimates.values()))
        return shown if len(items) <= 3 else f"Holds in {held} of {len(items)}. Weakest: {shown}"


def claims_of(study: Study) -> tuple[list[Claim], int]:
    """Those that the run covers, and the number of the others."""
    found = (*_on_table_1(study), *_on_rates(study), *_on_recovery(study), *_on_lam(study))
    claims = [claim for claim in found if claim.covered and claim.estimates]
    return claims, len(found) - len(claims)


def section(study: Study) -> Section:
    claims, _ = claims_of(study)
    part = Section(
        TITLE,
        "A claim is reproduced when every 95% interval lies where its rule says, not reproduced "
        "when any lies wholly elsewhere, and otherwise inconclusive. Differences are paired by "
        "mask. A claim is left out unless the run has every rate, solver or size that it needs.",
        pd.concat([published.email_fits(study), study.on_matrices]),
    )
    if claims:
        rows = [
            {"claim": c.text, "verdict": c.verdict, "rule": c.rule, "evidence": c.evidence}
            for c in claims
        ]
        part.items.append(ReportTable("claims", "The paper's claims against this run.", rows))
    return part


def _each(pairs: pd.DataFrame, *metrics: str) -> dict[str, Estimate]:
    """Paired differences at each rate above zero."""
    return {
        f"{metric.upper()} at {rate:g}": difference(cell, metric)
        for rate, cell in pairs[pairs.rate > 0].groupby("rate")
        for metric in metrics
    }


def _across_rates(text: str, quantity: str, pairs: pd.DataFrame) -> Claim:
    return Claim(text, quantity, _each(pairs, "nmi", "ari"), covered=set(pairs.rate) >= RATES)


def _on_table_1(study: Study) -> Iterator[Claim]:
    fits = published.table_1_fits(study)
    by_solver = {method_name(name): pairs for name, pairs in groups(masked_twins(fits), "method")}
    has_all = len(by_solver) == 3
    for text, methods in (("HALS reaches", ["hals"]), ("MU and PGD reach", ["mu", "pgd"])):
        ratios = {
            f"{'masked' if masked else 'zero-filled'} {method_name(method)}": mean(
                own.objective / published.TABLE_1[method, masked].objective
            )
            for (method, masked), own in groups(where(fits, method=methods), ["method", "masked"])
        }
        yield Claim(
            f"{text} the objectives of Table 1",
            "ours over printed",
            ratios,
            0.95,
            1.05,
            len(ratios) == 2 * len(methods),
        )
    for metric in ("nmi", "ari"):
        gains = {name: difference(pairs, metric) for name, pairs in by_solver.items()}
        text = f"At rate 0.6 masking raises {metric.upper()}"
        hals = {name: gain for name, gain in gains.items() if name == "HALS"}
        yield Claim(f"{text} for HALS", "gain over zero-filled", hals)
    for text, column in (
        ("Masking lowers the final objective (a sum over fewer entries)", "objective"),
        ("Masking approximates the network better: error on hidden pairs", "error_hidden"),
    ):
        drops = {name: -difference(pairs, column) for name, pairs in by_solver.items()}
        yield Claim(text, "fall from zero-filled to masked", drops, covered=has_all)
    times = {name: log_ratio(pairs, "seconds").exp() for name, pairs in by_solver.items()}
    yield Claim(
        "Masking costs more time", "masked over zero-filled seconds", times, 1, covered=has_all
    )
    masked = where(fits, masked=True)
    rivals = paired(where(masked, method="hals"), where(masked, method=["mu", "pgd"]))
    by_rival = {method_name(name): pairs for name, pairs in groups(rivals, "method_other")}
    gains = {name: difference(pairs, "nmi") for name, pairs in by_rival.items()}
    yield Claim(
        "Masked HALS is the most accurate solver, as in Table 1",
        "its lead in NMI",
        gains,
        covered=len(gains) == 2,
    )
    times = {n: (-log_ratio(p, "seconds")).exp() for n, p in by_rival.items() if n == "PGD"}
    yield Claim("Masked PGD is far slower than HALS", "its seconds over those of HALS", times, 10)


def _on_rates(study: Study) -> Iterator[Claim]:
    hals = where(published.email_fits(study), method="hals")
    gain = "gain of HALS over zero-filled"
    plain = masked_twins(where(hals, graph=False))
    low = _each(where(plain, design="paper", rate=0.2), "nmi")
    yield Claim("At a low rate masking and zero-filling are alike", gain, low, -0.02, 0.02)
    for design, hiding in (("paper", "its protocol"), ("uniform", "uniform hiding")):
        text = f"Masking beats zero-filling across rates ({hiding})"
        yield _across_rates(text, gain, where(plain, design=design))
    protocol = where(hals, design="paper")
    text = "With the graph term, masking still beats zero-filling"
    yield _across_rates(text, gain, masked_twins(where(protocol, graph=True)))
    masked = where(protocol, masked=True)
    pairs = twins(where(masked, graph=True), where(masked, graph=False), "alpha")
    alpha = masked.alpha.max()
    text = f"The graph term raises NMI and ARI at every rate (here α = {alpha:g}, not tuned)"
    yield _across_rates(text, "gain of masked HALS from it", pairs)
    for graph, model in (
        (False, "Masked HALS"),
        (True, f"With the graph term (α = {alpha:g}), it"),
    ):
        shortfalls = {
            f"{metric.upper()} at {rate:g}": mean(own[metric] - getattr(printed, metric))
            for rate, own in where(masked, graph=graph).groupby("rate")
            if (printed := published.TABLE_2.get((rate, graph)))
            for metric in ("nmi", "ari")
        }
        yield Claim(
            f"{model} reaches the scores of Table 2",
            "ours minus printed",
            shortfalls,
            -0.03,
            covered=len(shortfalls) == 2 * len(RATES),
        )


def _first_sweep(study: Study, column: str) -> pd.DataFrame:
    """The first masked method of the first experiment that sweeps `column`."""
    runs = recovery.with_outcomes(study.on_matrices)
    for _, fits in recovery.sweeps(runs[runs.masked], column):
        return where(fits, label=fits.label.iloc[0])
    return runs.head(0)


def _rise(fits: pd.DataFrame, column: str) -> Estimate:
    """The recovery ratio at the highest value of `column`, minus that at the lowest."""
    ends = (fits[column].max(), fits[column].min())
    return subtract(*(share(fits.recovered[fits[column] == end]) for end in ends))


def _on_recovery(study: Study) -> Iterator[Claim]:
    fits = _first_sweep(study, "density")
    sizes = dict(list(fits[fits["rank"] == fits["rank"].min()].groupby("size")))
    rises = {f"m = {size:g}": _rise(own, "density") for size, own in sizes.items()}
    yield Claim("Recovery rises with density", "rise in the share recovered", rises)
    name, fall = "", {}
    if len(sizes) >= MIN_SIZES:
        small, large = (recovery.critical_density(sizes[end(sizes)]) for end in (min, max))
        name = f"fall in the critical density from m = {min(sizes):g} to {max(sizes):g}"
        fall = {"": subtract(small, large)}
    yield Claim("The critical density falls as m grows", name, fall)
    yield Claim("A larger matrix is harder to recover", name, fall, -np.inf, 0)
    ranks = _first_sweep(study, "rank").groupby(["size", "density"])
    falls, drifts = {}, {}
    for (size, density), own in ranks:
        name, misses = f"m = {size:g}, density {density:g}", own.outcome[~own.recovered]
        capped = (misses == recovery.OUT_OF_ITERATIONS).sum()
        note = (
            f"{capped} of the {len(misses)} misses at the cap" if capped else "no miss at the cap"
        )
        falls[f"{name} ({note})"] = -_rise(own, "rank")
        lowest, *_, highest = (mean(trials.error_factor) for _, trials in own.groupby("rank"))
        drifts[name] = subtract(highest, lowest)
    text = "Recovery falls as rank grows (within the cap on iterations)"
    yield Claim(text, "fall in the share recovered", falls)
    text = "Factors are less well determined at high rank"
    yield Claim(text, "rise in Diff(U, U*)", drifts)
    fits = _first_sweep(study, "noise")
    steps = {}
    for (size, rank, density), own in fits.groupby(["size", "rank", "density"]):
        for (low, quiet), (high, noisy) in pairwise(own.groupby("noise")):
            name = f"m = {size:g}, rank {rank:g}, density {density:g}, {low:g} to {high:g}"
            steps[name] = difference(twins(noisy, quiet, "noise"), "error_matrix")
    yield Claim("Less noise gives less error, masked or not", "rise in error at each step", steps)


def _geometric(values: pd.Series, seeds: pd.Series) -> Estimate:
    """The geometric mean. The settings of one seed share a matrix, so they count as one trial."""
    return mean(np.log(values.clip(lower=1e-300)).groupby(seeds).mean()).exp()


def _on_lam(study: Study) -> Iterator[Claim]:
    none = study.on_matrices.head(0).assign(steps=0.0)
    fits = next((fits for _, fits in penalty.sweeps(study)), none)
    bounded = fits[fits.lam_final >= fits.lam_bound * (1 - 1e-9)]
    gaps = {"": _geometric(1e6 * bounded.relative_gap, bounded.seed)} if len(bounded) else {}
    name = "final ‖U−V‖ in millionths of ‖U‖, geometric mean"
    yield Claim("At Theorem 2's λ, U and V become equal", name, gaps, -np.inf, 1e6 * penalty.MET)
    fits = fits.assign(value=pd.to_numeric(fits.lam, errors="coerce"))
    fits = fits.dropna(subset=["value", "steps"])

    def slowdown(first: pd.DataFrame, second: pd.DataFrame) -> dict[str, Estimate]:
        if first.empty or second.empty:
            return {}
        a, b = (np.log1p(f.steps).groupby(f.value).mean().idxmin() for f in (first, second))
        pairs = paired(where(first, value=a), where(second, value=b), CASE)
        ratios = pairs.steps.clip(lower=1) / pairs.steps_other.clip(lower=1)
        return {f"λ = {a:g} over {b:g}": _geometric(ratios, pairs.seed)}

    largest, advised = fits.value == fits.value.max(), fits.value.between(*ADVISED_LAMBDA)
    name = "iterations to the goal, largest λ over the fastest smaller one"
    yield Claim("A larger λ need not be faster", name, slowdown(fits[largest], fits[~largest]), 1)
    name = "iterations to the goal, fastest λ outside that range over the fastest inside"
    ratio = slowdown(fits[~advised], fits[advised])
    on_both_sides = fits.value.min() < min(ADVISED_LAMBDA) and fits.value.max() > max(
        ADVISED_LAMBDA
    )
    yield Claim("λ from 10 to 50 converges fastest", name, ratio, 1, covered=on_both_sides)
