"""One rule for each aten operation, taking the arguments of its schema.

An operation that has no rule here is followed through torch's own decomposition of it.
"""

from functools import cache, partial
from typing import Any

import numpy as np

from truestep.functions import special
from truestep.functions.graphs import arrays
from truestep.functions.graphs.entrywise import ENTRYWISE, polygamma
from truestep.functions.graphs.operation import Rule, TakesMasks, cast
from truestep.functions.numpy.followed import Followed, FollowedMask, lift
from truestep.functions.torch.layers import LAYERS
from truestep.functions.torch.matrices import MATRICES
from truestep.functions.torch.placing import MOVES, PLACING, native
from truestep.functions.torch.sliding import SLIDING

_PLACEMENT = {"dtype", "layout", "device", "pin_memory", "memory_format", "non_blocking"}


@cache
def name_of(op: Any) -> str:
    """The same for an operation and its form in place."""
    name: str = op._schema.name.removeprefix("aten::").removeprefix("special_")
    return name if name.endswith("__") else name.removesuffix("_")


def rule_of(op: Any) -> Rule | None:
    if name_of(op) in MOVES:
        return lambda *args, **options: arrays.by_labels(partial(native, op), args, options)
    return RULES.get(name_of(op))


def used_arguments(op: Any, args: Any, options: Any) -> tuple[Any, dict[str, Any]]:
    """Without those whose values do not matter to the result."""
    name = name_of(op)
    unused = _PLACEMENT | {each.name for each in op._schema.arguments if each.is_out}
    if name in ("copy", "fill"):
        args = args[1:2]
    elif name == "log_sigmoid_backward":
        args = args[:2]
    elif name == "zero":
        args = (0,)
    elif name == "native_batch_norm" and args[5]:
        args = (*args[:3], None, None, *args[5:])
    return args, {key: value for key, value in options.items() if key not in unused}


def _lifted(a: Any, b: Any) -> tuple[Followed, Followed]:
    """One of them may be a Python number."""
    call = (a if isinstance(a, Followed | FollowedMask) else b).call
    return lift(call, a), lift(call, b)


def _add(a: Any, b: Any, alpha: Any = 1) -> Any:
    a, b = _lifted(a, b)
    return a + b if alpha == 1 else a - b if alpha == -1 else a + alpha * b


def _divide(a: Any, b: Any, rounding_mode: str | None = None) -> Any:
    return a / b if rounding_mode is None else getattr(np, rounding_mode)(a / b)


def _clamp(a: Any, min: Any = None, max: Any = None) -> Any:
    return np.clip(a, min, max)


def _round(a: Any, decimals: int = 0) -> Any:
    scale = lift(a.call, 10) ** decimals
    return np.rint(a * scale) / scale


def _axes(a: Any, dim: Any) -> tuple[int, ...] | None:
    """To torch, no axes means all of them, and a single number has an axis 0."""
    axes = (dim,) if isinstance(dim, int) else tuple(dim or ())
    return axes if axes and a.ndim else None


def _reduction(reduce: Rule) -> Rule:
    def rule(a: Any, dim: Any = None, keepdim: bool = False) -> Any:
        a = lift(a.call, a) if isinstance(a, FollowedMask) and reduce not in _TESTS else a
        return reduce(a, _axes(a, dim), keepdims=keepdim)

    return rule


_TESTS = (np.all, np.any)


def _place_of(find: Rule) -> Rule:
    return lambda a, dim=None, keepdim=False: find(a, dim if a.ndim else None, keepdims=keepdim)


def _extreme(reduce: Rule, find: Rule) -> Rule:
    return lambda *args: [partial(_reduction(reduce), *args), partial(_place_of(find), *args)]


