"""Every step that a modified rule accepts lowers f, so a run stays in its level set."""

import pytest

from truestep import strategies
from verify.support.exact_line import BRANCHES_OF_W
from verify.support.properties import for_all
from verify.support.runs import NAMES, drawn_run
from verify.support.steps import places


@pytest.mark.parametrize("name", NAMES)
@for_all(60, reaches=lambda name: (*places(name), *BRANCHES_OF_W, "several iterations", "cusp"))
def test_every_accepted_step_lowers_f(draw, name):
    run = drawn_run(draw, name, strategies.functions(), most=3)
    for move in run.moves:
        assert move.drop > 0
        assert run.f.value(move.x_next) < run.f.value(run.x0)
    return run.labels()
