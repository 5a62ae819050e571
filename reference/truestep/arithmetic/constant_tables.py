"""Arrays of constants that cost more to compute than the function that uses them."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from truestep.arithmetic.multiprecision import MpmathBackend
from truestep.arithmetic.plain import ArrayBackend, Float64Backend
from truestep.arithmetic.reverse import Node, Reverse
from truestep.arithmetic.scalars import Vector
from truestep.arithmetic.trace import Trace
from truestep.arithmetic.traced import Traced

Table: TypeAlias = Callable[[Any, int], Any]
"""(x, n) ↦ an array in the arithmetic of x that depends on n alone."""

_FLOAT64 = Float64Backend()


def tabulated(table: Table, x: Any) -> Any:
    """table(x, len(x)), remembered between calls in float64 and mpmath. Do not write to it."""
    if not isinstance(x, Traced):
        return _computed(table, _FLOAT64, len(x))
    backend = x.trace.backend
    base = backend.base if type(backend) is Reverse else backend
    if type(base) is not Float64Backend and type(base) is not MpmathBackend:
        return table(x, len(x))  # an enclosure is always computed afresh, at its own precision
    values = _computed(table, _FLOAT64 if type(base) is Float64Backend else base, len(x))
    return Traced(x.trace, values if base is backend else Node(values))


@lru_cache(maxsize=8)
def _computed(table: Table, backend: ArrayBackend, n: int) -> Vector:
    trace = Trace(backend)
    values = np.array(trace.run(lambda: table(Traced(trace, backend.number(0)), n).data))
    values.flags.writeable = False
    return values
