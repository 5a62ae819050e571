"""Functions whose constants in the paper's hypotheses are known."""

from truestep.problems.problem import Problem

FAMILIES: tuple[Problem, ...] = ()
