"""The way from a step to its verdict: which stages run, and what is summed up."""

import math
from fractions import Fraction as F

import numpy as np
import pytest

from truestep import Armijo, InputError, ModifiedArmijo, Wolfe, check
from truestep.method.conditions import Trial
from truestep.numbers.certified import UNKNOWN, ball, exact
from truestep.numbers.enclosure import Enclosure
from truestep.oracle import check as module
from truestep.oracle.stages import Balls
from truestep.oracle.step import make_step
from truestep.oracle.verdict import Finding

ARMIJO, WOLFE = Armijo(0.25), Wolfe(0.25, 0.5)
LOG = {"f0": 5.0, "slope0": -4.0, "f1": 3.0, "slope1": -1.0}


def square(x, scale=1):
    return scale * x[0] * x[0]


def values(verdict):
    found = verdict.f0, verdict.slope0, verdict.f1, verdict.slope1
    return [None if value is None else pytest.approx(float(value)) for value in found]


@pytest.fixture
def run(monkeypatch):
    """The stages that have been asked, each as its initial and its bits."""
    asked, stages = [], module.stages

    def recorded(*given):
        for stage in stages(*given):
            asked.append(f"{type(stage).__name__[0]}{stage.bits}")
            yield stage

    monkeypatch.setattr(module, "stages", recorded)
    return asked


def tie(x):
    """Its step of 3/4 from 1 along −2 meets (5) with equality."""
    return x[0] * x[0] / 3 * 3


@pytest.mark.parametrize(
    ("f", "step", "options", "status", "last"),
    [
        (square, 0.5, {}, "valid", "I128"),
        (lambda x: np.exp(x[0]), 0.25, {"digits": 1}, "valid", "I128"),
        (lambda x: np.exp(x[0]), 0.25, {"digits": 20}, "valid", "B128"),
        (lambda x: np.exp(x[0]), 0.25, {"digits": 100}, "valid", "B512"),
        (lambda x: np.exp(x[0]), 0.25, {"digits": 1000}, "valid", "R4096"),
        (tie, 0.75, {}, "valid", "R1024"),
        (lambda x: np.exp(np.log(x[0] * x[0])), 0.75, {}, "undecided", "R16384"),
        (lambda x: np.exp(np.log(x[0] * x[0])), 0.75, {"max_bits": 128}, "undecided", "R128"),
        (lambda x: abs(x[0] - 1), 0.5, {}, "undecided", "R1024"),  # no precision mends a kink
    ],
)
def test_it_stops_at_the_first_stage_that_settles_it(run, f, step, options, status, last):
    assert (check(f, [1.0], [-2.0], step, ARMIJO, **options).status, run[-1]) == (status, last)


@pytest.mark.parametrize(
    "f", ["x + sin(pi)", "x^2 + 1 + x*sin(pi)", "x + 1 + abs(x + sin(pi))/8"], ids=range(3)
)
def test_digits_alone_raise_the_precision_only_so_far(run, f):
    """φ(α), or φ′(α), is a zero that no ball shows, or lies too near a kink to be known."""
    assert check(f, [1.0], [-2.0], 0.5, ARMIJO, digits=5).status == "valid"
    assert run[-1] == "R4096"
    assert check(f, [1.0], [-2.0], 0.5, ARMIJO).status == "valid"
    assert run[-1] in ("I128", "B128")


def test_decide_can_do_without_the_filter_and_trusts_its_function(run, monkeypatch):
    monkeypatch.setattr(module, "require_faithful", lambda *given: run.append(given))
    monkeypatch.setattr(module, "require_same_slope", lambda *given: run.append(given))
    made = make_step(square, [1.0], [-2.0], 0.5, ARMIJO, None, {})
    module.decide(made), module.decide(made, use_filter=False)
    assert run == ["I128", "B128"]
    verdict = check(square, [1.0], [-2.0], 0.5, ARMIJO)
    step, judged, rounding = run[-1]
    assert run[-2] == run[-1]  # both guards see the same
    assert (step.step, judged, rounding.dtype) == (0.5, verdict, "float64")


