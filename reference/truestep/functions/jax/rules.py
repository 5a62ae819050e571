"""One rule for each JAX primitive. It takes the primitive's operands, then its parameters."""

import inspect
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import jax
import numpy as np

from truestep.functions.graphs import arrays
from truestep.functions.graphs.arrays import broadcast, moved, reshaped, transposed
from truestep.functions.graphs.entrywise import ENTRYWISE, polygamma
from truestep.functions.graphs.operation import Rule, TakesData, TakesMasks, cast
from truestep.functions.graphs.windows import Window, pooled
from truestep.functions.jax.idioms import made_by
from truestep.functions.jax.matrices import MATRICES, lu
from truestep.functions.jax.placing import MOVES, SCATTERS, bind, move, scatter
from truestep.functions.numpy.followed import Followed, FollowedMask
from truestep.numbers.inputs import DTYPES

_PLAIN_MOVES = {"broadcast_in_dim", "reshape", "slice", "squeeze", "transpose", "select_n"}
_WHOLE = {"bool", "int32", "int64"}
_ON_WHOLES = {"add", "sub", "lt", "le", "gt", "ge", "convert_element_type"}
_UNUSED_OPTIONS = {"accuracy", "out_dtype", "out_sharding", "sharding"}


def native(eqn: Any, *inputs: Any) -> list[Any]:
    return list(map(np.asarray, on_constants(eqn, inputs)))


def on_constants(eqn: Any, inputs: Sequence[Any]) -> list[Any]:
    """As `bind`. JAX compiles each operation that it meets, so NumPy takes those that are exact."""
    name, kinds = eqn.primitive.name, [str(var.aval.dtype) for var in (*eqn.invars, *eqn.outvars)]
    is_whole = set(kinds) <= _WHOLE
    is_move = name in _PLAIN_MOVES or (name == "convert_element_type" and kinds[-1] in DTYPES)
    if (is_move and set(kinds) <= {*_WHOLE, *DTYPES}) or (is_whole and name in _ON_WHOLES):
        rule: Any = rule_of(eqn)
        entries = (np.asarray(a, kind) for a, kind in zip(inputs, kinds, strict=False))
        return [np.asarray(rule(*entries)).astype(kinds[-1], copy=False)]
    return bind(eqn, inputs)


def rule_of(eqn: Any) -> Rule | None:
    name = eqn.primitive.name.replace("scatter_", "scatter-")
    if name in MOVES:
        return partial(move, eqn)
    if name in SCATTERS:
        return partial(scatter, eqn, name)
    if name == "lu" and made_by(eqn) & {"_solve", "_slogdet_lu", "_det", "det"}:
        return lu
    rule = RULES.get(name)
    if rule is None or rule is cast:
        return rule
    if name in ENTRYWISE:
        return rule if eqn.params.keys() <= _UNUSED_OPTIONS else None
    inner = rule.rule if isinstance(rule, TakesData) else rule
    bound = partial(inner, **{key: eqn.params[key] for key in _options(inner)})
    return type(rule)(bound) if isinstance(rule, TakesData) else bound


@cache
def _options(rule: Rule) -> list[str]:
    """A rule names the parameters that it needs as keyword-only arguments."""
    if isinstance(rule, np.ufunc):
        return []
    parameters = inspect.signature(rule).parameters.values()
    return [each.name for each in parameters if each.kind is each.KEYWORD_ONLY]


def _broadcast_in_dim(a: Any, *, shape: Any, broadcast_dimensions: Any) -> Any:
    lengths = dict(zip(broadcast_dimensions, a.shape, strict=True))
    a = transposed(a, np.argsort(broadcast_dimensions).tolist())
    return broadcast(reshaped(a, [lengths.get(axis, 1) for axis in range(len(shape))]), shape)


def _reshape(a: Any, *, new_sizes: Any, dimensions: Any) -> Any:
    return reshaped(transposed(a, dimensions or ()), new_sizes)


def _slice(a: Any, *, start_indices: Any, limit_indices: Any, strides: Any) -> Any:
    return a[tuple(map(slice, start_indices, limit_indices, strides or [1] * a.ndim))]


def _select_n(which: Any, *cases: Any) -> Any:
    result = cases[0]
    if isinstance(which, FollowedMask) or which.dtype == bool:
        return np.where(which, cases[-1], result)
    for index, case in enumerate(cases[1:], 1):
        result = np.where(which >= index, case, result)
    return result


