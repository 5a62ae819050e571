"""How each entry behaves near a point of the line, which a value and a slope cannot say.

An operation's result moves as the least tame of its operands does: the maximum of their codes.
"""

from functools import reduce
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from truestep.arithmetics.backend import Shape

STILL, MOVING, AT_EDGE = np.int8(0), np.int8(1), np.int8(2)
"""Constant nearby; varying; and varying, but perhaps with no value on one side, as x^1.5 at 0."""

Motion: TypeAlias = NDArray[np.int8] | np.int8


def least_tame(shape: Shape, *motions: Motion) -> Motion:
    """One code for all entries where that will do, and otherwise an array of this shape."""
    motion: Motion = reduce(np.maximum, motions)
    if motion.ndim and motion.size and motion.min() != motion.max():
        return np.broadcast_to(motion, shape)
    return np.int8(motion.max(initial=STILL))


def of_product(
    shape: Shape, a: Motion, b: Motion, a_shape: Shape, b_shape: Shape, a_first: bool = True
) -> Motion:
    """Of a @ b, or else of b @ a. An entry depends on a row of one and a column of the other."""
    if not a_first:
        return of_product(shape, b, a, b_shape, a_shape)
    if a.ndim:
        a = a.max(-1, keepdims=len(b_shape) > 1)
    if b.ndim:
        b = b.max(-min(len(b_shape), 2), keepdims=len(a_shape) > 1 < len(b_shape))
    return least_tame(shape, a, b)
