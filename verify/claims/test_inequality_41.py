"""(41): η₀ ≤ σ/L, which puts θ in (0, 1)."""

from fractions import Fraction

import pytest
from hypothesis import strategies as st

from truestep import strategies
from truestep.theory import Angle, BoundedEstimates, UniformlyConvex, theorem_4_1
from verify.support.properties import for_all
from verify.support.runs import NAMES


def powers_of_two(low, high):
    return st.integers(low, high).map(lambda exponent: Fraction(2) ** exponent)


@pytest.mark.parametrize("name", NAMES)
@for_all(100, reaches=("t < 2", "t ≥ 2"))
def test_eta_is_at_most_sigma_over_l(draw, name):
    algorithm, m = draw(strategies.algorithms(name)), draw(powers_of_two(-40, 40))
    h4 = UniformlyConvex(m, m * draw(powers_of_two(0, 40)))
    upper = draw(powers_of_two(-100, 100))
    estimates = BoundedEstimates(upper, upper) if name == "NA" else None
    theorem = theorem_4_1(algorithm, h4, Angle(draw(powers_of_two(-30, 0))), estimates)
    assert 0 < theorem.printed.eta <= Fraction(algorithm.rule.c1) / h4.upper
    assert 0 < theorem.sharper.theta_squared <= theorem.printed.theta_squared < 1
    yield "t < 2" if theorem.printed.step_bound < 2 else "t ≥ 2"
