"""Exact values of the filter on small cases: what a test of enclosure alone would let change."""

import ctypes
import platform
from fractions import Fraction as F
from types import SimpleNamespace

import numpy as np
import pytest

from truestep.arithmetics import interval_filter
from truestep.arithmetics.backend import Mask, Undecided
from truestep.arithmetics.interval_filter import IntervalFilter
from truestep.arithmetics.intervals import elementary, radii, sums
from truestep.arithmetics.intervals.interval import BLOCK, Interval, entrywise, exactly, where

FILTER, UNIT, TINY = IntervalFilter(), 2.0**-53, 2.0**-960


def interval(value, radius):
    return Interval(np.array(value, float)[()], np.array(radius, float)[()])


def plain(a):
    return a.value.tolist(), a.radius.tolist()


def flags(*rows):
    return [np.array([letter == "1" for letter in row]) for row in rows]


@pytest.mark.parametrize(
    ("result", "value", "radius"),
    [
        (lambda a, b: FILTER.add(a, b), -2, 3),
        (lambda a, b: FILTER.subtract(a, b), 14, 3),
        (lambda a, b: FILTER.multiply(a, b), -48, 22),
        (lambda a, b: FILTER.divide(a, b), -0.75, 2.5 / 6),
        (lambda a, b: FILTER.negate(a), -6, 1),
        (lambda a, b: 2 - a, -4, 1),
        (lambda a, b: np.float64(2) + a, 8, 1),
        (lambda a, b: np.float64(2) * a, 12, 2),
        (lambda a, b: 3 / b, -0.375, 0.125),
        (lambda a, b: a.signed(-1.0), -6, 1),
        (lambda a, b: (a + 3).sqrt(), 3, 3 - 8**0.5),
    ],
)
def test_an_operation_on_wide_numbers(result, value, radius):
    found = result(interval(6, 1), interval(-8, 2))
    assert (found.value, found.radius) == (value, pytest.approx(radius, rel=1e-13))
    assert type(found.value) is np.float64


def test_an_array_on_the_left_defers_to_the_interval():
    assert plain(np.array([1.0, 2.0]) + exactly(1.0)) == ([2, 3], [0, 0])


@pytest.mark.parametrize("size", [0, 1, 3, BLOCK, BLOCK + 1])
def test_exact_floats_and_the_memory_of_their_radius(size):
    a = exactly(np.arange(size))
    assert a.is_exact and a.value.dtype == np.float64 and not a.radius.any()
    assert a.radius.shape == (size,)
    assert size < 2 or any(a.radius.strides) == (size <= BLOCK)


def test_one_radius_anywhere_makes_an_array_inexact():
    radius = np.broadcast_to([0.0, 1.0], (2, 2))
    assert not Interval(np.ones((2, 2)), radius).is_exact
    assert not Interval(np.ones(2), np.broadcast_to(1.0, 2)).is_exact


def test_what_is_real():
    a = interval([1, np.inf, 1], [1, 0, np.inf])
    assert a.is_real.tolist() == [True, False, False]
    assert FILTER.may_jump(a).tolist() == [False, True, True]
    np.testing.assert_equal(FILTER.middle(a), [1, np.inf, np.nan])


def test_an_entry_that_is_not_known_keeps_its_value():
    assert plain(interval([1, 2], [3, 4]).only_where(*flags("10"))) == ([1, 2], [3, np.inf])


@pytest.mark.parametrize(("size", "blocks"), [(BLOCK, [BLOCK]), (BLOCK + 1, [BLOCK, 1])])
def test_a_formula_sees_a_block_at_a_time(size, blocks):
    seen = []
    found = entrywise(lambda a: (seen.append(a.size) or -a, a), np.ones(size))
    assert (seen, set(found.value), set(found.radius)) == (blocks, {-1}, {1})


def test_a_rounded_constant_has_a_whole_ulp_and_the_underflow():
    found = FILTER.constant(np.array([F(-1, 3), F(1, 10**400), F(1, 2)], object))
    assert plain(found) == ([-1 / 3, 0, 0.5], [2 * UNIT / 3, TINY, 0])
    assert plain(FILTER.pi()) == (np.pi, 2 * UNIT * np.pi)
    assert plain(FILTER.number(2.5)) == (2.5, 0)


def test_a_table_of_integers_that_floats_cannot_hold_is_not_exact():
    found = FILTER.constant(np.array([[2**53 + 1], [3]]))
    assert plain(found) == ([[2**53], [3]], [[2], [0]])


