"""A step to judge, with its input checked and its numbers made exact."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from truestep.errors import InputError, MissingInput, quoted
from truestep.functions.evaluation import Function
from truestep.functions.given import given
from truestep.method.rules import Rule
from truestep.numbers.inputs import (
    DTYPES,
    as_number,
    as_point,
    as_vector,
    entry_not_finite,
    is_finite,
    nearest,
)
from truestep.numbers.scalar_types import Number, Vector
from truestep.rounding.printing import Printed

LOGGED = ("f0", "slope0", "f1", "slope1", "d_norm")


@dataclass(slots=True, eq=False)
class Step:
    function: Function | None
    x: Vector | None
    d: Vector | None
    step: Number
    rule: Rule
    dtype: str
    logged: dict[str, Number]
    printed: Printed | None = None
    """What a log's short numbers leave open. It is read only when a test fails."""

    runs_in: str | None = None
    """The dtype in which the program ran f, where that may be coarser than `dtype`."""

    is_framework: bool = False
    """Whether f is a function of torch or JAX, which runs in no other dtype."""

    @property
    def is_usable(self) -> bool:
        return 0 < self.step < math.inf

    @property
    def flaw_in_direction(self) -> str:
        """Names a NaN or an infinity in d, or in its logged length where that is all we have."""
        if self.d is not None:
            return entry_not_finite(self.d, "d")
        norm = self.logged.get("d_norm", 0) if self.rule.needs_norm else 0
        return "" if is_finite(norm) else f"‖d‖ is {norm}"


def make_step(
    f: Function | str | None,
    x: object,
    d: object,
    step: object,
    rule: object,
    dtype: object,
    logged: Mapping[str, object],
    *,
    args: object = (),
    printed: Printed | None = None,
) -> Step:
    if not isinstance(rule, Rule):
        raise InputError(f"rule must be a rule, such as StrongWolfe(1e-4, 0.9), not {quoted(rule)}")
    if step is None:
        raise MissingInput("step is missing")
    function = runs_in = None
    is_framework = False
    if f is not None:
        line = given(f, x, d, args)
        function, x, d, runs_in = line.function, line.x, line.d, line.dtype
        is_framework, dtype = runs_in is not None, runs_in if dtype is None else dtype
        # A float64 step or direction makes x + αd float64, but f may still have got float32.
        if dtype is None and any(map(_is_single, (x, *logged.values()))):
            runs_in = "float32"
    if type(dtype) is not str or dtype not in DTYPES:
        carriers = [logged.get("f0"), logged.get("f1")] if f is None else [x, d]
        dtype = _dtype_name(dtype, carriers, step)
    name = dtype
    values = {
        key: value if type(value) is float and name == "float64" else in_dtype(value, key, name)
        for key, value in logged.items()
        if value is not None
    }
    point = direction = None
    if f is None:
        _require_logged(rule, values, d is not None)
        if d is not None and rule.needs_norm and "d_norm" not in values:
            direction = _direction_in_dtype(d, name)
    else:
        point, direction = line_in_dtype(x, d, name)
    size = in_dtype(step, "step", name)
    return Step(
        function, point, direction, size, rule, name, values, printed, runs_in, is_framework
    )


def in_dtype(value: object, name: str, dtype: str) -> Number:
    """A float means the nearest value of `dtype`; an integer or a fraction means itself."""
    number = value if type(value) is float else as_number(value, name)
    return nearest(number, dtype) if dtype != "float64" and type(number) is float else number


def vector_in_dtype(values: object, name: str, dtype: str) -> Vector:
    if values is None:
        raise MissingInput(f"{name} is missing")
    vector = as_point(values, name)
    if dtype == "float64":
        return vector
    with np.errstate(over="ignore"):
        if vector.dtype != object:
            return as_point(vector.astype(dtype), f"in {dtype}, {name}")
    rounded = [in_dtype(entry, name, dtype) for entry in vector.flat]
    return as_point(rounded, f"in {dtype}, {name}").reshape(vector.shape)


def line_in_dtype(x: object, d: object, dtype: str) -> tuple[Vector, Vector]:
    point, direction = vector_in_dtype(x, "x", dtype), _direction_in_dtype(d, dtype)
    if point.shape != direction.shape and not point.size == direction.size == 1:
        raise InputError(f"x has shape {point.shape} but d has shape {direction.shape}")
    return point, direction.reshape(point.shape)


def _direction_in_dtype(d: object, dtype: str) -> Vector:
    """A NaN or an infinity in d is the optimiser's fault, and gets a verdict."""
    vector = None if d is None else as_vector(d, "d")
    if vector is not None and entry_not_finite(vector, "d"):
        return vector
    return vector_in_dtype(vector, "d", dtype)


def _is_single(value: object) -> bool:
    return str(getattr(value, "dtype", "")).endswith("float32")


def _dtype_name(dtype: Any, carriers: list[object], step: object) -> str:
    if dtype is None:
        single = all(map(_is_single, carriers))
        return "float32" if single and not isinstance(step, np.float64) else "float64"
    name = dtype if isinstance(dtype, str) else getattr(dtype, "__name__", str(dtype))
    if name not in DTYPES:
        raise InputError(f"dtype must be float64 or float32, not {quoted(dtype)}")
    return name


def _require_logged(rule: Rule, logged: dict[str, Number], has_direction: bool) -> None:
    needed = ["f0", "slope0", "f1"]
    if rule.needs_slope:
        needed.append("slope1")
    if rule.needs_norm and not has_direction:
        needed.append("d_norm")
    if missing := [name for name in needed if name not in logged]:
        raise MissingInput(
            f"with no function (f or problem), the rule {rule.name} needs {', '.join(missing)}"
        )
    if rule.needs_norm and "d_norm" in logged:
        norm = logged["d_norm"]
        if norm <= 0 and not norm == logged["slope0"] == 0:
            raise InputError(f"d_norm must be positive, not {norm}")
