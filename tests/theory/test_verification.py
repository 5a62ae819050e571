"""Each way in which a run can meet, or miss, a theorem."""

from fractions import Fraction as F

import numpy as np
import pytest

import truestep
from truestep import InputError, theory
from truestep.problems.families import FAMILIES
from truestep.theory import (
    Angle,
    BoundedBelow,
    BoundedEstimates,
    Descent,
    LipschitzGradient,
    Trajectory,
    UniformlyConvex,
    constants,
    verify_run,
)

PARABOLA, BOWL = "x^2/2", "(x[0]^2 + 4*x[1]^2)/2"
HALVINGS = [1, F(1, 2), F(1, 4), F(1, 8)]
H3, H4 = LipschitzGradient(1), UniformlyConvex(1, 1, [0])


def standing(report, label):
    return next(each for each in report.hypotheses if each.label == label)


def statuses(report, theorem="Theorem 3.4", claim="decrease"):
    return [row.status for row in report[theorem].claims[claim].comparisons]


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
@pytest.mark.parametrize(("name", "digits"), [("NA", None), ("NG", 30), ("NW", None), ("OA", None)])
def test_a_family_needs_no_declarations(family, name, digits):
    x0 = family.start(3)
    run = truestep.solve(family.f, x0, name, digits=digits, max_iterations=6)
    report = verify_run(family.f, run, name, *family.hypotheses(x0))
    assert (report.status, report.assumed, report.iterations) == ("holds", (), 6)


def test_every_measured_value_of_a_run_done_by_hand():
    report = verify_run(PARABOLA, HALVINGS, "NW", BoundedBelow(0), H4)
    claims = {name: claim for check in report.checks for name, claim in check.claims.items()}
    measured = {name: float(claim.comparisons[1].measured) for name, claim in claims.items()}
    assert measured == {
        "w-sum": 0.059375,
        "step": 1 / 2,
        "decrease": 3 / 8,
        "q-sum": 5 / 4,
        "gradient": 3 / 8,
        "g-sum": 5 / 4,
        "q-linear": 1 / 4,
        "r-linear": 1 / 4,
    }
    eta = 0.19 * 0.382**2
    guaranteed = {name: float(claim.comparisons[1].printed) for name, claim in claims.items()}
    assert guaranteed == pytest.approx(
        {"w-sum": 0.5, "step": 0.382, "decrease": eta, "gradient": eta}
        | dict.fromkeys(["q-sum", "g-sum"], 0.5 / eta)
        | dict.fromkeys(["q-linear", "r-linear"], 1 - 2 * eta)
    )
    assert float(report.omega) == 1
    assert (report.status, report.assumed) == ("holds", ("(H1)", "(H2)", "(H3)", "(H4)"))
    assert "holds for k < 3, assuming (H4)" in str(report)


def test_a_tie_holds_and_the_least_miss_does_not():
    assert verify_run(PARABOLA, [1, F(618, 1000)], "NW", H3).status == "holds"
    report = verify_run(PARABOLA, [1, F(618, 1000) + F(1, 10**400)], "NW", H3)
    assert (report.status, report.broken) == ("does-not-apply", ("(13), (14)",))


def test_a_tie_that_balls_cannot_show_is_undecided():
    report = verify_run("x^2/2 * (pi/pi)", [1, F(618, 1000)], "NW", LipschitzGradient(2))
    assert (report.status, report.broken, statuses(report)) == ("undecided", (), ["undecided"])


def test_the_precision_rises_until_it_decides():
    assert verify_run("1 - cos(x)", [1e-100, 5e-101], "NW", H3).status == "holds"


@pytest.mark.parametrize(
    ("last", "label", "detail"),
    [
        (1, "(3)", "gᵀ(x_2 − x_1) = 0.25"),
        (F(1, 2), "(3)", "does not move"),
        (F(-1, 2), "(13), (14)", "σα‖d‖w(α) fails by 0.19"),
        (F(49, 100), "(13), (14)", "φ′(α) ≥ γφ′(0) fails"),
    ],
)
def test_the_theorems_hold_up_to_the_step_that_breaks_a_hypothesis(last, label, detail):
    report = verify_run(PARABOLA, [1, F(1, 2), last, F(last) / 2], "NW", H3)
    assert (report.status, report.broken) == ("does-not-apply", (label,))
    assert statuses(report) == ["holds", "does-not-apply", "does-not-apply"]
    assert standing(report, label).iteration == 1
    assert detail in str(report)


@pytest.mark.parametrize("points", [[2, -1], [-1, 2]])
def test_a_point_outside_the_domain(points):
    report = verify_run("x^2 - log(x)", points, "NW", BoundedBelow(0))
    assert report.status == "does-not-apply"
    assert f"no finite value at x_{points.index(-1)}" in str(report)


