"""Hypotheses, theorem constants, and checks of a run against them."""

from truestep.theory.guarantees import Guarantee
from truestep.theory.hypotheses import (
    Angle,
    BoundedBelow,
    BoundedEstimates,
    Descent,
    LipschitzGradient,
    UniformlyContinuousGradient,
    UniformlyConvex,
)
from truestep.theory.report import Report
from truestep.theory.theorems import (
    Theorem,
    corollary_3_1,
    theorem_3_4,
    theorem_3_5,
    theorem_4_1,
    theorems_3_1_to_3_3,
)
from truestep.theory.trajectory import Trajectory
from truestep.theory.verification import check_theorem, verify_run

__all__ = [
    "Angle",
    "BoundedBelow",
    "BoundedEstimates",
    "Descent",
    "Guarantee",
    "LipschitzGradient",
    "Report",
    "Theorem",
    "Trajectory",
    "UniformlyContinuousGradient",
    "UniformlyConvex",
    "check_theorem",
    "corollary_3_1",
    "theorem_3_4",
    "theorem_3_5",
    "theorem_4_1",
    "theorems_3_1_to_3_3",
    "verify_run",
]
