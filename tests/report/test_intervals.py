import numpy as np
import pandas as pd
import pytest
from scipy import stats

from masked_symnmf.benchmark.report.intervals import (
    Estimate,
    mean,
    number,
    overall,
    share,
    subtract,
)


def test_one_stratum_gives_students_interval():
    values = pd.Series([0.1, 0.4, 0.35, 0.2, 0.5])
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert mean(values) == pytest.approx((values.mean(), *expected))


def test_two_strata_give_welchs_interval():
    a, b = np.array([1.0, 2, 4]), np.array([10.0, 30, 20, 25, 12])
    expected = np.array(stats.ttest_ind(a, -b, equal_var=False).confidence_interval()) / 2
    found = mean(pd.Series([*a, *b]), pd.Series([0] * 3 + [1] * 5))
    assert found == pytest.approx(((a.mean() + b.mean()) / 2, *expected))


def test_a_single_value_has_no_interval_and_no_sign():
    assert str(mean(pd.Series([0.25]))) == "0.250"
    assert mean(pd.Series([0.25])).sign == 0


def test_equal_values_have_no_interval_and_no_sign():
    estimate = mean(pd.Series([0.1 + 0.2, 0.3, 0.3]))
    assert (str(estimate), estimate.sign) == ("0.300", 0)


def test_numbers_are_plain():
    assert [number(x) for x in (4.9e-4, -4.9e-4, 2.5e7)] == ["0.000", "0.000", "25,000,000"]
    assert [number(x, 2, signed=True) for x in (0.126, -0.001, -0.3)] == ["+0.13", "0.00", "−0.30"]


def test_newcombes_worked_example():
    # 56/70 against 48/80, from Newcombe (1998), Statistics in Medicine 17: 0.0524 to 0.3339.
    first, second = share(pd.Series(range(70)) < 56), share(pd.Series(range(80)) < 48)
    assert subtract(first, second) == pytest.approx((0.2, 0.0524, 0.3339), abs=1e-4)


def test_estimates_read_well():
    assert str(-Estimate(0.0123, -0.5, 4873.6)) == "−0.012 [−4,874, 0.500]"


def test_a_situation_with_more_conditions_weighs_no_more():
    rates = {"uniform": [0.2, 0.4, 0.6], "sites": [0.5]}
    rows = [(design, rate) for design in rates for rate in rates[design] for _seed in range(2)]
    runs = pd.DataFrame(rows, columns=["design", "rate"])
    runs = runs.assign(situation=runs.design, in_family=False, dataset="toy")
    values = pd.Series([0.0, 0.2, 0.1, 0.3, 0.2, 0.4, 0.7, 0.9])
    assert overall(runs, values).value == pytest.approx((0.2 + 0.8) / 2)
