"""(10), and the form of α‖d‖w(α) without a square root that the rules use."""

from fractions import Fraction

from hypothesis import strategies as st

from truestep.method.inequalities import weight, weighted_length
from verify.support.properties import for_all

POSITIVE = st.builds(Fraction, st.integers(1, 10**12), st.integers(1, 10**12))


@for_all(200, reaches=("half the length", "q", "both"))
def test_the_two_forms_of_the_weight_agree(draw):
    step, norm = draw(POSITIVE), draw(POSITIVE)
    half_length = step * norm / 2
    q = draw(POSITIVE | st.just(half_length))
    w = weight(step, norm, -q * norm)
    assert w == min(half_length, q)
    assert weighted_length(step, norm**2, -q * norm) == step * norm * w
    yield "both" if q == half_length else "q" if w == q else "half the length"