def test_a_kink_is_undecided_but_a_smooth_junction_is_not():
    assert verify_run("abs(x)", [1, 0], "NW", BoundedBelow(0)).status == "undecided"
    assert verify_run("maximum(x, 0)^2", [1, 0], "NW", BoundedBelow(0)).status == "holds"


def test_a_run_with_no_iteration_proves_nothing():
    report = verify_run(PARABOLA, truestep.solve(PARABOLA, 0), "NA", H4)
    assert (report.status, report.table()) == ("does-not-apply", "")
    assert {standing(report, label).status for label in ("(3)", "(4)", "(11)")} == {"unchecked"}


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_a_family_takes_a_single_number(family):
    assert truestep.check(family.f, 1.0, -1.0, 0.5, truestep.Armijo(0.1)).status == "valid"


def test_numbers_beyond_any_decimal_are_still_reported():
    assert "fails by 1.40e+434294" in str(verify_run("exp(x^2)", [1, -1e200], "NW", H3))


def test_rounding_that_takes_a_step_out_of_its_rule_is_named():
    """The true fall is 9.2e-18, far less than (11) asks. In float64 it is a whole ulp of 1."""
    f, start, end = "1 + x^2/2", 1.52e-8, -1.458e-8
    assert (1 + start**2 / 2) - (1 + end**2 / 2) > 0.38 * (start - end) ** 2 / 2
    report = verify_run(f, [start, end], "NA", H3)
    assert report.broken == ("(11)",)
    assert "the run may need more digits" in str(report)


@pytest.mark.parametrize(
    ("hypothesis", "broken", "detail"),
    [
        (BoundedBelow(F(1, 100)), ("(H1)",), "f = 0.0078125 at x_3"),
        (LipschitzGradient(1 - F(1, 10**50)), ("(H3)",), "x_0 and x_1 need L ≥ 1"),
        (UniformlyConvex(F(1, 4), F(1, 2)), ("(H3)", "(H4)"), "need M ≥ 1"),
        (UniformlyConvex(1 + F(1, 10**50), 2), ("(H4)",), "need m ≤ 1"),
    ],
)
def test_a_declared_constant_that_the_run_refutes(hypothesis, broken, detail):
    report = verify_run(PARABOLA, HALVINGS, "NW", hypothesis)
    assert (report.status, report.broken) == ("does-not-apply", broken)
    assert report.checks[-1].holds_for == 0
    assert detail in str(report)


def test_a_theorem_that_does_not_need_the_refuted_constant_still_holds():
    report = verify_run(PARABOLA, HALVINGS, "NW", UniformlyConvex(2, 3))
    assert [check.status for check in report.checks] == ["holds", "holds", "does-not-apply"]


def test_a_point_outside_the_level_set_refutes_no_l():
    report = verify_run("x^2 + x^4", [1, F(1, 4), -100], "NW", LipschitzGradient(17))
    assert report.broken == ("(13), (14)",)


def test_a_false_constant_that_no_two_points_refute_is_caught_by_its_conclusion():
    """A wall just past the step makes NA backtrack further than (28) allows."""
    f = "x^2/2 + 1000*maximum(0.9 - x, 0)^2"
    algorithm = truestep.Algorithm.from_paper("NA", beta=F(1, 2))
    report = verify_run(f, [1, F(15, 16)], algorithm, H3)
    assert (report.status, report.broken) == ("does-not-apply", ("(H3)",))
    assert "α‖d‖/q breaks the bound" in str(report)


@pytest.mark.parametrize(
    ("name", "wrong", "claims"),
    [
        ("wolfe_step_bound", F(3, 4), {"step"}),
        ("decrease_constant", F(2, 5), {"decrease", "q-sum", "gradient", "g-sum", "q-linear"}),
        ("theta_squared", F(1, 5), {"q-linear", "r-linear"}),
    ],
)
def test_a_wrong_theorem_would_be_reported_to_fail(monkeypatch, name, wrong, claims):
    monkeypatch.setattr(constants, name, lambda *_: wrong)
    known = BoundedBelow(0, known=True), UniformlyConvex(1, 1, [0], known=True)
    report = verify_run(PARABOLA, HALVINGS, "NW", *known)
    rows = ((n, row) for t in report.checks for n, c in t.claims.items() for row in c.comparisons)
    assert report.status == "fails"
    assert claims <= {claim for claim, row in rows if row.status == "fails"}


def test_the_rates_are_decided_without_the_minimiser():
    run = truestep.solve(BOWL, [3, 1], "NG", max_iterations=3)
    loose, tight = (
        verify_run(BOWL, run, "NG", UniformlyConvex(1, 4, near))["Theorem 4.1"]
        for near in (None, [0, 0])
    )
    assert loose.status == tight.status == "holds"
    for name in ("q-linear", "r-linear"):
        assert loose.claims[name].comparisons[0].is_bound
        for bound, value in zip(*(c.claims[name].comparisons for c in (loose, tight)), strict=True):
            assert float(bound.measured) >= float(value.measured)
            assert not value.is_bound


