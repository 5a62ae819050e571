"""A constant sparse matrix times a vector or matrix, in any arithmetic."""

import numpy as np

from truestep.arithmetics.backend import Backend, Data, V
from truestep.numbers.scalar_types import Vector


def sparse_product(backend: Backend[V], matrix: Data, b: V) -> V:
    """matrix @ b, for a SciPy CSR matrix of float64. Entries that it lacks take no part."""
    fast = backend.data_products(matrix, [b], data_first=True)
    if fast is not None:
        return fast[0]
    rest = backend.shape(b)[1:]
    columns, lengths = matrix.indices.copy(), np.diff(matrix.indptr)
    weights = backend.constant(matrix.data.reshape(-1, *(1 for _ in rest)))
    terms = backend.multiply(weights, _rows(backend, b, columns))
    # Rows of one length are summed together.
    order = np.argsort(lengths, kind="stable")
    sums = [backend.constant(np.zeros((np.count_nonzero(lengths == 0), *rest)))]
    for length in np.unique(lengths[lengths > 0]):
        places = matrix.indptr[:-1][lengths == length, None] + np.arange(length)
        sums.append(backend.total(_rows(backend, terms, places), 1))
    shape, back = (len(lengths), *rest), np.argsort(order)
    return backend.rearrange(backend.join(sums), lambda flat: flat.reshape(shape)[back])


def _rows(backend: Backend[V], a: V, places: Vector) -> V:
    return backend.rearrange(a, lambda entries: entries[places])