@pytest.mark.parametrize(
    ("exponent", "way"),
    [
        (interval(0.5, 0), "root"),
        (interval(1, 0), "product"),
        (interval(64, 0), "product"),
        (interval(0, 0), "logarithm"),
        (interval(65, 0), "logarithm"),
        (interval(2.5, 0), "logarithm"),
        (interval(2, 1), "logarithm"),
        (interval([2], [0]), "logarithm"),
    ],
)
def test_the_way_to_a_power(monkeypatch, exponent, way):
    monkeypatch.setattr(elementary, "power", lambda *given: ("logarithm", *given))
    base, power = interval(1.5, 0), exponent.value.item()
    found = FILTER.power(base, exponent)
    if way == "logarithm":
        assert found == (way, base, exponent)
    else:
        assert found.value == pytest.approx(1.5**power, rel=1e-14)


def test_moving_and_joining_carry_the_radii():
    a = interval([[1, 2]], [[3, 4]])
    assert (FILTER.shape(a), plain(FILTER.rearrange(a, lambda p: p[0, 1]))) == ((1, 2), (2, 4))
    assert plain(FILTER.join([a, interval(5, 6)])) == ([1, 2, 5], [3, 4, 6])


def test_an_order_is_sure_only_of_exact_or_separate_numbers():
    a = interval([1, 2, 3, 2, 2, 1, 3, 1, 9], [0, 0, 0, 1, 0, 1, 1, 0.5, 1])
    b = interval([2, 2, 2, 2, 2, 2, 2, 2, 2], [0, 0, 0, 0, 1, 1, 1, 0.25, 1])
    expected = flags("100000010", "010000000", "001000001", "000111100", "000000000")
    np.testing.assert_equal(list(FILTER.compare(a, b)), expected)
    assert {part.dtype for part in FILTER.compare(a, b)} == {np.dtype(bool)}


def test_a_match_is_unsure_where_the_interval_says_nothing():
    found = FILTER.matches(interval([1, -1, 1], [0, 0, np.inf]), lambda value: value > 0)
    np.testing.assert_equal(list(found), flags("100", "001", "000", "000"))


def test_a_choice_is_widened_only_where_it_is_unsure():
    a, b = interval([1, 1, 1], [0.5] * 3), interval([4, 4, 4], [0.25] * 3)
    found = FILTER.select(Mask(*flags("101", "001", "000", "000")), a, b)
    assert plain(found) == ([1, 4, 1], [0.5, 0.25, pytest.approx(3.75)])
    assert plain(FILTER.select(Mask.certain(*flags("100")), a, b)) == ([1, 4, 4], [0.5, 0.25, 0.25])


@pytest.mark.parametrize("differing", [0, 1])
def test_a_slope_at_a_junction_is_known_only_where_the_branches_are_proved_alike(differing):
    alike = interval([2] * 6, [0] * 6), interval([2] * 6, [0] * 6)
    unlike = interval([2] * 6, [0, 0, 1, 0, 0, 0]), interval([2, 3, 2, 2, 3, 2], [0, 0, 0, 1, 0, 0])
    mask = Mask(*flags("111111", "000001", "111100", "000000"))
    found = FILTER.select_slope(mask, *((unlike, alike) if differing else (alike, unlike)))
    assert plain(found) == ([2] * 6, [0, np.inf, np.inf, np.inf, 0, np.inf])


@pytest.mark.parametrize("fault", ["upward", "downward", "flushed"])
def test_the_filter_declines_a_processor_that_rounds_otherwise(monkeypatch, fault):
    """One lane of four is faulty, which is simulated by what that lane would have computed."""

    def full(size, value):
        entries = np.full(size, value)
        if (value < 1e-300) == (fault == "flushed"):
            entries[-1] = 2.0**-52 if fault == "upward" else 0
        return entries

    monkeypatch.setattr(interval_filter, "np", SimpleNamespace(ones=np.ones, full=full))
    with pytest.raises(Undecided) as error:
        IntervalFilter()
    assert str(error.value) == "a library has changed the rounding mode, or flushes subnormals"
    assert FILTER.certifies is True


@pytest.mark.parametrize("mode", [1, 2, 3])
def test_the_filter_declines_each_real_rounding_mode_but_the_nearest(mode):
    place = {"x86_64": 10, "aarch64": 22, "arm64": 22}.get(platform.machine())
    if place is None:
        pytest.skip("the place of the rounding mode in this processor's control word is not known")
    set_mode = ctypes.CDLL(None).fesetround
    with pytest.raises(Undecided):
        try:
            assert set_mode(mode << place) == 0
            IntervalFilter()
        finally:
            set_mode(0)


