"""The shipped NW does what `procedure_5_2_can_run_forever` and `procedure_5_2_ends` prove."""

from dataclasses import replace
from fractions import Fraction

from truestep.method.algorithms import Algorithm
from truestep.method.descent import solve
from truestep.method.first_steps import LipschitzStep
from truestep.method.parameters import GAMMA, SIGMA
from truestep.method.records import Outcome, Stop


def trap(x):
    return (-100 * x[0] + 186 * x[0] ** 2 - 137 * x[0] ** 3 + 30 * x[0] ** 4) / 100


def first_iteration(gamma):
    first_step = LipschitzStep(initial=Fraction(58, 100))
    algorithm = replace(Algorithm.from_paper("NW", gamma=gamma), first_step=first_step)
    return solve(trap, [0], algorithm, digits=50, max_iterations=1, max_evaluations=1000)


def test_the_papers_gamma_finds_no_step():
    run = first_iteration(GAMMA)
    assert (run.status, run.iterations) == (Stop.BUDGET, 0)
    assert {trial.outcome for trial in run.failed_trials} == {Outcome.TOO_SHORT, Outcome.TOO_LONG}
    assert min(trial.step for trial in run.failed_trials) == run.failed_trials[0].step


def test_twice_sigma_finds_one():
    assert first_iteration(2 * SIGMA).iterations == 1
