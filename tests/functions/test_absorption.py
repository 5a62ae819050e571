"""A zero or a NaN in the data holds an entry still, but hides no jump and no edge of a domain."""

import os
from collections import Counter
from random import Random

import numpy as np
import pytest
from scipy import sparse

import truestep
from tests import expressions as simple
from tests.functions.test_ties import ARMIJO, slope0
from truestep.oracle import stages

CASES = int(os.environ.get("TRUESTEP_CASES", "400"))
T = np.array([0.0, 0.5, 2.0])
ROWS = np.c_[T, T * T]
WIDE = np.outer(T, np.arange(1.0, 41))
GAPS = np.array([1.0, np.nan, 3.0])
X, D = np.array([1.5, 0.7]), np.array([-1.0, 0.25])

SMOOTH = {
    "power-law": lambda p: np.sum(p[0] * T ** p[1]),
    "hill": lambda p: np.sum(1 / (1 + (T / p[0]) ** p[1])),
    "stretched": lambda p: np.sum(np.exp(-((p[0] * T) ** p[1]))),
    "root": lambda p: np.sum(np.sqrt(p[0] * T + T * p[1] * T)),
    "loop": lambda p: sum((p[0] * t * p[1]) ** 0.3 for t in T),
    "rows": lambda p: np.sum(np.sqrt(ROWS @ p)),
    "columns": lambda p: np.sum(np.sqrt(p @ ROWS.T)),
    "wide-rows": lambda p: np.sum(np.sqrt(WIDE @ np.tile(p, 20))),
    "matrices": lambda p: np.sum(np.sqrt((ROWS * p) @ np.outer(p, p))),
    "sparse": lambda p: np.sum(np.sqrt(sparse.csr_array(ROWS) @ p)),
    "arccos": lambda p: np.sum(np.arccos(1 - T * p[1] / (p[0] + 1))),
    "nansum": lambda p: np.nansum((ROWS @ p - GAPS) ** 2),
    "nanmean": lambda p: np.nanmean(np.abs(p[0] * GAPS / p[1] + 1)),
    "isnan": lambda p: np.sum((r := np.exp(p[0] - GAPS))[~np.isnan(r)]),
}


@pytest.mark.parametrize("name", SMOOTH)
def test_a_smooth_function_has_its_slope(name):
    f = SMOOTH[name]
    quotient = (f(X + 1e-6 * D) - f(X - 1e-6 * D)) / 2e-6
    for digits in (0, 20):
        assert slope0(f, X, D, digits=digits) == pytest.approx(quotient, rel=1e-7)


@pytest.mark.parametrize("name", ["power-law", "hill", "root", "rows", "sparse", "nansum"])
def test_the_filter_decides_it(name, monkeypatch):
    monkeypatch.delattr(stages.Balls, "enclose")
    assert truestep.check(SMOOTH[name], X, [-1, 0], 0.125, ARMIJO).status != "undecided"


@pytest.mark.parametrize(
    "f",
    [
        lambda x: np.sum(T ** x[0]),  # 0⁰ is 1
        lambda x: np.sum(T ** (x[0] ** 2)),
        lambda x: np.sqrt(x[0] * (x[0] + 1)),  # a zero that moves
        lambda x: np.sum(np.sqrt(T * x[0])),  # the other entries move
        lambda x: np.sum(np.where(0 * np.sqrt(x) == 0, 1, 2)),
        lambda x: np.sum(np.where(0 * x**1.5 == 0, 1, 2)),
        lambda x: np.sum(np.where(np.zeros((2, 1)) @ x**1.5 == 0, 1, 2)),
        lambda x: np.sum(np.where(0 * np.where(x < 0, np.inf, 1) == 0, 1, 2)),
        lambda x: np.nansum(0 / x + 1),
        lambda x: np.nansum(x / x),  # a NaN that moves
        lambda x: np.nansum((np.nan * x) ** x),  # NaN⁰ is 1
    ],
)
def test_a_jump_or_an_edge_has_none(f):
    assert slope0(lambda x: f(x) + x[0], [0], [-1], max_bits=1024) is None


def test_zero_times_a_function_is_constant_only_where_that_has_a_value():
    seen = Counter()
    for seed in range(CASES):
        random = Random(seed)
        tree = simple.random_tree(random, random.randint(1, 3))
        x, d, _ = simple.random_line(random)

        def f(x, tree=tree):
            return np.where(np.sqrt(0 * simple.as_numpy(tree, x)) == 0, 0, 1) + x[0]

        try:
            here, after = (simple.value_on_line(tree, x, d, 0, h) for h in (0, simple.NEGLIGIBLE))
            slope = slope0(f, x, d, max_bits=1024)
        except simple.Unreliable:
            continue
        if here is not None:
            assert slope is None or (after is not None and slope == d[0]), seed
            seen[slope is not None] += 1
    assert seen[True] > CASES / 2 and seen[False]