def test_a_wrong_minimiser_does_no_harm():
    assert verify_run(PARABOLA, HALVINGS, "NW", UniformlyConvex(1, 2, [50])).status == "holds"


def test_the_angle_is_measured_or_held_to_its_declaration():
    f, points = "(x[0]^2 + x[1]^2)/2", [[3, 4], [0, 4]]
    assert "c = 0.599999" in str(verify_run(f, points, "NW", H3))  # rounded down
    assert verify_run(f, points, "NW", H3, Angle(F(3, 5))).status == "holds"
    report = verify_run(f, points, "NW", H3, Angle(0.61))
    assert (report.broken, report["Theorem 3.4"].status) == (("(4)",), "holds")


@pytest.mark.parametrize(
    ("end", "bounds", "status"),
    [
        (F(3, 4), (4, 4), "holds"),  # s_k with L_k = 4
        (F(3, 4), (1, 3), "does-not-apply"),  # twice the step passes too
        (F(3, 4), (5, 6), "does-not-apply"),  # longer than any s_k
        (0, (F(1, 8), F(1, 8)), "holds"),  # after three rejections
        (0, (F(1, 7), F(1, 6)), "does-not-apply"),  # on no such grid
    ],
)
def test_whether_some_estimate_explains_a_step_of_na(end, bounds, status):
    algorithm = truestep.Algorithm.from_paper("NA", beta=F(1, 2))
    report = verify_run(PARABOLA, [1, end], algorithm, H3, BoundedEstimates(*bounds))
    assert (report.status, report.broken) == (status, () if status == "holds" else ("(L_k)",))


def users_run(dtype):
    x, xs, ds, steps = np.array([3, 1], dtype), [], [], []
    for _ in range(4):
        d = -x * np.array([1, 4], dtype)
        step = (d @ d) / (d @ (d * np.array([1, 4], dtype)))
        xs.append(x), ds.append(d), steps.append(step)
        x = x + step * d
    return xs, ds, steps


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_a_users_lists(dtype):
    xs, ds, steps = users_run(dtype)
    rule, h4 = truestep.StrongWolfe(1e-4, 0.9), UniformlyConvex(1, 4)
    for run, count in [(Trajectory(xs, ds, steps), 4), (Trajectory(xs, ds[:3], steps[:3]), 3)]:
        report = verify_run(BOWL, run, rule, h4)
        assert (report.status, report.iterations) == ("holds", count)
    steps[1] *= 1.001
    report = verify_run(BOWL, Trajectory(xs, ds, steps), rule, h4)
    assert (report.broken, standing(report, "(2)").iteration) == (("(2)",), 1)


def test_one_theorem_on_its_own():
    theorem = theory.theorem_3_4("NG", BoundedBelow(), H3, Descent())
    report = theory.check_theorem(PARABOLA, [1, F(1, 8)], theorem)
    assert (report.status, list(report.checks[0].claims)) == ("holds", ["step", "decrease"])
    with pytest.raises(TypeError, match="four outcomes"):
        bool(report)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: verify_run(PARABOLA, HALVINGS, "NW"), "nothing to check"),
        (lambda: verify_run(PARABOLA, HALVINGS, "NW", H3, H3), "more than once"),
        (lambda: verify_run(PARABOLA, HALVINGS, "NW", 4), "not a hypothesis"),
        (lambda: verify_run(PARABOLA, HALVINGS, "NW", H3, BoundedEstimates(1, 2)), "only for NA"),
        (lambda: verify_run(BOWL, [[1, 1]], "NW", H4), "minimiser has shape"),
        (
            lambda: verify_run(PARABOLA, truestep.solve(PARABOLA, 1, history=False), "NW", H3),
            "history",
        ),
        (lambda: verify_run(PARABOLA, HALVINGS, "NW", H3)["Theorem 4.1"], "only Theorem 3.4"),
        (lambda: theory.check_theorem(PARABOLA, HALVINGS, "3.4"), "theorem must"),
        (lambda: Trajectory([]), "starting point"),
        (lambda: Trajectory(3), "must be a list"),
        (lambda: Trajectory([[1], [1, 2]]), r"x\[1\] has shape"),
        (lambda: Trajectory([[1], [np.nan]]), r"x\[1\]\[0\] is nan"),
        (lambda: Trajectory([1, 2], d=[1]), "both d and step"),
        (lambda: Trajectory([1, 2, 3], [1], [1]), "3, 1 and 1"),
        (lambda: Trajectory([1, 2], [1], [np.inf]), r"step\[0\] is inf"),
        (lambda: Trajectory([1], dtype="float16"), "dtype must"),
    ],
)
def test_what_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