@pytest.mark.parametrize(("count", "roundings"), [(3, 3), (256, 256), (257, 64 + 4), (320, 64 + 5)])
def test_a_sum_counts_its_roundings_by_groups(count, roundings):
    found = FILTER.total(exactly(-np.ones((2, count))), -1)
    assert found.value.tolist() == [-count] * 2
    assert found.radius == pytest.approx([roundings * UNIT * count] * 2, rel=0.01, abs=0)


@pytest.mark.parametrize(("count", "roundings"), [(4096, 4096), (4097, 64 + 64 + 1)])
def test_a_long_dot_product_is_taken_as_a_sum(count, roundings):
    ones = exactly(np.ones(count))
    found = FILTER.matrix_product(ones, ones)
    assert found.value == count
    assert found.radius == pytest.approx(roundings * UNIT * count, rel=0.002, abs=0)


def test_a_product_of_wide_matrices():
    a, b = interval([[1, -2]], [[3, 4]]), interval([[5], [-6]], [[7], [8]])
    assert plain(FILTER.matrix_product(a, b)) == ([[17]], [[pytest.approx(115, rel=1e-4)]])


def test_a_product_of_too_many_terms_is_declined(monkeypatch):
    monkeypatch.setattr(radii, "MOST_TERMS", 2)
    assert sums.matrix_product(exactly(np.ones(2)), exactly(np.ones(2))).value == 2
    with pytest.raises(Undecided) as error:
        sums.matrix_product(exactly(np.ones(3)), exactly(np.ones(3)))
    assert str(error.value) == "a matrix product has too many terms"


@pytest.mark.parametrize("size", [1000, 1001, BLOCK + 1])
def test_a_choice_among_many_entries(size, random):
    holds, (a, ra, b) = random.random(size) < 0.5, random.normal(size=(3, size))
    found = where(holds, Interval(a, abs(ra)), exactly(b))
    np.testing.assert_equal(list(found), [np.where(holds, a, b), np.where(holds, abs(ra), 0)])


@pytest.mark.parametrize(
    "arrays",
    [
        (np.broadcast_to(2.0, BLOCK + 1), np.broadcast_to(3.0, (2, 1))),
        (np.float64(2), np.arange(BLOCK + 1.0)),
        (np.arange(BLOCK + 1.0), np.zeros((0, 1))),
        (np.arange(BLOCK + 1) % 2 == 0, np.arange(2.0)[:, None]),
    ],
    ids=["constants", "a scalar", "empty", "flags"],
)
def test_long_operands_broadcast(arrays):
    found = entrywise(lambda a, b: (a + b, a * b), *arrays)
    np.testing.assert_array_equal(found.value, arrays[0] + arrays[1], strict=True)
    np.testing.assert_array_equal(found.radius, arrays[0] * arrays[1], strict=True)


def test_one_number_throughout_reaches_a_formula_as_one_number():
    seen = []
    entrywise(lambda *given: seen.append(given) or given, *exactly(np.ones(BLOCK + 1)))
    assert [part.shape for part in seen[0]] == [(BLOCK,), ()]


def test_a_long_array_meets_a_scalar_a_block_at_a_time(monkeypatch):
    sizes = []
    monkeypatch.setattr(radii, "add", lambda a, ra, b, rb: sizes.append(a.size) or (a + b, ra))
    assert set((exactly(np.ones(BLOCK + 1)) + 2.0).value) == {3}
    assert sizes == [BLOCK, 1]


def test_one_long_constant_is_a_whole_operand():
    found = entrywise(lambda a: (a, -a), np.broadcast_to(2.0, BLOCK + 1))
    assert plain(found) == ([2] * (BLOCK + 1), [-2] * (BLOCK + 1))


def test_a_long_choice_between_two_numbers_gives_floats():
    holds = np.arange(BLOCK + 1) % 3 == 0
    found = where(holds, interval(2.5, 0.5), exactly(-3.0))
    np.testing.assert_equal(list(found), [np.where(holds, 2.5, -3), np.where(holds, 0.5, 0)])


def test_two_intervals_with_the_same_ends_are_not_the_same_number():
    assert interval(1, 1) != interval(1, 1)


def test_a_radius_far_from_the_start_makes_an_array_inexact():
    assert not interval([1, 1], [0, 1]).is_exact


