"""Rounding excuses no gross fault, and an honest program is not accused."""

import math
from queue import SimpleQueue
from unittest.mock import patch

import numpy as np
import pytest
from scipy.special import expit, logsumexp, softmax

from truestep import Armijo, Goldstein, InputError, NonmonotoneArmijo, StrongWolfe, check
from truestep.functions.given import NumpyFunction
from truestep.oracle import stages
from truestep.problems import get_problem
from truestep.rounding.noise import value_noise

ARMIJO, WOLFE, F = Armijo(1e-4), StrongWolfe(1e-4, 0.9), np.float32
VALID = ("valid",)


def said(*args, **options):
    verdict = check(*args, **options)
    return (verdict.status, *verdict.reasons)


def leapfrog(x, steps):
    """Its real float64 error is below 1e-14."""
    q, p = 1.0, 0.0
    for _ in range(steps):
        p = p - 0.1 * x[0] * q
        q = q + 0.1 * p
    return (q - 0.5) ** 2


def test_a_loss_that_rises_27_fold_is_not_rounding():
    assert said(leapfrog, [1.0], [1.0], 0.3, ARMIJO, args=(300,)) == ("invalid", "decrease")


def test_a_slope_of_the_wrong_sign_is_wrong():
    logged = {"f0": -7.0, "slope0": 34.0}  # the true values are 1.48 and −34
    verdict = check(leapfrog, [1.0], [-1.0], 1e-3, ARMIJO, args=(400,), **logged)
    assert verdict.reasons == ("wrong-value", "wrong-slope")


@pytest.mark.parametrize(
    ("rows", "offset", "step", "factor", "reason"),
    [(10**4, 1e-3, 0.25, 2, "wrong-slope"), (10**6, 0.1, 2.25, 1, "decrease")],
)
def test_long_float32_sums_excuse_nothing_and_need_no_balls(
    rows, offset, step, factor, reason, monkeypatch
):
    monkeypatch.delattr(stages.Balls, "enclose")
    draw = np.random.default_rng(0)
    data = draw.normal(size=(rows, 3)).astype(F)
    y = (data @ F([1, -2, 0.5]) + draw.normal(size=rows)).astype(F)
    w = np.add(np.linalg.lstsq(data.astype(float), y.astype(float))[0], [offset, 0, 0]).astype(F)
    g = 2 * data.T @ (data @ w.astype(float) - y) / rows

    def f(w):
        return np.mean((data @ w - y) ** 2)

    logged = -factor * (g @ g)
    assert said(f, w, (-g).astype(F), step, ARMIJO, slope0=logged) == ("invalid", reason)


@pytest.mark.parametrize(
    ("f", "x", "d", "rule", "reason"),
    [
        ("(x-0.9)^2 + where(x<0, 1e10, 0)", 1, -1, ARMIJO, "decrease"),
        ("(x-0.9)^2 + where(x<=0, 1e10, 0)", 1, -1, ARMIJO, "decrease"),
        ("(x-0.9)^2 - where(x<0, 0.5, 0)", 1, -1, ARMIJO, "decrease"),
        ("sum((x-0.9)^2 + where(x<0, 1e10, 0))", [1] * 20, [-1] * 20, ARMIJO, "decrease"),
        ("x + where(x<0, 1e10, 0)", 1, -1, Goldstein(0.25), "too-short"),
        ("abs(x - 1e-17)", 1, -1, WOLFE, "curvature"),
        # x itself is exact, so the far side of a jump there is out of reach.
        ("(x[0]-0.9)^2 + where(x[1]<1, 1e10, 0)", [1, 1 + 2**-52], [-1, 0], ARMIJO, "decrease"),
    ],
)
def test_a_jump_excuses_nothing_when_both_branches_fail(f, x, d, rule, reason):
    assert said(f, x, d, 1, rule) == ("invalid", reason)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("pole", ["1/x^2", "1/abs(x)", "1/x^12"])
def test_a_step_into_a_pole_is_not_rounding(pole, dtype):
    assert said(f"20*x + {pole}", 1, -10, 0.1, ARMIJO, dtype=dtype) == ("invalid", "decrease")


def test_a_jump_excuses_a_point_that_rounds_to_its_good_side():
    verdict = check("x + where(x<0, 1e10, 0)", 1, -10, 0.1, ARMIJO)  # 0.1 is a little over a tenth
    assert verdict.status == "rounding" and "rounds to one that passes" in str(verdict)


def test_a_jump_at_x_counts_on_the_side_that_floating_point_takes():
    # 0.1 × 10 is a little over 1, but comes out as 1.
    f = "(x - 0.09)^2 + where((10*x > 1) | (x < 0.05), 0, 1)"
    assert said(f, 0.1, -1, 0.1, ARMIJO) == ("rounding", "decrease")


