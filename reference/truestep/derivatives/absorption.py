"""Entries that a zero or a NaN in the data holds still, whatever x is.

√(xt) has no slope by the chain rule where t = 0, yet it is constant there. Looking for such
entries slows every operation, so it is done only after the chain rule has failed.
"""

from collections.abc import Sequence

import numpy as np

from truestep.arithmetics.backend import Data, Flags, Mask, Shape, V
from truestep.derivatives.forward import Dual, Forward
from truestep.derivatives.motion import MOVING, STILL, least_tame, of_product
from truestep.derivatives.one_sided import AtPoint, Beside


class Absorbing(Forward[V]):
    def add(self, a: Dual[V], b: Dual[V]) -> Dual[V]:
        return self._with_nans(super().add(a, b), a, b)

    def subtract(self, a: Dual[V], b: Dual[V]) -> Dual[V]:
        return self._with_nans(super().subtract(a, b), a, b)

    def multiply(self, a: Dual[V], b: Dual[V]) -> Dual[V]:
        vanishes = self._is_zero(a) & self._is_steady(b) | self._is_zero(b) & self._is_steady(a)
        return self._with_nans(self._held(super().multiply(a, b), vanishes, 0), a, b)

    def divide(self, a: Dual[V], b: Dual[V]) -> Dual[V]:
        sign = self.base.compare(b.value, self.base.number(0))
        vanishes = self._is_zero(a) & self._is_steady(b) & (sign.less | sign.greater)
        return self._with_nans(self._held(super().divide(a, b), vanishes, 0), a, b)

    def natural_power(self, a: Dual[V], exponent: int) -> Dual[V]:
        return self._with_nans(super().natural_power(a, exponent), a)

    def power(self, a: Dual[V], b: Dual[V]) -> Dual[V]:
        is_positive = self.base.compare(b.value, self.base.number(0)).greater
        vanishes = self._is_zero(a) & self._is_steady(b) & is_positive
        return self._held(super().power(a, b), vanishes, 0)

    def matrix_product(self, a: Dual[V], b: Dual[V]) -> Dual[V] | None:
        result = super().matrix_product(a, b)
        if result is None:
            return None
        result = self._with_zero_lines(result, ~self._is_zero(a), self.shape(a), b, True)
        return self._with_zero_lines(result, ~self._is_zero(b), self.shape(b), a, False)

    def data_products(
        self, data: Data, parts: Sequence[Dual[V]], data_first: bool
    ) -> list[Dual[V]] | None:
        results = super().data_products(data, parts, data_first)
        if results is None:
            return None
        is_used = data != 0 if isinstance(data, np.ndarray) else np.diff(data.indptr)[:, None] > 0
        return [
            self._with_zero_lines(result, is_used, data.shape, part, data_first)
            for result, part in zip(results, parts, strict=True)
        ]

    def _with_zero_lines(
        self, product: Dual[V], is_used: Flags, shape: Shape, other: Dual[V], comes_first: bool
    ) -> Dual[V]:
        """Of a matrix product, one factor of which may have whole rows or columns of zeros."""
        if is_used.all() or not self._is_steady(other).all():
            return product
        shapes = shape, self.shape(other)
        motion = of_product(self.shape(product), is_used * MOVING, STILL, *shapes, comes_first)
        return self._held(product, np.asarray(motion == STILL), 0)

    def _is_zero(self, a: Dual[V]) -> Flags:
        flags: Flags = self.base.compare(a.value, self.base.number(0)).equal & (a.motion == STILL)
        return flags

    def _is_steady(self, a: Dual[V]) -> Flags:
        """Finite and continuous, so that its size and sign nearby are much as they are here."""
        return self.base.matches(a.value, np.isfinite).holds & ~self._may_jump(a)

    def _with_nans(self, result: Dual[V], *operands: Dual[V]) -> Dual[V]:
        for a in operands:
            is_missing = self.base.matches(a.value, np.isnan).holds & (a.motion == STILL)
            result = self._held(result, is_missing, np.nan)
        return result

    def _held(self, result: Dual[V], where: Flags, number: float) -> Dual[V]:
        if not where.any():
            return result
        base, shape = self.base, self.shape(result)
        mask = Mask.certain(np.broadcast_to(where, shape))
        value = base.select(mask, base.number(number), result.value)
        if result.slope is None:
            return Dual(value)
        motion = least_tame(shape, np.where(mask.holds, STILL, result.motion))
        return Dual(value, base.select(mask, base.number(0), result.slope), motion)


class AbsorbingAtPoint(Absorbing[V], AtPoint[V]):
    pass


class AbsorbingBeside(Absorbing[V], Beside[V]):
    pass
