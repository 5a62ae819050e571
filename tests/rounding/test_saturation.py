"""Where p is nearly 1, a slope is excused only if some way to compute p − y gives that slope."""

import numpy as np
import pytest
from scipy.special import expit, log_expit, logsumexp

from truestep import Armijo, check
from truestep.rounding.saturation import Probabilities, Saturation

F, ULP = np.float32, 2.0**-53
LOSSES = [
    lambda z: np.logaddexp(0, -z),
    lambda z: np.log1p(np.exp(-z)),
    lambda z: -np.log(1 / (1 + np.exp(-z))),
    lambda z: -np.log(expit(z)),
    lambda z: -log_expit(z),
]
SIGMOIDS = [
    expit,
    lambda z: np.exp(z) / (1 + np.exp(z)),
    lambda z: (1 + np.tanh(z / 2)) / 2,
    lambda z: np.exp(z - np.logaddexp(0, z)),
]


def is_wrong(f, x, d, slope):
    verdict = check(f, x, d, 1e-3, Armijo(1e-30), slope0=slope)
    assert verdict.status != "undecided"
    return "wrong-slope" in verdict.reasons


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize(("z", "fault"), [(np.float64(35), 1.01), (F(14.9), 1.05)])
def test_a_fault_smaller_than_what_p_loses_is_still_no_rounding_of_p(loss, z, fault):
    line = lambda x: np.sum(loss(x)), z[None], np.ones(1, z.dtype)
    true, honest = -expit(-z), [sigmoid(z) - 1 for sigmoid in SIGMOIDS]
    assert max(abs(slope / true - 1) for slope in honest) > fault - 1
    assert not any(is_wrong(*line, slope) for slope in honest)
    assert is_wrong(*line, fault * true)


@pytest.mark.parametrize("loss", LOSSES)
def test_terms_vanish_by_class_where_f_shows_the_labels(loss):
    z, signs = np.array([50.0, 51, -52, -53]), np.array([1, 1, -1, -1])
    terms = -expit(-signs * z)

    def keeping(*kept):
        return is_wrong(lambda z: np.sum(loss(signs * z)), z, signs, terms[list(kept)].sum())

    assert not any([keeping(), keeping(0, 1), keeping(2, 3), keeping(0, 1, 2, 3)])
    assert keeping(0, 2) and keeping(1, 2, 3)


def test_terms_that_cancel_exactly_hide_no_fault_in_a_tiny_slope():
    z, y, d = np.array([-60.0, 200, 300]), np.array([0.0, 1, 1]), np.array([-1.0, 1, 1])
    line = lambda z: np.mean(np.logaddexp(0, z) - y * z), z, d
    slope = (expit(z) - y) @ d / 3
    assert not is_wrong(*line, slope)
    assert is_wrong(*line, 1.01 * slope) and is_wrong(*line, -slope)


@pytest.mark.parametrize("gap", [9, 11, 13, 17])
def test_a_softmax_rounds_as_its_scores_were_before_any_shift(gap):
    z, d, y = F([300 + gap, 300, 299]), F([100, 99, 99]), F([1, 0, 0])
    slope = (np.exp(z - logsumexp(z)) - y) @ d
    assert not is_wrong(lambda z: logsumexp(z - z[0]), z, d, slope)


@pytest.mark.parametrize(("dtype", "far"), [(F, 400), (np.float64, 4000)])
def test_an_exponential_that_overflows_harmlessly_leaves_the_errors_observable(dtype, far):
    def f(x):  # near its minimum, the slopes of the squares cancel
        return (x[0] / 3 - 1) ** 2 + (x[0] / 7) ** 2 + 1 / (1 + np.exp(far * x[0]))

    x, d = dtype([147 / 58 * (1 + 500 * np.finfo(dtype).eps)]), dtype([-1])
    slope = -2 * (x[0] / 9 - dtype(1 / 3) + x[0] / 49)
    assert abs(slope / float(check(f, x, d, 1e-3, Armijo(1e-30)).slope0) - 1) > 1e-4
    assert not is_wrong(f, x, d, slope) and is_wrong(f, x, d, 2 * slope)


def test_an_overflow_that_reaches_the_value_excuses_no_slope():
    assert is_wrong("log(1 + exp(x))", F([100]), F([-1]), F(-0.5))


def test_a_jump_beside_the_point_is_no_fast_score():
    def f(x):
        return np.logaddexp(0, -np.where(x[0] > 1 + 1e-12, 1e6, 35 * x[0]))

    assert is_wrong(f, [1.0], [1.0], -3500 * expit(-35))


def saturation(complements):
    ones = np.ones(len(complements))
    return Saturation(Probabilities(np.array(complements), ones, ones, ones, 0 * ones), "float64")


def test_one_probability_errs_to_the_floats_near_it():
    found = saturation([100.25 * ULP])
    explained = [found.explains(ulps * ULP, 0.01 * ULP) for ulps in (0, -0.25, 2.75, 0.1, 9.75)]
    assert explained == [True, True, True, False, False]
    assert 2.75 * ULP <= found.largest < 9.75 * ULP


def test_many_errors_add_as_independent_ones_unless_their_terms_are_equal():
    unequal = saturation(np.linspace(0.01, 0.02, 10_000)).largest
    assert 300 * ULP < unequal < 2000 * ULP
    assert saturation(np.full(10_000, 0.01)).largest > 30_000 * ULP


def test_a_function_with_no_probability_is_excused_nothing():
    found = saturation([])
    assert (found.largest, found.explains(1e-300, 0), found.explains(1, 2)) == (0, False, True)