@pytest.mark.parametrize(
    "make", [lambda f: f.number(np.inf), lambda f: f.constant(np.array([np.inf, 1]))]
)
@pytest.mark.parametrize(
    ("name", "radius"), [("add", 0), ("subtract", 0), ("multiply", None), ("divide", None)]
)
def test_an_infinity_stays_exact_beside_a_number_whose_sign_is_known_or_idle(make, name, radius):
    backend = IntervalFilter()
    infinity, operation = make(backend), getattr(backend, name)
    backend.number(1.0), backend.constant(np.ones(1))

    def first_radius(other):
        found = np.ravel(operation(infinity, other).radius)[0]
        return found if np.isfinite(found) else None

    assert (first_radius(interval(2, 1)), first_radius(interval(1, 1))) == (0, radius)
    assert np.ravel(backend.apply("exp", -infinity).radius)[0] == 0


@pytest.mark.parametrize(
    ("a", "b", "is_exact"),
    [
        ((2, 1), (np.inf, 0), True),
        ((-2, 1), (np.inf, 0), True),
        ((np.inf, 0), (np.inf, 0), True),
        ((1, 1), (np.inf, 0), False),
        ((np.inf, np.inf), (np.inf, 0), False),
        ((np.inf, 1), (2, 0), False),
        ((1e200, 0), (1e200, 0), False),  # an overflow is no infinity
        ((0, 0), (np.inf, 0), False),
    ],
)
def test_which_products_are_an_exact_infinity(a, b, is_exact):
    backend = IntervalFilter()
    backend.number(np.inf)
    assert (backend.multiply(interval(*a), interval(*b)).radius == 0) == is_exact


def test_a_function_takes_its_limit_only_at_an_exact_infinity():
    backend = IntervalFilter()
    backend.number(np.inf)
    found = backend.apply("tanh", interval([-np.inf, np.inf, np.inf], [0, 0, np.inf]))
    assert (found.value[:2].tolist(), found.is_real.tolist()) == ([-1, 1], [True, True, False])
    assert not backend.apply("exp", interval(np.inf, 0)).is_real


def test_no_infinity_is_looked_for_before_one_is_met_or_in_a_finite_result(monkeypatch):
    monkeypatch.setattr(interval_filter, "infinities", None)
    backend = IntervalFilter()
    huge = backend.constant(np.array([1e200]))
    assert not backend.apply("exp", backend.multiply(huge, backend.number(1e200))).is_real.any()
    backend.number(np.inf)
    assert backend.add(huge, huge).is_real.all()


@pytest.mark.parametrize(
    ("shape", "order", "uses", "tile"),
    [
        ((20, 5000), "C", 0, (8, 4096)),
        ((40, 5000), "C", 2, (16, 4096)),
        ((50, 5000), "C", 9, (32, 4096)),
        ((5000, 20), "F", 1, (4096, 8)),
        ((40_000, 1), "C", 1, (32768, 1)),
        ((2, 1000, 100), "C", 1, (2, 327, 100)),
    ],
)
def test_a_matrix_is_read_in_tiles_along_its_memory(shape, order, uses, tile):
    matrix = sums._DenseMatrix(exactly(np.zeros(shape, order=order)), uses)
    tiles = [(value.shape, radius) for _, _, value, _, radius in matrix.tiles()]
    assert tiles[0] == (tile, None)
    assert sum(np.prod(each) for each, _ in tiles) == np.prod(shape)


@pytest.mark.parametrize(("width", "is_shared"), [(63, False), (64, True)])
def test_wide_columns_share_the_bound_of_the_largest(width, is_shared):
    """The other columns are halves, but for one that is tiny and one with an exact zero sum."""
    value, radius = np.full((64, width), 0.5), np.zeros((64, width))
    value[:, 0], value[:, 1], radius[:, 2] = -2, 2.0**-40, 2.0**-46
    value[:, 3], left = 0, np.ones((65, 64))
    value[0, 3], left[0, 0] = 1, 0
    found = FILTER.matrix_product(exactly(left), Interval(value, radius))
    own = 64 * (64 * UNIT * abs(value[1]) + radius[1])
    expected = np.full(width, own[0] + 64 * 2.0**-46) if is_shared else own
    expected[1], expected[3] = own[1], 64 * UNIT
    assert found.radius[1] == pytest.approx(expected, rel=1e-4, abs=0)
    assert (found.value.tolist(), found.radius[0, 3]) == ((left @ value).tolist(), 0)