def test_the_verdict_of_a_function():
    verdict = check(square, [1.0], [-2.0], 0.25, WOLFE, args=(3,))
    assert (verdict.status, verdict.reasons, verdict.rule) == ("valid", (), WOLFE)
    assert (verdict.dtype, verdict.basis, verdict.notes) == ("float64", "function", ())
    assert values(verdict) == [3, -12, 0.75, -6]


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("f0", "value"),
        ("f1", "value"),
        ("slope0", "slope"),
        ("slope1", "slope"),
        ("d_norm", "value"),
    ],
)
def test_each_logged_value_is_held_against_the_function(name, reason):
    verdict = check(square, [1.0], [-2.0], 0.5, WOLFE, **{name: 50.0})
    assert (verdict.status, verdict.reasons) == ("invalid", (f"wrong-{reason}",))


def test_notes_come_from_the_step_and_from_its_log():
    assert check(square, [1.0], [-2.0], 0.5, ARMIJO, f0=1 + 1e-9).notes == ("inexact-value",)
    assert "no-move" in check(square, [1.0], [-2.0], 1e-30, ARMIJO).notes


def test_an_undecided_finding_is_no_reason():
    verdict = check(lambda x: abs(x[0]) + 9 * (x[0] - 1) ** 2, [1.0], [-1.0], 1.0, WOLFE)
    assert [finding.status for finding in verdict.findings] == ["invalid", "undecided"]
    assert (verdict.status, verdict.reasons) == ("invalid", ("decrease",))


@pytest.mark.parametrize(("dtype", "runs_in"), [("float32", None), ("float64", "float32")])
def test_rounding_is_observed_in_the_coarser_dtype(dtype, runs_in):
    made = make_step(lambda x: 1e6 + x[0] * x[0], [0.125], [-0.25], 0.875, ARMIJO, dtype, {})
    made.runs_in = runs_in
    assert module.decide(made).status == "rounding"
    made.dtype, made.runs_in = "float64", "float64"
    assert module.decide(made).status == "invalid"


def test_a_rules_constant_is_taken_in_the_dtype_unless_it_is_exact():
    def c1(value, dtype):
        return F(str(module.exact_rule(Armijo(value), dtype).c1))

    assert c1(0.1, "float64") == c1(F(0.1), "float32") == F(0.1)
    assert c1(0.1, "float32") == F(float(np.float32(0.1)))


@pytest.mark.parametrize("use_filter", [True, False])
@pytest.mark.parametrize("kind", [float, F])
def test_the_verdict_of_a_log(use_filter, kind):
    logged = {name: kind(value) for name, value in LOG.items()}
    verdict = module.decide(
        make_step(None, None, None, 1.0, WOLFE, None, logged), use_filter=use_filter
    )
    assert (verdict.status, verdict.basis, values(verdict)) == (
        "valid",
        "logged-values",
        [5, -4, 3, -1],
    )
    assert [float(margin) for margin in verdict.margins.values()] == [1, 1]


def test_an_ordinary_log_is_judged_in_balls_unless_they_leave_doubt(monkeypatch):
    exact_reads, read = [], module.evidence.logged_values
    monkeypatch.setattr(
        module.evidence, "logged_values", lambda s: exact_reads.append(s) or read(s)
    )

    def is_exact(rule=ARMIJO, digits=0, use_filter=True, **changed):
        exact_reads.clear()
        made = make_step(
            None, None, None, 1.0, rule, None, {"f0": 5.0, "slope0": -3.0, "f1": 3.0} | changed
        )
        verdict = module.decide(made, digits, use_filter=use_filter)
        assert (verdict.status, verdict.slope1) == ("valid", None)
        return bool(exact_reads)

    third = Armijo(F(1, 3))
    assert [is_exact(), is_exact(use_filter=False)] == [False, True]
    assert [is_exact(third, 30), is_exact(third, 40), is_exact(third, f1=4.0)] == [
        False,
        True,
        True,
    ]


