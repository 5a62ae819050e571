"""Z3 on the symbolic run of the shipped functions."""

import operator

import z3

from verify.symbolic import Term

EFFORT = 20_000_000
"""Z3's own count of its work, not a time: the answer does not depend on the machine's load."""

_MEANINGS = {
    "var": z3.Real,
    "int": z3.RealVal,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "abs": lambda a: z3.If(a >= 0, a, -a),
    "min": lambda a, b: z3.If(a <= b, a, b),
    "max": lambda a, b: z3.If(a >= b, a, b),
}


def real(term: Term):
    return term.fold(_MEANINGS)


def holds(*conditions):
    return z3.And([real(condition.margin) >= 0 for condition in conditions])


def require_satisfiable(*formulas):
    answer, _ = _solved(formulas)
    assert answer == z3.sat, f"no real numbers were found that satisfy this: {answer}"


def prove(premises, conclusion):
    """For all reals. Premises that nothing satisfies, and `unknown`, are failures.

    Z3 gives x/0 an arbitrary value, so a proof cannot lean on a division by zero.
    """
    require_satisfiable(*premises)
    answer, model = _solved([*premises, z3.Not(conclusion)])
    assert answer == z3.unsat, f"not proved: {answer} {model}"


def _solved(formulas):
    solver = z3.Tactic("qfnra-nlsat").solver()
    solver.set("rlimit", EFFORT)
    solver.add(*formulas)
    answer = solver.check()
    return answer, solver.model() if answer == z3.sat else ""