def _pool(reduce: Rule) -> Rule:
    def rule(
        a: Any,
        *,
        window_dimensions: Any,
        window_strides: Any,
        padding: Any,
        base_dilation: Any,
        window_dilation: Any,
    ) -> Any:
        window = Window(window_dimensions, window_strides, padding, window_dilation, base_dilation)
        return pooled(a, window.places(a.shape), reduce)

    return rule


def _reduction(reduce: Rule) -> Rule:
    return lambda a, *, axes: reduce(a, tuple(axes))


def _running(accumulate: Rule) -> Rule:
    def rule(a: Any, *, axis: int, reverse: bool) -> Any:
        return np.flip(accumulate(np.flip(a, axis), axis), axis) if reverse else accumulate(a, axis)

    return rule


def _sort(*operands: Any, dimension: int, num_keys: int) -> Any:
    if num_keys > 1:
        raise NotImplementedError("by several keys")
    key, *others = operands

    @cache
    def order() -> Any:
        return np.asarray(np.argsort(key, dimension, kind="stable"))

    def sorted_by_key(a: Any) -> Any:
        return moved(a, partial(np.take_along_axis, indices=order(), axis=dimension))

    return [lambda: np.sort(key, dimension), *(partial(sorted_by_key, a) for a in others)]


def _round(a: Any, *, rounding_method: Any) -> Any:
    if rounding_method == jax.lax.RoundingMethod.TO_NEAREST_EVEN:
        return np.rint(a)
    return np.where(a < 0, np.ceil(a - 0.5), np.floor(a + 0.5))


def _polygamma(order: Any, a: Any) -> Any:
    if isinstance(order, Followed) or np.ptp(order):
        raise NotImplementedError("of varying order")
    return polygamma(int(order.flat[0]), a)


RULES: dict[str, Rule] = {
    **ENTRYWISE,
    **MATRICES,
    **dict.fromkeys(["convert_element_type", "copy", "copy_p", "stop_gradient", "name"], cast),
    **dict.fromkeys(["device_put", "sharding_constraint", "real", "conj"], cast),
    "optimization_barrier": lambda *operands: operands,
    **{f"{name}_to": ENTRYWISE[name] for name in ("lt", "le", "eq")},
    "add": np.add,
    "add_any": np.add,
    "sub": np.subtract,
    "div": np.divide,
    "rem": np.fmod,
    "max": np.maximum,
    "min": np.minimum,
    "pow": np.power,
    "integer_pow": lambda a, *, y: a**y,
    "clamp": lambda low, a, high: np.minimum(np.maximum(a, low), high),
    "round": _round,
    "polygamma": TakesData(_polygamma),
    "select_n": _select_n,
    "broadcast_in_dim": TakesMasks(_broadcast_in_dim),
    "reshape": TakesMasks(_reshape),
    "slice": TakesMasks(_slice),
    "squeeze": TakesMasks(lambda a, *, dimensions: moved(a, partial(np.squeeze, axis=dimensions))),
    "transpose": TakesMasks(lambda a, *, permutation: transposed(a, permutation)),
    "rev": TakesMasks(lambda a, *, dimensions: moved(a, partial(np.flip, axis=dimensions))),
    "reduce_sum": _reduction(np.sum),
    "reduce_prod": _reduction(np.prod),
    "reduce_max": _reduction(np.max),
    "reduce_min": _reduction(np.min),
    "reduce_and": TakesMasks(_reduction(np.all)),
    "reduce_or": TakesMasks(_reduction(np.any)),
    "argmax": lambda a, *, axes: np.argmax(a, *axes),
    "argmin": lambda a, *, axes: np.argmin(a, *axes),
    "cumsum": _running(np.cumsum),
    "cumprod": _running(np.cumprod),
    "cummax": _running(np.maximum.accumulate),
    "cummin": _running(np.minimum.accumulate),
    "cumlogsumexp": _running(np.logaddexp.accumulate),
    "sort": _sort,
    "top_k": lambda a, *, k, axis: arrays.top(a, k, axis),
    "reduce_window_sum": _pool(np.sum),
    "reduce_window_max": _pool(np.max),
    "reduce_window_min": _pool(np.min),
}
