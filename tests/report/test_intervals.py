import numpy as np
import pandas as pd
import pytest
from scipy import stats

from masked_symnmf.benchmark.report.intervals import (
    Estimate,
    log_ratio,
    mean,
    number,
    overall,
    share,
    subtract,
)
from masked_symnmf.benchmark.report.sections import recovery


def test_one_stratum_gives_students_interval():
    values = pd.Series([0.1, 0.4, 0.35, 0.2, 0.5])
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert mean(values) == pytest.approx((values.mean(), *expected))


def test_a_single_value_has_no_interval_and_no_sign():
    assert str(mean(pd.Series([0.25]))) == "0.250"
    assert mean(pd.Series([0.25])).sign == 0


def test_a_value_that_is_always_the_same_has_its_sign_unless_it_is_rounding():
    signs = [mean(pd.Series([x, x, x])).sign for x in (0.3, -0.063, 0, 0.1 + 0.2 - 0.3)]
    assert signs == [1, -1, 0, 0]


def test_numbers_are_plain():
    assert [number(x) for x in (4.9e-4, -4.9e-4, 2.5e7)] == ["0.000", "0.000", "25,000,000"]
    assert [number(x, 2, signed=True) for x in (0.126, -0.001, -0.3)] == ["+0.13", "0.00", "−0.30"]


def test_newcombes_worked_example():
    # 56/70 against 48/80, from Newcombe (1998), Statistics in Medicine 17: 0.0524 to 0.3339.
    first, second = share(pd.Series(range(70)) < 56), share(pd.Series(range(80)) < 48)
    assert subtract(first, second) == pytest.approx((0.2, 0.0524, 0.3339), abs=1e-4)


def test_estimates_read_well():
    assert str(-Estimate(0.0123, -0.5, 4873.6)) == "−0.012 [−4,874, 0.500]"


def design(sources, rates, seeds):
    index = pd.MultiIndex.from_product(map(range, (sources, rates, seeds)))
    runs = index.to_frame(False, ["source", "rate", "seed"])
    return runs.assign(dataset=runs.source, design="uniform")


def test_a_source_with_more_conditions_or_seeds_weighs_no_more():
    runs = design(2, 2, 2).drop([3, 6, 7])
    assert overall(runs, pd.Series([0, 0.2, 0.3, 0.7, 0.9], runs.index)).value == pytest.approx(0.5)


def test_a_missing_seed_does_not_pass_the_effect_of_the_rate_off_as_chance():
    runs = design(1, 2, 3).drop(5)
    assert overall(runs, runs.rate * 1.0) == (0.5, 0.5, 0.5)


def over(unit, runs):
    """What the fits of one source or seed share is far more than their own noise."""

    def draw(rng):
        shared = rng.normal(size=runs[unit].nunique())[runs[unit]]
        return overall(runs, runs.rate + shared + 0.3 * rng.normal(size=len(runs)))

    return draw, runs.rate.mean()


def ratio(rng, runs=design(4, 1, 2)):  # noqa: B008
    other = rng.lognormal(size=len(runs))
    seconds = 3 * other * rng.lognormal(size=4)[runs.source]
    return log_ratio(runs.assign(seconds=seconds, seconds_other=other), "seconds").exp()


def trials(rng, chance):
    return share(pd.Series(rng.random(20) < chance))


def critical(rng):
    density = np.repeat([0.05, 0.07, 0.09, 0.12, 0.16, 0.2], 20)
    recovered = rng.random(len(density)) < 1 / (1 + (0.1 / density) ** 8)
    return recovery.critical_density(pd.DataFrame({"density": density, "recovered": recovered}))


@pytest.mark.parametrize(
    ("draw", "truth"),
    [
        over("source", design(4, 4, 3)),
        over("seed", design(1, 4, 5)),
        (ratio, 3),
        (lambda rng: trials(rng, 0.85), 0.85),
        (lambda rng: subtract(trials(rng, 0.9), trials(rng, 0.3)), 0.6),
        (critical, 0.1),
    ],
    ids=["sources", "seeds", "ratio", "share", "two shares", "critical density"],
)
def test_each_kind_of_interval_covers_the_truth_about_95_times_in_100(draw, truth, monkeypatch):
    monkeypatch.setattr(recovery, "RESAMPLES", 200)
    rng = np.random.default_rng(0)
    covered = [low <= truth <= high for _, low, high in (draw(rng) for _ in range(250))]
    assert 0.91 <= np.mean(covered) < 1
