"""The paper's claims, each judged by a stated rule."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.report import published
from masked_symnmf.benchmark.report.document import Section, Table
from masked_symnmf.benchmark.report.intervals import (
    Estimate,
    difference,
    log_ratio,
    mean,
    share,
    subtract,
)
from masked_symnmf.benchmark.report.results import (
    CASE,
    Results,
    groups,
    masked_twins,
    method_name,
    paired,
    twins,
    where,
)
from masked_symnmf.benchmark.report.sections import penalty, recovery

TITLE = "The paper's claims"
VERDICTS = ("reproduced", "not reproduced", "inconclusive")
ADVISED_LAMBDA = (10, 50)


class Claim(NamedTuple):
    """A claim that each of some quantities lies between `above` and `below`."""

    text: str
    quantity: str
    estimates: dict[str, Estimate]
    above: float = 0
    below: float = np.inf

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


def section(results: Results) -> Section:
    found = (*_on_table_1(results), *_on_rates(results), *_on_recovery(results), *_on_lam(results))
    claims = [claim for claim in found if claim.estimates]
    part = Section(
        TITLE,
        "A claim is reproduced when every 95% interval lies where its rule says, not reproduced "
        "when any lies wholly elsewhere, and otherwise inconclusive. Differences are paired by "
        "mask. Claims that this run cannot test are left out.",
        pd.concat([published.email_fits(results), results.on_matrices]),
    )
    if claims:
        rows = [
            {"claim": c.text, "verdict": c.verdict, "rule": c.rule, "evidence": c.evidence}
            for c in claims
        ]
        part.items.append(Table("claims", "The paper's claims against this run.", rows))
        counts = (f"{sum(c.verdict == verdict for c in claims)} {verdict}" for verdict in VERDICTS)
        part.findings.append(f"Claims of the paper tested here: {', '.join(counts)}.")
    return part


def _each(pairs: pd.DataFrame, *metrics: str) -> dict[str, Estimate]:
    """Paired differences at each rate above zero."""
    return {
        f"{metric.upper()} at {rate:g}": difference(cell, metric)
        for rate, cell in pairs[pairs.rate > 0].groupby("rate")
        for metric in metrics
    }


def _on_table_1(results: Results) -> Iterator[Claim]:
    fits = published.table_1_fits(results)
    by_solver = {method_name(name): pairs for name, pairs in groups(masked_twins(fits), "method")}
    for text, methods in (("HALS reaches", ["hals"]), ("MU and PGD reach", ["mu", "pgd"])):
        ratios = {
            f"{'masked' if masked else 'zero-filled'} {method_name(method)}": mean(
                own.objective / published.TABLE_1[method, masked].objective
            )
            for (method, masked), own in groups(where(fits, method=methods), ["method", "masked"])
        }
        yield Claim(f"{text} the objectives of Table 1", "ours over printed", ratios, 0.95, 1.05)
    for metric in ("nmi", "ari"):
        gains = {name: difference(pairs, metric) for name, pairs in by_solver.items()}
        text = f"At rate 0.6 masking raises {metric.upper()}"
        hals = {name: gain for name, gain in gains.items() if name == "HALS"}
        yield Claim(f"{text} for HALS", "masked less zero-filled", hals)
    for text, column in (
        ("Masking lowers the final objective (a sum over fewer entries)", "objective"),
        ("Masking approximates the network better: error on hidden pairs", "error_hidden"),
    ):
        drops = {name: -difference(pairs, column) for name, pairs in by_solver.items()}
        yield Claim(text, "zero-filled less masked", drops)
    times = {name: log_ratio(pairs, "seconds").exp() for name, pairs in by_solver.items()}
    yield Claim("Masking costs more time", "masked over zero-filled seconds", times, 1)
    masked = where(fits, masked=True)
    rivals = paired(where(masked, method="hals"), where(masked, method=["mu", "pgd"]))
    by_rival = {method_name(name): pairs for name, pairs in groups(rivals, "method_other")}
    gains = {name: difference(pairs, "nmi") for name, pairs in by_rival.items()}
    yield Claim(
        "Masked HALS is the most accurate solver, as in Table 1", "its NMI less the other's", gains
    )
    times = {n: (-log_ratio(p, "seconds")).exp() for n, p in by_rival.items() if n == "PGD"}
    yield Claim("Masked PGD is far slower than HALS", "its seconds over those of HALS", times, 10)


def _on_rates(results: Results) -> Iterator[Claim]:
    hals = where(published.email_fits(results), method="hals")
    gain = "masked less zero-filled HALS"
    plain = masked_twins(where(hals, graph=False))
    low = _each(where(plain, design="paper", rate=0.2), "nmi")
    yield Claim("At a low rate masking and zero-filling are alike", gain, low, -0.02, 0.02)
    for design, hiding in (("paper", "its protocol"), ("uniform", "uniform hiding")):
        gains = _each(where(plain, design=design), "nmi", "ari")
        yield Claim(f"Masking beats zero-filling across rates ({hiding})", gain, gains)
    protocol = where(hals, design="paper")
    gains = _each(masked_twins(where(protocol, graph=True)), "nmi", "ari")
    yield Claim("With the graph term, masking still beats zero-filling", gain, gains)
    masked = where(protocol, masked=True)
    pairs = twins(where(masked, graph=True), where(masked, graph=False), "alpha")
    alpha = masked.alpha.max()
    text = f"The graph term raises NMI and ARI at every rate (here α = {alpha:g}, not tuned)"
    yield Claim(text, "masked HALS with it less without", _each(pairs, "nmi", "ari"))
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
            f"{model} reaches the scores of Table 2", "ours less printed", shortfalls, -0.03
        )


def _first_sweep(results: Results, column: str) -> pd.DataFrame:
    """The first masked method of the first experiment that sweeps `column`."""
    runs = recovery.with_outcomes(results.on_matrices)
    for _, fits in recovery.sweeps(runs[runs.masked], column):
        return where(fits, label=fits.label.iloc[0])
    return runs.head(0)


def _rise(fits: pd.DataFrame, column: str) -> Estimate:
    """The recovery ratio at the highest value of `column`, less that at the lowest."""
    ends = (fits[column].max(), fits[column].min())
    return subtract(*(share(fits.recovered[fits[column] == end]) for end in ends))


def _on_recovery(results: Results) -> Iterator[Claim]:
    fits = _first_sweep(results, "density")
    sizes = dict(list(fits[fits["rank"] == fits["rank"].min()].groupby("size")))
    rises = {f"m = {size:g}": _rise(own, "density") for size, own in sizes.items()}
    yield Claim("Recovery rises with density", "ratio at the highest less the lowest", rises)
    if len(sizes) > 1:
        small, large = (recovery.critical_density(sizes[end(sizes)]) for end in (min, max))
        name = f"critical density at m = {min(sizes):g} less that at {max(sizes):g}"
        fall = {"": subtract(small, large)}
        yield Claim("The critical density falls as m grows", name, fall)
        yield Claim("A larger matrix is harder to recover", name, fall, -np.inf, 0)
    ranks = _first_sweep(results, "rank").groupby(["size", "density"])
    falls, drifts = {}, {}
    for (size, density), own in ranks:
        name, misses = f"m = {size:g}, density {density:g}", own.outcome[~own.recovered]
        capped = (misses == recovery.OUT_OF_ITERATIONS).sum()
        falls[f"{name} ({capped} of {len(misses)} misses were at the cap)"] = -_rise(own, "rank")
        lowest, *_, highest = (mean(trials.error_factor) for _, trials in own.groupby("rank"))
        drifts[name] = subtract(highest, lowest)
    text = "Recovery falls as rank grows (within the cap on iterations)"
    yield Claim(text, "ratio at the lowest less the highest", falls)
    text = "Factors are less well determined at high rank"
    yield Claim(text, "Diff(U, U*) at the highest less the lowest", drifts)
    fits = _first_sweep(results, "noise")
    steps = {}
    for (size, rank, density), own in fits.groupby(["size", "rank", "density"]):
        for (low, quiet), (high, noisy) in pairwise(own.groupby("noise")):
            name = f"m = {size:g}, rank {rank:g}, density {density:g}, {low:g} to {high:g}"
            steps[name] = difference(twins(noisy, quiet, "noise"), "error_matrix")
    yield Claim("Less noise gives less error, masked or not", "rise in error at each step", steps)


def _geometric(values: pd.Series, seeds: pd.Series) -> Estimate:
    """The geometric mean. The settings of one seed share a matrix, so they count as one trial."""
    return mean(np.log(values.clip(lower=1e-300)).groupby(seeds).mean()).exp()


def _on_lam(results: Results) -> Iterator[Claim]:
    if (fits := next((fits for _, fits in penalty.sweeps(results)), None)) is None:
        return
    if not (bounded := fits[fits.lam_final >= fits.lam_bound * (1 - 1e-9)]).empty:
        gaps = {"": _geometric(bounded.relative_gap, bounded.seed)}
        text = "At Theorem 2's λ, U and V become equal"
        yield Claim(text, "final ‖U−V‖ / ‖U‖, geometric mean", gaps, -np.inf, penalty.MET)
    fits = fits.assign(value=pd.to_numeric(fits.lam, errors="coerce"))
    fits = fits.dropna(subset=["value", "steps"])
    if fits.value.nunique() < 2:
        return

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
    yield Claim("λ from 10 to 50 converges fastest", name, ratio, 1)
