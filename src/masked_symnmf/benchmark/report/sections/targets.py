"""The accuracy that `find_communities` is meant to reach, checked against the fits."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from masked_symnmf.benchmark.report import published
from masked_symnmf.benchmark.report.document import Section, Table
from masked_symnmf.benchmark.report.intervals import Estimate, difference, mean
from masked_symnmf.benchmark.report.results import (
    CELL,
    RECOMMENDED,
    Results,
    groups,
    method_name,
    paired,
    where,
)
from masked_symnmf.benchmark.report.sections.recommended import confidence_gain, with_confidence

TITLE = "Accuracy targets"
FIVE = ["email-eu-core", "football", "polbooks", "polblogs", "highschool-contacts"]
EVEN = [("uniform", 0), ("uniform", 0.4), ("uniform", 0.6), ("uniform", 0.8), ("surveyed", 0.6)]
SITES = [("sites", 0.65)]
MIN_MASKS = 5


class Target(NamedTuple):
    case: str
    measure: str
    measured: Estimate
    goal: float
    fits: pd.DataFrame
    at_most: bool = False

    @property
    def verdict(self) -> str:
        if (self.fits.filter(like="status") != "ok").any(axis=None):
            return "fits failed"
        if groups(self.fits, CELL).size().min() < MIN_MASKS:
            return "too few masks"
        value = self.measured.value
        return "met" if (value <= self.goal if self.at_most else value >= self.goal) else "missed"


def section(results: Results) -> Section:
    runs = where(results.on_networks)
    own = where(runs, method=RECOMMENDED, masked=True, informative_mask=False)
    part = Section(
        TITLE,
        f"What find_communities is held to, with one set of defaults and at least {MIN_MASKS} "
        f"masks a cell. The five are {', '.join(FIVE)}. The even designs are uniform at 0, 0.4, "
        "0.6 and 0.8 and surveyed at 0.6. A target is listed when all of its cells were run. The "
        "defaults were chosen with the labels of these networks in view, so expect a smaller lead "
        "on others.",
        own,
    )
    if not (targets := list(_against_baselines(own, runs))):
        return part
    targets += [*_on_email(own), *_other_cases(own, runs, with_confidence(results))]
    rows = [
        {"case": target.case, "measure": target.measure, "measured": target.measured}
        | {"target": f"{'≤' if target.at_most else '≥'} {target.goal:.4g}".replace("-", "−")}
        | {"verdict": target.verdict}
        for target in targets
    ]
    part.items.append(Table("targets", "The verdict is on the mean.", rows))
    counts = Counter(target.verdict for target in targets)
    tally = ", ".join(f"{verdict}: {count}" for verdict, count in counts.most_common())
    missed = [f" It misses {t.measure} for {t.case}." for t in targets if t.verdict == "missed"]
    part.findings.append(
        f"find_communities has {len(rows)} targets here ({tally}).{''.join(missed)}"
    )
    return part


def _against_baselines(own: pd.DataFrame, runs: pd.DataFrame) -> Iterator[Target]:
    for case, count, networks, designs, rival, goal in (
        ("count given, the five, even designs", "known", FIVE, EVEN, "leiden-tuned", 0.01),
        ("count given, the five, sites 0.65", "known", FIVE, SITES, "leiden-tuned", 0.06),
        ("count chosen, the five and cora", "auto", [*FIVE, "cora"], EVEN + SITES, "leiden", 0.03),
        ("count chosen, the five and cora", "auto", [*FIVE, "cora"], EVEN + SITES, "infomap", 0.03),
        ("count chosen, cora", "auto", ["cora"], EVEN + SITES, "leiden", -0.03),
    ):
        cells = pd.DataFrame(
            [(name, *design) for name in networks for design in designs], None, CELL
        )
        pairs = paired(where(own, count=count), where(runs, method=rival, count=count)).merge(cells)
        if groups(pairs, CELL).ngroups < len(cells):
            continue
        measure = f"AMI less {method_name(rival)}"
        yield Target(case, measure, difference(pairs, "ami"), goal, pairs)
        if designs == EVEN:
            gains = {name: difference(of_one, "ami") for name, of_one in groups(pairs, "dataset")}
            worst = min(gains, key=lambda name: gains[name].value)
            yield Target(
                f"count given, {worst} (the worst of the five)", measure, gains[worst], -0.03, pairs
            )


def _on_email(own: pd.DataFrame) -> Iterator[Target]:
    whole = where(own, dataset="email-eu-core", design="uniform", rate=0)
    case = "Email-Eu-core, nothing hidden"
    if not (fits := where(whole, count="known")).empty:
        yield Target(f"{case}, 42 communities", "NMI", mean(fits.nmi), 0.73, fits)
        yield Target(f"{case}, 42 communities", "ARI", mean(fits.ari), 0.59, fits)
    for count, limit in (("known", 3), ("auto", 10)):
        if not (fits := where(whole, count=count)).empty:
            yield Target(f"{case}, count {count}", "seconds", mean(fits.seconds), limit, fits, True)
    protocol = where(own, dataset=published.DATASET, design="paper", count="known")
    for metric, rates in (("nmi", [0.2, 0.4, 0.6, 0.8]), ("ari", [0.2, 0.4, 0.6])):
        for rate, fits in where(protocol, rate=rates).groupby("rate"):
            best = max(getattr(published.TABLE_2[rate, graph], metric) for graph in (False, True))
            case = f"the paper's protocol at {rate:g}"
            yield Target(case, metric.upper(), mean(fits[metric]), best, fits)


def _other_cases(own: pd.DataFrame, runs: pd.DataFrame, ranked: pd.DataFrame) -> Iterator[Target]:
    facebook = where(runs, dataset="highschool-facebook", rate=0, count="known", masked=True)
    informed = where(facebook, method=RECOMMENDED, informative_mask=True)
    if not (pairs := paired(informed, where(facebook, method="leiden-tuned"))).empty:
        case = "high-school Facebook, mask as evidence"
        yield Target(case, "AMI less Tuned Leiden", difference(pairs, "ami"), 0, pairs)
    if not (fits := where(ranked, method=RECOMMENDED)).empty:
        measure = "accuracy of the more confident half less the other"
        yield Target("all networks", measure, confidence_gain(fits), 0.1, fits)
    if not (fits := where(own, dataset="random", count="auto")).empty:
        most = Estimate(fits.n_found.max())
        yield Target("a random graph", "most communities found", most, 1, fits, True)
