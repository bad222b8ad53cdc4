"""The accuracy that `find_communities` is meant to reach, checked against a finished run.

python benchmarks/targets.py results/benchmark
python benchmarks/targets.py results/real
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from masked_symnmf.benchmark import datasets
from masked_symnmf.benchmark.report import published
from masked_symnmf.benchmark.report.intervals import Estimate, difference, mean
from masked_symnmf.benchmark.report.naming import RECOMMENDED, method_name
from masked_symnmf.benchmark.report.sections.recommended import confidence_gain, with_confidence
from masked_symnmf.benchmark.report.study import (
    CONDITION,
    Study,
    groups,
    paired,
    where,
)

CLASSIC = ["email-eu-core", "football", "polbooks", "polblogs", "highschool-contacts"]
EVEN = [("uniform", 0), ("uniform", 0.4), ("uniform", 0.6), ("uniform", 0.8), ("surveyed", 0.6)]
SITES = [("sites", 0.65)]
REAL = ["crowd", "villages", "schools", "screens", "complete"]
PATH_COUNTS = ["resource-allocation", "three-paths"]
MIN_MASKS = 3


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
        if groups(self.fits, CONDITION).size().min() < MIN_MASKS:
            return "too few masks"
        value = self.measured.value
        return "met" if (value <= self.goal if self.at_most else value >= self.goal) else "missed"


def targets(study: Study) -> list[Target]:
    """Those whose conditions were all run. The verdict is on the mean."""
    runs = where(study.on_networks)
    own = where(runs, method=RECOMMENDED, masked=True, informative_mask=False)
    others = _other_cases(own, runs, with_confidence(study))
    return [*_against_baselines(own, runs), *_on_email(own), *others, *_by_family(own, runs)]


def _by_family(own: pd.DataFrame, runs: pd.DataFrame) -> Iterator[Target]:
    """On the real networks, against the better rival in each family."""
    families = {name: source.family for name, source in datasets.built_in().items()}
    for case, fits, rivals, score, least, on_average in (
        ("count chosen", where(own, count="auto", rate=0), ["leiden"], "ami", -0.01, 0.02),
        ("count given", where(own, count="known"), ["leiden", "leiden-tuned"], "ami", -0.01, 0.02),
        ("hidden pairs", where(own, rate=0.2), PATH_COUNTS, "average_precision", 0, 0.04),
    ):
        family_of = fits.dataset.map(families)
        if not set(family_of) >= set(REAL):
            continue
        measure = f"{score} over {' or '.join(rivals)}"
        leads: list[float] = []
        for family in REAL:
            of_family = fits[family_of == family]
            pairs = [paired(of_family, where(runs, method=rival)) for rival in rivals]
            lead = min((difference(each, score) for each in pairs), key=lambda lead: lead.value)
            is_crowd_ami = family == "crowd" and score == "ami"
            yield Target(f"{case}, {family}", measure, lead, 0.15 if is_crowd_ami else least, fits)
            leads += [] if is_crowd_ami else [lead.value]
        average = Estimate(sum(leads) / len(leads))
        yield Target(f"{case}, mean of {len(leads)} families", measure, average, on_average, fits)


def _against_baselines(own: pd.DataFrame, runs: pd.DataFrame) -> Iterator[Target]:
    for case, count, networks, designs, rival, goal in (
        ("count given, classic, even designs", "known", CLASSIC, EVEN, "leiden-tuned", 0.01),
        ("count given, classic, sites 0.65", "known", CLASSIC, SITES, "leiden-tuned", 0.06),
        ("count chosen, with cora", "auto", [*CLASSIC, "cora"], EVEN + SITES, "leiden", 0.03),
        ("count chosen, with cora", "auto", [*CLASSIC, "cora"], EVEN + SITES, "infomap", 0.03),
        ("count chosen, cora", "auto", ["cora"], EVEN + SITES, "leiden", -0.03),
    ):
        cells = pd.DataFrame(
            [(name, *design) for name in networks for design in designs], None, CONDITION
        )
        pairs = paired(where(own, count=count), where(runs, method=rival, count=count)).merge(cells)
        if groups(pairs, CONDITION).ngroups < len(cells):
            continue
        measure = f"AMI minus {method_name(rival)}"
        yield Target(case, measure, difference(pairs, "ami"), goal, pairs)
        if designs == EVEN:
            gains = {name: difference(of_one, "ami") for name, of_one in groups(pairs, "dataset")}
            worst = min(gains, key=lambda name: gains[name].value)
            yield Target(f"count given, {worst} (the worst)", measure, gains[worst], -0.03, pairs)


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
        yield Target(case, "AMI minus tuned Leiden", difference(pairs, "ami"), 0, pairs)
    if not (fits := where(ranked, method=RECOMMENDED)).empty:
        measure = "accuracy of the more confident half minus the other"
        yield Target("all networks", measure, confidence_gain(fits), 0.1, fits)
    if not (fits := where(own, dataset="random", count="auto")).empty:
        most = Estimate(fits.n_found.max())
        yield Target("a random graph", "most communities found", most, 1, fits, True)


if __name__ == "__main__":
    for target in targets(Study.read(Path(sys.argv[1]))):
        goal = f"{'at most' if target.at_most else 'at least'} {target.goal:.4g}"
        print(f"{target.verdict:14}{target.case}: {target.measure} {target.measured}, {goal}")
