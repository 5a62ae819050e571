"""The shipped check of a run agrees with the theorems, on drawn runs and on the shipped loop's."""

import pytest
from hypothesis import strategies as st

import truestep
from truestep import strategies
from truestep.theory import verify_run
from verify.support.exact_line import fractions
from verify.support.properties import for_all
from verify.support.runs import NAMES, drawn_run


@pytest.mark.parametrize("name", NAMES)
@for_all(40, reaches=("several iterations", "Theorem 4.1", "Corollary 3.1", "Theorem 3.5"))
def test_every_run_that_the_theorems_allow_is_reported_to_hold(draw, name):
    run = drawn_run(draw, name, strategies.functions(), most=3)
    points = [fractions(x) for x in (run.x0, *(move.x_next for move in run.moves))]
    report = verify_run(run.f.drawn, points, run.algorithm, *run.f.drawn.hypotheses(points[0]))
    assert report.status == "holds", str(report)
    return (*run.labels(), report.checks[-1].theorem.name)


@pytest.mark.parametrize("name", NAMES)
@for_all(40, reaches=("holds",))
def test_no_rounded_run_is_reported_to_fail(draw, name):
    """Rounding may take a step out of its rule, but it cannot refute what is known of f."""
    f, algorithm = draw(strategies.functions()), draw(strategies.algorithms(name))
    x0, digits = draw(strategies.points(f)), draw(st.sampled_from([None, 20]))
    limits = {"tolerance": 0, "max_iterations": 5, "max_evaluations": 100}
    run = truestep.solve(f, x0, algorithm, digits=digits, **limits)
    report = verify_run(f, run, algorithm, *f.hypotheses(x0))
    statuses = {c.status for t in report.checks for k in t.claims.values() for c in k.comparisons}
    assert "fails" not in statuses, str(report)
    assert not any(label.startswith("(H") for label in report.broken), str(report)
    yield report.status
