"""Running a user's NumPy function in any of our arithmetics."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from truestep.arithmetic import array_functions  # noqa: F401  (fills the table of operations)
from truestep.arithmetic.backend import Shape
from truestep.arithmetic.numbers import as_array
from truestep.arithmetic.operand import Operand
from truestep.arithmetic.trace import Trace
from truestep.arithmetic.traced import Traced, lift
from truestep.errors import InputError

Function: TypeAlias = Callable[[Any], Any]
"""A function of an array, written with NumPy, that returns one number."""


def evaluate(function: Function, trace: Trace, x: Any) -> Any:
    """function(x), where x and the result are values of the trace's backend."""

    def call() -> Any:
        returned = function(Traced(trace, x))
        if returned is None:
            raise InputError("the function returned None; it must return a number")
        if isinstance(returned, tuple) and len(returned) > 1:
            raise InputError("the function must return its value alone, with no gradient")
        result = lift(trace, returned)
        require_one_number(result.shape)
        return (result.reshape(()) if result.ndim else result).data

    return trace.run(call)


def require_one_number(shape: Shape) -> None:
    if any(length != 1 for length in shape):
        raise InputError(
            f"the function must return one number, not an array of shape {shape}; is a sum missing?"
        )


def constant(x: Any, values: object) -> Any:
    """`values` in the arithmetic of x, so that constant(x, 1) / 10 is a tenth at any precision."""
    if isinstance(x, Operand):
        return lift(x.trace, values)
    return as_array(values, "a constant").astype(np.float64, copy=False)[()]


def pi(x: Any) -> Any:
    """π in the arithmetic of x."""
    return Traced(x.trace, x.trace.backend.pi()) if isinstance(x, Operand) else np.float64(np.pi)
