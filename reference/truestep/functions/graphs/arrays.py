"""Picking, placing and gathering up the entries of arrays, for the rules of both frameworks."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from truestep.arithmetics.backend import Mask, Move, Shape
from truestep.functions.graphs.graph import leaves, mapped
from truestep.functions.numpy.followed import Followed, FollowedMask, lift
from truestep.numbers.scalar_types import Vector


def moved(a: Any, move: Move) -> Any:
    """For reals, masks and plain arrays alike. No rule changes an array, so views need no care."""
    if isinstance(a, Followed):
        return Followed(a.call, a.call.backend.rearrange(a.data, move))
    if isinstance(a, FollowedMask):
        return FollowedMask(a.call, Mask(*(np.asarray(move(part)) for part in a.mask)))
    return np.asarray(move(a))


def reshaped(a: Any, shape: Sequence[int]) -> Any:
    return a if a.shape == tuple(shape) else moved(a, lambda entries: entries.reshape(shape))


def transposed(a: Any, order: Sequence[int]) -> Any:
    return a if list(order) == sorted(order) else moved(a, lambda entries: entries.transpose(order))


def broadcast(a: Any, shape: Shape) -> Any:
    return a if a.shape == shape else moved(a, lambda entries: np.broadcast_to(entries, shape))


def picked(parts: Sequence[Any], places: Vector) -> Any:
    """The entries at `places`, counting through all the parts in turn."""
    followed = [part for part in parts if isinstance(part, Followed)]
    if not followed:
        return np.concatenate([np.ravel(part) for part in parts])[places]
    call = followed[0].call
    joined = Followed(call, call.backend.join([lift(call, part).data for part in parts]))
    return moved(joined, lambda entries: entries[places])


def labels(shape: Shape, first: int = 1) -> Vector:
    return np.arange(first, first + np.prod(shape, dtype=int), dtype=np.float64).reshape(shape)


def by_labels(native: Callable[..., Any], args: Any, options: Any, fill: float = 0.0) -> Any:
    """An operation that only moves entries. The framework moves their numbers, and we do likewise.

    The number 0 stands for `fill`.
    """
    parts: list[Any] = [np.array(fill)]

    def labelled(leaf: Any) -> Any:
        if not isinstance(leaf, Followed):
            return np.asarray(leaf) if isinstance(leaf, FollowedMask) else leaf
        parts.append(leaf)
        return labels(leaf.shape, sum(part.size for part in parts[:-1]))

    args, options = mapped(labelled, [args, options])
    return [picked(parts, places.astype(np.intp)) for places in leaves(native(*args, **options))]


def reduced_groups(a: Any, places: Vector, reduce: Callable[..., Any]) -> Any:
    """reduce(entries of a at the places of each last axis), where a place of −1 holds nothing."""
    rows = places.reshape(-1, places.shape[-1])
    counts = (rows >= 0).sum(1)
    return _by_count(a, rows[rows >= 0], counts, reduce).reshape(places.shape[:-1])


def scattered(
    a: Any, targets: Vector, updates: Any, reduce: Callable[..., Any], include_self: bool = True
) -> Any:
    """Each entry of a, reduced with the updates whose target is its label. Label 0 drops one."""
    owners = np.concatenate([np.arange(a.size), targets.astype(np.intp).ravel() - 1])
    if not include_self:
        owners[: a.size][np.isin(owners[: a.size], owners[a.size :])] = -1
    order = np.argsort(owners, kind="stable")[np.count_nonzero(owners < 0) :]
    entries = picked([a, broadcast(updates, targets.shape)], order)
    counts = np.bincount(owners[order], minlength=a.size)
    return _by_count(entries, np.arange(order.size), counts, reduce).reshape(a.shape)


def _by_count(a: Any, places: Vector, counts: Vector, reduce: Callable[..., Any]) -> Any:
    """Runs of places, `counts` long. Those of one length are reduced together."""
    starts = np.cumsum(counts) - counts
    parts = [
        reduce(picked([a], places[starts[counts == count, None] + np.arange(count)]), axis=1)
        for count in np.unique(counts)
    ]
    return picked(parts, np.argsort(np.argsort(counts, kind="stable")))


def top(a: Any, count: int, axis: int, largest: bool = True) -> list[Callable[[], Any]]:
    """The largest or smallest entries in order, and their places. Only the places jump at a tie."""
    sign, first = -1 if largest else 1, (*[slice(None)] * (axis % a.ndim), slice(count))
    return [
        lambda: sign * np.sort(sign * a, axis)[first],
        lambda: np.asarray(np.argsort(sign * a, axis, kind="stable"))[first],
    ]
