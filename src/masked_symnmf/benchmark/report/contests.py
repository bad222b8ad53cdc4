"""Which methods can fairly be set against each other, and by how much one is ahead."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from masked_symnmf.benchmark.report.intervals import Estimate, difference, overall
from masked_symnmf.benchmark.report.naming import ON_JUDGMENTS, RECOMMENDED
from masked_symnmf.benchmark.report.study import (
    CASE,
    CONDITION,
    Study,
    groups,
    labelled,
    paired,
    where,
    with_classes,
)

COVERAGE = 0.75  # of the conditions of the method that ran most, for a method to be ranked
BETTER_LEIDEN = "Leiden (better of plain and tuned)"
_SETTINGS = {"known": "given the count", "auto": "choosing the count"}


@dataclass(frozen=True)
class Contest:
    """The fits of methods that were told the same about the number of communities."""

    count: str
    fits: pd.DataFrame  # with `label`
    score: str = "ami"

    @property
    def setting(self) -> str:
        return _SETTINGS.get(self.count, f"given {self.count} communities")

    @cached_property
    def ranked(self) -> list[str]:
        """The labels that have scores in most conditions, best first."""
        scored = self.fits.dropna(subset=self.score).drop_duplicates(["label", *CONDITION])
        is_contested = groups(scored, CONDITION).label.transform("size") > 1
        coverage = groups(scored[is_contested] if is_contested.any() else scored, "label").size()
        if coverage.empty:
            return []
        labels = coverage.index[coverage >= COVERAGE * coverage.max()]
        # Against one method on the same masks, since their means may be over other networks.
        gains = {label: self.lead(label, coverage.idxmax()).value for label in labels}
        return sorted(labels, key=lambda label: -np.nan_to_num(gains[label], nan=-np.inf))

    @cached_property
    def subject(self) -> str:
        """Whom the report is about: the config's reference, the user's best, ours, or the best."""
        labels = [*self.ranked, *self.fits.dropna(subset=self.score).label, *self.fits.label]
        own = where(self.fits, family="custom").label
        ours = where(self.fits, method=RECOMMENDED, masked=True, informative_mask=False).label
        named, judging = where(self.fits, reference=True), where(self.fits, method=ON_JUDGMENTS)
        preferred = set(named.label), set(own), set(judging.label), set(ours), labels
        return next(label for some in preferred for label in labels if label in some)

    def on_shared_ground(self) -> "Contest":
        """Without the situations that some ranked method was not run in, if there are others."""
        ranked = self.fits[self.fits.label.isin(self.ranked)]
        present = groups(ranked, "situation").label.nunique()
        shared = present.index[present == len(self.ranked)]
        return (
            replace(self, fits=self.fits[self.fits.situation.isin(shared)]) if len(shared) else self
        )

    def on_common_cases(self) -> pd.DataFrame:
        """The fits of the ranked methods, on the networks and masks that all of them ran."""
        fits = self.fits[self.fits.label.isin(self.ranked)]
        return fits[groups(fits, CASE).label.transform("nunique") == len(self.ranked)]

    def by_situation(self, labels: list[str]) -> pd.DataFrame:
        """Mean scores, over the conditions of the first label. One that missed any has none."""
        fits = self.fits[self.fits.label.isin(labels)]
        cases = self.of(labels[0]).dropna(subset=self.score)[CONDITION].drop_duplicates()
        means = {
            situation: by_source(own, self.score).mean(skipna=False)
            for situation, own in groups(fits.merge(cases), "situation")
        }
        return pd.DataFrame(means).T.reindex(columns=labels).dropna(axis=1, how="all")

    def of(self, label: str) -> pd.DataFrame:
        return self.fits[self.fits.label == label]

    def pairs(self, label: str, other: str) -> pd.DataFrame:
        return paired(self.of(label), self.of(other))

    def lead(self, label: str, other: str) -> Estimate:
        return difference(self.pairs(label, other), self.score)

    def leads(self, label: str, other: str) -> dict[str, Estimate]:
        """In each situation."""
        by_situation = groups(self.pairs(label, other), "situation")
        return {name: difference(pairs, self.score) for name, pairs in by_situation}

    def mean(self, label: str) -> float:
        return overall(own := self.of(label), own[self.score]).value


def by_source(fits: pd.DataFrame, score: str) -> pd.DataFrame:
    """A row for each source and a column for each label, empty where a condition is missing."""
    means = groups(fits, ["source", *CONDITION, "label"])[score].mean().unstack("label")
    table = means.groupby("source").agg(lambda values: values.mean(skipna=False))
    return table.loc[fits.source.unique(), fits.label.unique()]


def on_judgments(study: Study) -> list[Contest]:
    found = contests(study.on_judgments.query("holdout == 0"))
    for fits in (contest.fits for contest in found):
        fits.loc[fits.method == RECOMMENDED, "label"] += " as ties"
    return sorted((c for c in found if c.ranked), key=lambda contest: contest.count != "auto")


def without_simulated(contest: Contest) -> Contest:
    """Simulated judgments are no evidence beside real ones."""
    fits = contest.fits
    return contest if fits.simulated.all() else replace(contest, fits=fits[~fits.simulated])


def all_contests(study: Study) -> dict[str, Contest]:
    """On ties and on judgments, each by the name that its tables end in."""
    runs = with_classes(study.on_networks)
    on_ties = {contest.count: contest for contest in contests(runs[~runs.ablation])}
    return on_ties | {f"judgments-{c.count}": without_simulated(c) for c in on_judgments(study)}


def contests(runs: pd.DataFrame) -> list[Contest]:
    """One for each count. Baselines that always choose theirs join in if nobody else does."""
    by_count = dict(list(groups(where(runs), "count")))
    chosen = by_count.get("auto", runs.head(0))
    guests = chosen.head(0)
    if len(by_count) > 1 and (chosen.family == "baseline").all():
        guests = by_count.pop("auto", guests)
    found = []
    for count, fits in by_count.items():
        fits = labelled(pd.concat([fits, guests]))
        found.append(Contest(count, fits if count == "auto" else _with_better_leiden(fits, chosen)))
    return found


def _with_better_leiden(fits: pd.DataFrame, chosen: pd.DataFrame) -> pd.DataFrame:
    """Tuning to the count can harm Leiden, and then plain Leiden is the fair rival."""
    tuned, plain = where(fits, method="leiden-tuned"), where(labelled(chosen), method="leiden")
    if tuned.label.nunique() != 1 or plain.label.nunique() != 1:
        return fits
    gains = {
        name: difference(p, "ami").value for name, p in groups(paired(plain, tuned), "situation")
    }
    plain_wins = [name for name, gain in gains.items() if gain > 0]
    better = pd.concat(
        [tuned[~tuned.situation.isin(plain_wins)], plain[plain.situation.isin(plain_wins)]]
    )
    others = fits[~fits.method.isin(["leiden", "leiden-tuned"])]
    return pd.concat([others, better.assign(label=BETTER_LEIDEN, colour=tuned.colour.iloc[0])])