def _variance(a: Any, dim: Any = None, correction: Any = None, keepdim: bool = False) -> Any:
    axes = _axes(a, dim)
    squares = np.sum((a - np.mean(a, axes, keepdims=True)) ** 2, axes, keepdims=keepdim)
    count = lift(a.call, a.size // squares.size) - (1 if correction is None else correction)
    return squares / np.maximum(count, 0)


def _norm(a: Any, ord: float = 2, dim: Any = None, keepdim: bool = False) -> Any:
    axes = _axes(a, dim)
    kept = [
        1 if axes is None or i in axes or i - a.ndim in axes else n for i, n in enumerate(a.shape)
    ]
    last = np.moveaxis(a, axes, range(-len(axes), 0)) if axes else a
    rows = last.reshape(*last.shape[: a.ndim - len(axes) if axes else 0], -1)
    norms = np.linalg.norm(rows, ord, axis=rows.ndim - 1)
    return norms.reshape(kept) if keepdim else norms


def _distances(a: Any, b: Any, p: float = 2, compute_mode: Any = None) -> Any:
    gaps = a[..., :, None, :] - b[..., None, :, :]
    if a is not b:
        return _norm(gaps, p, -1)
    is_own = np.eye(a.shape[-2], dtype=bool)  # exactly zero, as an enclosure of a − a is not
    return np.where(is_own, 0, _norm(np.where(is_own[..., None], 1, gaps), p, -1))


def _pair_distances(a: Any, p: float = 2) -> Any:
    rows, columns = np.triu_indices(len(a), 1)
    return _norm(a[rows] - a[columns], p, -1)


def _running(accumulate: Rule) -> Rule:
    return lambda a, dim: accumulate(lift(a.call, a), dim) if a.ndim else a


def _sort(a: Any, dim: int = -1, descending: bool = False, stable: Any = None) -> Any:
    return arrays.top(a, a.shape[dim], dim, descending)


def _kth(a: Any, k: int, dim: int = -1, keepdim: bool = False) -> Any:
    def kth(part: Rule) -> Any:
        return np.take(part(), [k - 1] if keepdim else k - 1, dim)

    return [partial(kth, part) for part in arrays.top(a, k, dim, largest=False)]


def _median(a: Any, dim: int | None = None, keepdim: bool = False) -> Any:
    a, dim = (a.reshape(-1), 0) if dim is None else (a, dim)
    return _kth(a, (a.shape[dim] + 1) // 2, dim, keepdim)


RULES: dict[str, Rule] = {
    **ENTRYWISE,
    **LAYERS,
    **SLIDING,
    **MATRICES,
    **PLACING,
    **dict.fromkeys(["_to_copy", "clone", "copy", "fill", "zero", "lift_fresh_copy"], cast),
    "add": _add,
    "sub": lambda a, b, alpha=1: _add(a, b, -alpha),
    "rsub": lambda a, b, alpha=1: _add(b, a, -alpha),
    "div": _divide,
    "floor_divide": partial(_divide, rounding_mode="floor"),
    "remainder": np.remainder,
    "fmod": np.fmod,
    "pow": np.power,
    "sgn": np.sign,
    "round": _round,
    "clamp": _clamp,
    "clamp_min": np.maximum,
    "clamp_max": np.minimum,
    "lerp": lambda a, b, weight: a + weight * (b - a),
    "where": np.where,
    "masked_fill": lambda a, mask, value: np.where(mask, value, a),
    "polygamma": polygamma,
    "log_ndtr": special.log_ndtr,
    "ndtri": special.ndtri,
    "xlogy": lambda a, b: special.xlogy(*_lifted(a, b)),
    "xlog1py": lambda a, b: special.xlog1py(*_lifted(a, b)),
    "sum": _reduction(np.sum),
    "mean": _reduction(np.mean),
    "prod": _reduction(np.prod),
    "amax": _reduction(np.max),
    "amin": _reduction(np.min),
    "logsumexp": _reduction(special.logsumexp),
    **dict.fromkeys(["all", "_is_all_true"], TakesMasks(_reduction(np.all))),
    **dict.fromkeys(["any", "_is_any_true"], TakesMasks(_reduction(np.any))),
    "max": _extreme(np.max, np.argmax),
    "min": _extreme(np.min, np.argmin),
    "argmax": _place_of(np.argmax),
    "argmin": _place_of(np.argmin),
    "var": _variance,
    "std": lambda *args, **options: np.sqrt(_variance(*args, **options)),
    "linalg_vector_norm": _norm,
    "_cdist_forward": _distances,
    "_euclidean_dist": _distances,
    "_pdist_forward": _pair_distances,
    "cumsum": _running(np.cumsum),
    "cumprod": _running(np.cumprod),
    "cummax": _running(np.maximum.accumulate),
    "cummin": _running(np.minimum.accumulate),
    "logcumsumexp": _running(np.logaddexp.accumulate),
    "sort": _sort,
    "topk": lambda a, k, dim=-1, largest=True, sorted=True: arrays.top(a, k, dim, largest),
    "kthvalue": _kth,
    "median": _median,
}
