"""Test functions, by name."""

from truestep.errors import InputError, quoted
from truestep.problems.cutest import CUTEST
from truestep.problems.families import FAMILIES
from truestep.problems.mgh import MGH
from truestep.problems.problem import Problem

__all__ = ["PROBLEMS", "Problem", "get_problem"]

PROBLEMS = {problem.name: problem for problem in (*MGH, *CUTEST, *FAMILIES)}


def get_problem(name: str) -> Problem:
    """The built-in problem called `name`, in any case."""
    problem = PROBLEMS.get(name.strip().upper())
    if problem is None:
        raise InputError(f"unknown problem {quoted(name)}; `truestep problems` lists them")
    return problem
