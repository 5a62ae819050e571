"""A gradient that is multiplied out excuses a slope only where people write one."""

import numpy as np
import pytest
from scipy import sparse
from scipy.special import expit, logsumexp

from tests.studies.rounding import Model, steps_of
from truestep import Armijo, check
from truestep.functions.given import NumpyFunction
from truestep.rounding.arithmetic import DtypeBackend
from truestep.rounding.outline import Outlining
from truestep.rounding.samples import sample_at

ANY_DECREASE, F = Armijo(1e-30), np.float32
DATA = np.random.default_rng(0).normal(size=(400, 4))
TARGETS = DATA[:, 0] ** 2


def outline_of(f, size=4):
    run = Outlining(DtypeBackend("float64"))
    sample, _ = sample_at(NumpyFunction(f, ()), run, np.linspace(0.1, 0.9, size), np.ones(size))
    assert np.isfinite(sample.slope)
    return run.outline


def swing(x, steps):
    angle = x[0]
    for _ in range(steps):
        angle = angle + np.sin(angle) / 10
    return angle


def linear_control(x):
    state = 0
    for push in np.tile(x, 10):
        state = 0.9 * state + push / 3
    return state**2


def residual_times_itself(w):
    residual = expit(DATA @ w) - TARGETS
    return np.sqrt(residual @ residual) / w[0]


@pytest.mark.parametrize(
    "f",
    [
        lambda w: np.sum((np.tanh(DATA[:, :2] @ w[:2, None]) @ w[2:3] - TARGETS) ** 2),
        lambda w: np.sum(np.maximum(DATA[:, :1] @ w[None, :2], 0) @ w[2:]),
        lambda w: w[2:] @ expit(np.outer(w[:2], [1, 2]) @ [1, -1]),
        lambda w: np.sum(np.tanh(DATA[:, :1] * w[0] + w[1]) @ w[2:3]),
        lambda x: swing(x, 12),
    ],
)
def test_networks_and_recurrences_are_layered(f):
    assert outline_of(f).is_layered


@pytest.mark.parametrize(
    "f",
    [
        lambda w: w @ (DATA.T @ DATA @ w),
        lambda w: np.sum(logsumexp(DATA[:, :2] @ w.reshape(2, 2), axis=1)),
        lambda w: np.sum((np.exp(w[:2, None]) @ np.exp(w[None, 2:]) - 1) ** 2),
        lambda w: np.sum(np.log(np.exp(-((DATA[:, :1] - w[:2]) ** 2) + w[0]) @ w[2:])),
        residual_times_itself,
        linear_control,
        lambda x: swing(x, 11),
    ],
)
def test_regressions_and_factorisations_are_not(f):
    assert not outline_of(f).is_layered


@pytest.mark.parametrize(
    ("f", "rows"),
    [
        (lambda w: np.sum((DATA @ w) ** 2), 400),
        (lambda w: np.sum((w @ DATA.T) ** 2), 400),
        (lambda w: np.sum((DATA - w) ** 2), 400),
        (lambda w: np.sum((sparse.csr_array(DATA) @ w) ** 2), 400),
        (lambda w: np.sum(w[np.arange(400) % 4] * TARGETS), 100),
        (lambda w: np.sum(np.diff(w) ** 2), 1),
        (lambda w: np.sum(np.concatenate([w[:1], TARGETS]) ** 2), 1),
    ],
)
def test_rows_are_the_terms_for_one_entry(f, rows):
    assert outline_of(f).rows == rows


def test_a_wrong_slope_is_found_along_the_flat_directions_of_a_recurrence():
    model = Model("pendulum-control", "float32")
    for step in steps_of(model, "BFGS", 40)[20::5]:
        slope = model.gradient(step.x) @ step.d
        assert "wrong-slope" not in model.check(step, ANY_DECREASE, slope0=slope).reasons
        assert "wrong-slope" in model.check(step, ANY_DECREASE, slope0=1.05 * slope).reasons


@pytest.mark.parametrize("seed", range(4))
def test_a_difference_of_long_sums_is_not_wrong(seed):
    points = (10 + np.random.default_rng(seed).normal(size=(5000, 2))).astype(F)
    center = points.mean(0, float).astype(F) + F(1e-3)
    gradient = 2 * (5000 * center - points.sum(0))

    def reasons(factor):
        def f(c):
            return np.sum((points - c) ** 2)

        slope = -factor * (gradient @ gradient)
        return check(f, center, -gradient, 1e-4, ANY_DECREASE, slope0=slope).reasons

    assert (reasons(1), reasons(1.5)) == ((), ("wrong-slope",))


def test_a_kink_nearby_is_not_taken_for_the_error_of_a_long_sum():
    points = np.linspace(0, 2, 5001)

    def f(c):
        return np.sum(np.abs(points - c[0]))

    start = np.nextafter(points[2400], 2)  # 2,401 points below it, and 2,600 above
    verdicts = [check(f, [start], [1], 1e-3, ANY_DECREASE, slope0=s) for s in (-199, -220)]
    assert [each.reasons for each in verdicts] == [(), ("wrong-slope",)]