def test_a_direction_that_is_not_finite():
    verdict = check("exp(x)", [1.0], [math.nan], 0.0, ARMIJO, digits=50, f0=7.0)
    assert (verdict.status, verdict.reasons) == ("invalid", ("not-descent", "bad-step"))
    assert verdict.findings[0].detail == "d[0] is nan, so there is no line to follow"
    assert values(verdict) == [math.e, None, None, None]
    assert verdict.f0.has_digits(50)
    assert not check(
        "exp(x)", [1.0], [math.nan], 1.0, ARMIJO, digits=50, max_bits=128
    ).f0.has_digits(50)
    logged = check(step=1.0, rule=ModifiedArmijo(0.25), d_norm=math.inf, **LOG)
    assert (logged.reasons, values(logged)) == (("not-descent",), [5, None, None, None])


@pytest.mark.parametrize(
    ("name", "least", "most"), [("digits", 0, 1000), ("max_bits", 128, 262_144)]
)
def test_the_limits_of_precision(name, least, most):
    for value in (least, most):
        assert check(step=1.0, rule=WOLFE, **LOG, **{name: value}).status == "valid"
    for value in (least - 1, most + 1, float(most)):
        with pytest.raises(InputError) as error:
            check(step=1.0, rule=WOLFE, **LOG, **{name: value})
        assert str(error.value) == f"{name} must be from {least} to {most}, not {value}"


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_the_dtype_reaches_the_rules_constants(dtype):
    verdict = check(step=1.0, rule=Armijo(0.1), dtype=dtype, **LOG)
    assert verdict.dtype == dtype
    assert float(verdict.margins["decrease"]) == 2 - 4 * float(np.dtype(dtype).type(0.1))
    with pytest.raises(InputError, match=r"^c1 must be a real number"):
        module.exact_rule(ARMIJO.with_constants({"c1": "one"}), "float32")


def test_rounding_is_told_the_step_and_what_the_log_left_out(monkeypatch):
    told, printed = [], {"f1": 0.5}
    for name in ("ObservedRounding", "Rounding"):
        kind = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, kind=kind: told.append(a) or kind(*a))
    module.decide(make_step(square, [1.0], [-2.0], F(1, 3), ARMIJO, None, {}, printed=printed))
    logged = make_step(None, None, [-2.0], 1.0, ModifiedArmijo(0.25), None, LOG, printed=printed)
    assert logged.d is not None
    module.decide(logged)
    assert (told[0][3:6], told[1]) == ((1 / 3, "float64", printed), ("float64", printed, logged.d))


@pytest.mark.parametrize("kind", [float, F])
def test_a_log_that_fails(kind):
    verdict = check(step=1.0, rule=ARMIJO, **LOG | {"f1": kind(6)})
    assert (verdict.status, verdict.reasons) == ("invalid", ("decrease",))


def test_doubt_in_balls_sends_a_log_to_rationals_however_clear_its_margin(monkeypatch):
    doubt = Finding("decrease", "undecided", Enclosure(1.0))
    monkeypatch.setattr(module, "rule_findings", lambda *_: [doubt])
    assert check(step=1.0, rule=ARMIJO, **LOG).status == "valid"


def test_with_no_direction_and_no_step_the_start_is_still_evaluated():
    assert values(check(square, [3.0], [math.nan], math.inf, ARMIJO)) == [9, None, None, None]


@pytest.mark.parametrize("name", ["f0", "slope0", "f1", "slope1"])
def test_digits_are_asked_of_every_value(name):
    verdict, true = check(step=1.0, rule=ARMIJO, **LOG), Trial(*[exact(1)] * 5)
    assert module._is_refined(verdict, true, Balls(128), 5)
    assert not module._is_refined(verdict, true._replace(**{name: UNKNOWN}), Balls(128), 5)
    setattr(verdict, name, Enclosure(ball(1.0, 0.1)))
    assert not module._is_refined(verdict, true, Balls(128), 5)