def test_a_built_in_problem_stands_for_a_program_that_may_sum_in_order():
    x = np.tile([-1.2, 1], 5000).astype(F)
    terms = 100 * (x[1::2] - x[::2] ** 2) ** 2 + (1 - x[::2]) ** 2
    verdict = check(get_problem("P21").f, x, -x, 1e-4, ARMIJO, f0=np.cumsum(terms)[-1])
    assert (verdict.status, verdict.notes) == ("valid", ())


def test_a_logged_value_shows_which_side_of_a_jump_the_program_met():
    line = "x + where(x<=0, 1e10, 0)", 1, -1, 1, ARMIJO
    assert said(*line, f1=2e-16) == ("rounding", "decrease")
    assert said(*line, f1=1e10) == ("invalid", "decrease")
    assert said(*line, f1=0.5) == ("invalid", "decrease", "wrong-value")


def test_a_step_accepted_on_a_nan_is_not_valid():
    data, y = 30 * np.array([[1.0], [2], [-1], [-3]]), np.array([1.0, 1, 0, 0])

    def f(w):  # finite in mathematics, NaN in float64 at w = 1
        p = 1 / (1 + np.exp(-(data @ w)))
        return -np.sum(y * np.log(p) + (1 - y) * np.log(1 - p))

    verdict = check(f, [0.0], [1.0], 1.0, ARMIJO, f1=np.nan)
    assert (verdict.status, verdict.reasons) == ("invalid", ("wrong-value",))
    assert "not-finite-in-dtype" in verdict.notes


@pytest.mark.parametrize("n", [1000, 100_000])
def test_a_function_agrees_with_its_own_value(n):
    def f(x):
        return np.cumsum(x)[-1] ** 2

    x = np.full(n, 0.1)
    verdict = check(f, x, -np.ones(n), 0.01, ARMIJO, f0=f(x))
    assert (verdict.status, verdict.notes) == ("valid", ())


@pytest.mark.parametrize("dtype", [np.float64, F])
@pytest.mark.parametrize("z", [8, 12, 16, 30, 36, 45])
@pytest.mark.parametrize("f", ["logaddexp(0, -x)", "log(1 + exp(-x))", "log1p(exp(-x))"])
def test_a_textbook_gradient_is_not_wrong(f, z, dtype):
    slope = expit(dtype(z)) - 1
    assert said(f, dtype([z]), dtype([1]), 1.0, ARMIJO, slope0=slope) == VALID


@pytest.mark.parametrize("factor", [-1, 1.01, 2])
def test_terms_that_a_textbook_loses_excuse_no_other_slope(factor):
    x, d = np.array([40.0, 41, 42]), np.array([1.0, 2, 3])

    def with_slope(slope):
        return said("sum(logaddexp(0, -x))", x, d, 1, ARMIJO, slope0=slope)

    assert with_slope(-np.exp(-x[:2]) @ d[:2]) == VALID
    assert with_slope(-factor * np.exp(-x) @ d) == ("invalid", "wrong-slope")


@pytest.mark.parametrize("gap", [10, 15, 20, 40])
def test_a_textbook_softmax_gradient_is_not_wrong(gap):
    def f(z):
        return np.log(np.sum(np.exp(z - np.max(z)))) - (z[0] - np.max(z))

    z, d = F([gap, 0, 1]), F([100, 99, 99])
    for p in (softmax(z), np.exp(z - logsumexp(z))):
        assert said(f, z, d, 1, ARMIJO, slope0=(p - F([1, 0, 0])) @ d) == VALID


def test_a_small_exponential_that_is_added_to_nothing_excuses_no_slope():
    wrong = -1.01 * math.exp(-45)
    assert said("exp(-x)", 45, 1, 1, ARMIJO, slope0=wrong) == ("invalid", "wrong-slope")


def test_normal_equations_are_not_wrong_along_a_flat_direction():
    draw = np.random.default_rng(0)
    data = (draw.normal(size=(500, 1)) + 1e-3 * draw.normal(size=(500, 2))).astype(F)
    y, w, d = data @ F([1, 2]), F([1.5, 1.5]), F([-1, 1])
    slope = 2 * (data.T @ data @ w - data.T @ y) @ d
    verdict = check(lambda w: np.sum((data @ w - y) ** 2), w, d, 0.5, ARMIJO, slope0=slope)
    assert abs(slope / float(verdict.slope0) - 1) > 0.01
    assert (verdict.status, verdict.notes) == ("valid", ("inexact-slope",))


