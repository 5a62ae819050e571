from dataclasses import FrozenInstanceError, fields
from fractions import Fraction as F

import pytest

from truestep import ApproximateWolfe, Armijo, InputError, Wolfe
from truestep.method import inequalities as ineq
from truestep.method.conditions import Trial
from truestep.method.rule_names import RULES, make_rule
from truestep.method.rules import Rule

TRIAL = Trial(step=F(3), f0=F(-5), slope0=F(-7), f1=F(-16), slope1=F(-13), d_norm_squared=F(2))
C1, C2, EPSILON = F(1, 17), F(2, 3), F(1, 19)

ORIGINAL, MODIFIED = ineq.sufficient_decrease(C1, TRIAL), ineq.modified_decrease(C1, TRIAL)
APPROXIMATE, LONG = ineq.approximate_decrease(C1, EPSILON, TRIAL), ineq.not_too_short(C1, TRIAL)
WEAK, STRONG = ineq.curvature(C2, TRIAL), ineq.strong_curvature(C2, TRIAL)
EXPECTED = {
    "armijo": ("(5)", ORIGINAL),
    "goldstein": ("(6)", ORIGINAL, LONG),
    "wolfe": ("(7), (8)", ORIGINAL, WEAK),
    "modified-armijo": ("(11)", MODIFIED),
    "modified-goldstein": ("(12)", MODIFIED, LONG),
    "modified-wolfe": ("(13), (14)", MODIFIED, WEAK),
    "strong-wolfe": ("", ORIGINAL, STRONG),
    "approximate-wolfe": ("", APPROXIMATE, STRONG),
}


@pytest.fixture(params=EXPECTED)
def rule(request):
    return make_rule(request.param, C1, C2, EPSILON)


def test_the_names():
    assert set(RULES) == set(EXPECTED)


def test_the_conditions_of_each_rule(rule):
    assert (rule.equations, *rule.conditions(TRIAL)) == EXPECTED[rule.name]


def test_a_rule_declares_exactly_what_it_reads(rule):
    def reads(part, field):
        return part(TRIAL._replace(**{field: F(1, 23)})) != part(TRIAL)

    assert rule.needs_norm is reads(rule.conditions, "d_norm_squared")
    assert rule.needs_slope is reads(rule.conditions, "slope1")
    assert rule.decrease_needs_slope is reads(rule.decrease, "slope1")


def test_a_rule_is_a_frozen_value(rule):
    assert {rule} == {make_rule(rule.name, C1, C2, EPSILON)}
    for field in fields(rule):
        with pytest.raises(FrozenInstanceError):
            setattr(rule, field.name, 0)


def test_converting_leaves_the_original_alone():
    rule = Wolfe(F(1, 4), F(1, 2))
    converted = rule.converted(lambda value: 8 * value)
    assert type(converted) is Wolfe
    assert converted.constants == {"c1": 2, "c2": 4}
    assert rule.constants == {"c1": F(1, 4), "c2": F(1, 2)}


def test_a_rule_needs_a_decrease_test():
    with pytest.raises(TypeError, match="abstract"):
        Rule(0.25)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Armijo(0), "c1 must lie in (0, 1), not 0"),
        (lambda: Wolfe(1, 1), "c1 must lie in (0, 1), not 1"),
        (lambda: Wolfe(0.5, 0.25), "c2 must lie in [0.5, 1), not 0.25"),
        (lambda: ApproximateWolfe(0.5, 1), "c2 must lie in [0.5, 1), not 1"),
        (lambda: ApproximateWolfe(0.1, 0.9, -1), "epsilon must lie in [0, inf), not -1"),
    ],
)
def test_constants_out_of_range(build, message):
    with pytest.raises(InputError) as error:
        build()
    assert str(error.value) == message


def test_the_closed_ends_and_the_default_epsilon():
    assert ApproximateWolfe(0.5, 0.5, 0).constants == {"c1": 0.5, "c2": 0.5, "epsilon": 0}
    assert ApproximateWolfe(0.1, 0.9).epsilon == 1e-6
