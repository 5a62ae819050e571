"""Kinks that cancel are no rounding error, whichever side each of them takes at its tie."""

import json

import numpy as np
import pytest

from truestep import Armijo, Wolfe, check
from truestep.logs.steps import read_steps
from truestep.oracle.check import decide

ARMIJO, WOLFE = Armijo(1e-4), Wolfe(1e-4, 0.9)
DATA = np.random.default_rng(0).normal(size=(40, 3))
LABELS = DATA @ [1, -2, 0.5] > 0
D = np.array([1, -2, 0.5])


def cross_entropy(scores):
    return np.sum(
        np.where(scores > 0, scores, 0) - scores * LABELS + np.log1p(np.exp(-abs(scores)))
    )


def by_entries(w):
    return cross_entropy((DATA * np.concatenate([w[:1], w[1:]])).sum(1))


SMOOTH = {
    "cross-entropy": (lambda w: cross_entropy(DATA @ w), 0, (0.5 - LABELS) @ DATA @ D),
    "by-entries": (by_entries, 0, (0.5 - LABELS) @ DATA @ D),
    "signed-log": (lambda w: np.sum(np.sign(w) * np.log1p(abs(w))), 0, -0.5),
    "two-relus": (lambda w: np.sum(np.maximum(w, 0) - np.maximum(-w, 0)), 0, -0.5),
    "equal-entries": (lambda w: max(w[0], w[1]) + min(w[0], w[1]), 3, -1),
    "absorbed": (lambda w: max(1 + w[1], 1) + min(1 + w[1], 1), 0, -2),
}


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("name", SMOOTH)
def test_a_smooth_function_at_its_ties_excuses_nothing(name, dtype):
    f, start, slope = SMOOTH[name]

    def said(rule, **logged):
        verdict = check(f, np.full(3, start, dtype), D, 2**-10, rule, dtype=dtype, **logged)
        return verdict.status, *verdict.reasons

    assert said(ARMIJO, slope0=slope) == ("valid",)
    assert said(ARMIJO, slope0=1.05 * slope) == ("invalid", "wrong-slope")
    assert said(ARMIJO, slope0=2 * slope) == ("invalid", "wrong-slope")
    assert said(WOLFE) == ("invalid", "curvature")


def test_the_same_holds_at_the_end_of_a_step():
    f = "where(x > 0, x, 0) - where(x < 0, -x, 0)"
    assert check(f, 1, -1, 1, ARMIJO, slope1=-1).status == "valid"
    assert check(f, 1, -1, 1, ARMIJO, slope1=0).reasons == ("wrong-slope",)


def test_the_same_holds_for_a_log_that_prints_six_digits(tmp_path):
    log = tmp_path / "steps.csv"
    f = json.dumps("where(x > 0, x, 0) - where(x < 0, -x, 0)")
    rows = [f"{f},0.000000,-1.234567,0.500000,{slope}" for slope in ("-1.234567", "-1.834567")]
    log.write_text("\n".join(["f,x,d,step,slope0", *rows]))
    records = read_steps(str(log), {"rule": "armijo", "c1": "1e-4"})
    assert [decide(record.step).status for record in records] == ["valid", "invalid"]