def test_a_gradient_that_is_multiplied_out_is_not_wrong_beside_the_minimum():
    (x, y), d = 1 + np.array([3, 7]) * 2.0**-52, np.array([1.0, -1])
    slope = np.array([400 * x**3 - 400 * x * y + 2 * x - 2, 200 * y - 200 * x * x]) @ d
    verdict = check("100*(x[1] - x[0]^2)^2 + (1 - x[0])^2", [x, y], d, 1e-17, ARMIJO, slope0=slope)
    assert abs(slope / float(verdict.slope0) - 1) > 0.01
    assert "wrong-slope" not in verdict.reasons


def test_a_float64_constant_does_not_hide_the_errors_of_float32():
    def f(x):  # NumPy runs it in float64; the program that it stands for did not
        return (np.float64(1e4) + x[0] ** 2 / 3) - np.float64(1e4)

    assert said(f, F([1]), F([-1]), 2.0002, ARMIJO) == ("rounding", "decrease")
    assert said(f, F([1]), F([-1]), 2.1, ARMIJO) == ("invalid", "decrease")


def test_a_float64_step_does_not_hide_that_f_got_float32():
    def f(x):
        return 1000 + np.sum(x**2)

    x, step = F([0.1]), np.float64(0.3)
    assert said(f, x, -x, step, ARMIJO, f0=float(f(x))) == VALID
    assert said(f, x, -x, step, ARMIJO, f0=float(f(x)), dtype="float64")[1] == "wrong-value"


def test_a_slope_within_rounding_of_level_is_not_uphill():
    level = said("x^2 - 2*x", 1 + 2**-52, 1, 1e-9, ARMIJO)
    assert level == ("rounding", "decrease", "not-descent")
    assert said("x^2 - 2*x", 1 + 1e-9, 1, 1e-9, ARMIJO) == ("invalid", "not-descent")


def test_a_reference_value_is_judged_with_the_error_of_f():
    def at(reference):
        return said("1000 + x^2", 1, -1, 3, NonmonotoneArmijo(2**-20, reference))[0]

    tie = 1004 + 6 * 2**-20
    assert [at(tie), at(tie - 2e-13), at(tie - 1e-9)] == ["valid", "rounding", "invalid"]


def test_a_valid_step_costs_two_plain_calls_and_two_that_are_followed():
    def f(x):
        return np.sum((x - 0.3) ** 2)

    x = np.linspace(1, 2, 50)
    logged = {"f0": f(x), "f1": f(x / 2), "slope0": -2 * (x - 0.3) @ x}
    with patch.object(
        NumpyFunction, "__call__", autospec=True, side_effect=lambda _, x: f(x)
    ) as run:
        assert said(f, x, -x, 0.5, ARMIJO, **logged) == VALID
    assert sorted(type(c.args[1]) is np.ndarray for c in run.mock_calls) == [False] * 2 + [True] * 2


def test_the_observation_is_repeatable_and_leaves_numpys_seed_alone():
    state = np.random.get_state()[1].copy()
    texts = {str(check("sum(exp(x) - 2*x)", [1, 2], [-1, -1], 1e-3, WOLFE)) for _ in range(3)}
    assert len(texts) == 1 and "rounding explains" in texts.pop()
    assert (np.random.get_state()[1] == state).all()


@pytest.mark.parametrize(
    "extra",
    [
        lambda x: 1e-6 * np.random.default_rng().random(),
        lambda x: 1e-6 * (x.__class__.__name__ == "ndarray"),
    ],
)
def test_a_recurrence_does_not_hide_a_function_that_is_not_the_one_judged(extra):
    with pytest.raises(InputError, match="must not depend on chance"):
        check(lambda x: leapfrog(x, 300) + extra(x), [1.0], [-1.0], 1e-3, ARMIJO)


def test_a_memory_of_the_last_plain_call_is_not_taken_for_noise():
    box, last = SimpleQueue(), [1.0]
    box.put(last)

    def f(x):  # a compiled container, which truestep cannot copy
        last[0] = x[0] ** 2
        box.put(seen := box.get())
        return seen[0]

    with pytest.raises(InputError, match="on earlier calls"):
        check(f, [1.0], [-1.0], 0.5, ARMIJO)


def test_the_noise_of_any_function():
    x = np.linspace(1, 2, 100)
    assert 1e-15 < value_noise(lambda x: math.fsum(x**2), x, "float64") < 1e-12
    assert 1e-6 < value_noise(lambda x: np.sum(x**2), x, "float32") < 1e-3
    assert value_noise(lambda x: x[0] + 1e10 * (x[0] < 1), x, "float64") < 1e-15
    assert math.isnan(value_noise(lambda x: math.log(-x[0]), x, "float64"))
