"""Each inequality, on numbers that share no factor, so that no wrong formula gives the same."""

import math
from fractions import Fraction as F

import pytest

from truestep.method import inequalities
from truestep.method.conditions import Condition, Inequality, Trial, at_least

TRIAL = Trial(step=F(3), f0=F(-5), slope0=F(-7), f1=F(-16), slope1=F(-13), d_norm_squared=F(2))
C = F(1, 17)


@pytest.mark.parametrize(
    ("name", "reason", "text", "left", "right"),
    [
        ("sufficient_decrease", "decrease", "φ(0) − φ(α) ≥ −c₁αφ′(0)", 11, 21 * C),
        ("modified_decrease", "decrease", "φ(0) − φ(α) ≥ c₁α‖d‖w(α)", 11, 9 * C),
        ("not_too_short", "too-short", "−(1 − c₁)αφ′(0) ≥ φ(0) − φ(α)", F(336, 17), 11),
        ("curvature", "curvature", "φ′(α) ≥ c₂φ′(0)", -13, -7 * C),
        ("strong_curvature", "curvature", "c₂|φ′(0)| ≥ |φ′(α)|", 7 * C, 13),
    ],
)
def test_sides(name, reason, text, left, right):
    assert getattr(inequalities, name)(C, TRIAL) == (reason, (((text, left, right),),))


def test_approximate_decrease_is_armijo_or_both_approximate_tests():
    assert inequalities.approximate_decrease(C, F(1, 19), TRIAL) == (
        "decrease",
        (
            (("φ(0) − φ(α) ≥ −c₁αφ′(0)", 11, 21 * C),),
            (
                ("(2c₁ − 1)φ′(0) ≥ φ′(α)", F(105, 17), -13),
                ("φ(0) − φ(α) ≥ −ε|φ(0)|", 11, F(-5, 19)),
            ),
        ),
    )


@pytest.mark.parametrize(("slope0", "weight"), [(F(-70), F(15, 2)), (F(-7), F(7, 5))])
def test_both_branches_of_the_weight(slope0, weight):
    assert inequalities.weight(F(3), F(5), slope0) == weight
    assert inequalities.weighted_length(F(3), F(25), slope0) == 15 * weight


def test_a_margin_is_the_worst_part_of_the_best_alternative():
    def parts(*margins):
        return tuple(Inequality("", margin + 10, 10) for margin in margins)

    assert Condition("", (parts(9, -4), parts(2, 5), parts(1))).margin == 2
    assert at_least("reason", "text", 3, 5).margin == -2


def test_what_a_trial_leaves_out_satisfies_nothing():
    trial = Trial(1.0, 1.0, -1.0, 0.0)
    assert math.isnan(inequalities.curvature(0.5, trial).margin)
    assert math.isnan(inequalities.modified_decrease(0.25, trial).margin)
