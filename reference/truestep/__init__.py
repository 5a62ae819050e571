"""A certified oracle for line-search steps, and a reference for Shi et al. (2013)."""

from truestep.arithmetic.evaluation import constant
from truestep.errors import InputError
from truestep.method.algorithms import Algorithm
from truestep.method.descent import solve
from truestep.method.directions import SteepestDescent
from truestep.method.first_steps import ConstantStep, LipschitzStep
from truestep.method.quasi_newton import BFGS, LBFGS
from truestep.method.records import Run
from truestep.method.rules import (
    ApproximateWolfe,
    Armijo,
    Goldstein,
    ModifiedArmijo,
    ModifiedGoldstein,
    ModifiedWolfe,
    Rule,
    StrongWolfe,
    Wolfe,
)
from truestep.method.searches import Backtracking, ExpandContract
from truestep.minimizers.driver import minimize
from truestep.minimizers.scipy_bridge import scipy_method
from truestep.oracle.accepted_set import AcceptedSet, accepted_set
from truestep.oracle.audit.report import AuditReport
from truestep.oracle.audit.run import audit
from truestep.oracle.check import check
from truestep.oracle.traces.compare import compare
from truestep.oracle.traces.findings import Comparison
from truestep.oracle.traces.writing import trace_writer
from truestep.oracle.verdict import Verdict

__all__ = [
    "BFGS",
    "LBFGS",
    "AcceptedSet",
    "Algorithm",
    "ApproximateWolfe",
    "Armijo",
    "AuditReport",
    "Backtracking",
    "Comparison",
    "ConstantStep",
    "ExpandContract",
    "Goldstein",
    "InputError",
    "LipschitzStep",
    "ModifiedArmijo",
    "ModifiedGoldstein",
    "ModifiedWolfe",
    "Rule",
    "Run",
    "SteepestDescent",
    "StrongWolfe",
    "Verdict",
    "Wolfe",
    "accepted_set",
    "audit",
    "check",
    "compare",
    "constant",
    "minimize",
    "scipy_method",
    "solve",
    "trace_writer",
]
