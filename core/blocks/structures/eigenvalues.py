"""The largest eigenvalues of a symmetric matrix that is known by its products."""

from collections.abc import Callable
from typing import Any

import numpy as np

from core.base.arrays import Floats
from core.blocks.structures.banded import lapack

Product = Callable[[Floats], Floats]  # (vectors, size) to the same

_DENSE = 220  # the size up to which the whole matrix is quicker than Lanczos's method
_DENSE_AT_NEED = 2500
_SHIFT = 1e-3  # lets values near 0 converge, since the test of convergence is relative
_REPEATED = 1e-8
_SPARE = 3  # how many repeats of the last value are looked for


def largest(product: Product, size: int, count: int) -> tuple[Floats, Floats]:
    """Values, falling, and their unit vectors as rows. Both are empty if they cannot be found.

    There are `count` if the size allows, and then a few repeats of the last if it has any.
    """
    count, nothing = min(count, size), (np.empty(0), np.empty((0, size)))
    if not count:
        return nothing
    if size > max(_DENSE, 4 * count):
        from scipy.sparse.linalg import ArpackError

        try:
            return _leading(*_by_lanczos(product, size, count), count)
        except ArpackError:
            if size > _DENSE_AT_NEED:
                return nothing
    matrix, most = product(np.eye(size)), min(count + _SPARE, size)
    if not np.isfinite(matrix).all():
        return nothing
    values, vectors, found, _, failed = lapack().dsyevr(
        matrix, range="I", il=size - most + 1, iu=size
    )
    if failed or found != most:  # bisection can miscount inside a cluster
        values, vectors = (own[..., -most:] for own in np.linalg.eigh(matrix))
    return _leading(values[:most], vectors.T[:most], count)


def _leading(values: Floats, vectors: Floats, count: int) -> tuple[Floats, Floats]:
    order = np.argsort(-values)
    last = values[order[count - 1]]
    order = order[values[order] >= last - _REPEATED * abs(last)][: count + _SPARE]
    return values[order], vectors[order]


def _by_lanczos(product: Product, size: int, count: int) -> tuple[Floats, Floats]:
    from scipy.sparse import linalg

    arpack: Any = linalg
    random = np.random.default_rng(0)
    probe = product(random.standard_normal((1, size)))
    scale = float(np.linalg.norm(product(probe)) / np.linalg.norm(probe))
    if not scale > 0:
        return np.zeros(count), np.eye(count, size)

    def beyond(
        known: Floats, wanted: int, tolerance: float, start: Floats
    ) -> tuple[Floats, Floats]:
        def shifted(vector: Floats) -> Floats:
            found = product(vector.reshape(1, size))[0] / scale + _SHIFT * vector.ravel()
            return np.asarray(found - (known @ found) @ known)

        operator = arpack.LinearOperator((size, size), shifted, dtype=float)
        values, vectors = arpack.eigsh(
            operator,
            wanted,
            which="LA",
            v0=start - (known @ start) @ known,
            ncv=min(size, max(2 * wanted + 1, 24)),
            tol=tolerance,
            maxiter=500,
        )
        return (values - _SHIFT) * scale, vectors.T

    values, vectors = beyond(np.empty((0, size)), count, 1e-10, random.standard_normal(size))
    # One start can miss the twin of a repeated value, so look among what is left, at first roughly.
    for _ in range(count + _SPARE):
        last = np.sort(values)[-count]
        value, vector = beyond(vectors, 1, 1e-3, random.standard_normal(size))
        if value[0] < last - 3e-3 * (abs(last) + _SHIFT * scale):
            break
        value, vector = beyond(vectors, 1, 1e-10, vector[0])
        values, vectors = np.append(values, value), np.vstack([vectors, vector])
        full = len(_leading(values, vectors, count)[0]) == count + _SPARE
        if value[0] < last + _REPEATED * abs(last) * (1 if full else -1):
            break
    return values, vectors


def sharing(values: Floats) -> Floats:
    """A matrix that averages over each set of repeated values.

    Their vectors are any of a subspace, and only the mean of their slopes does not depend on which.
    It is each one's slope for a change that keeps them equal, and lies between them for any other.
    """
    alike = np.abs(values[:, None] - values) <= _REPEATED * np.abs(values[:, None])
    return np.asarray(alike / alike.sum(axis=1, keepdims=True))
