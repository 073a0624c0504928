"""The largest eigenvalues of a symmetric matrix that is known by its products."""

from collections.abc import Callable
from typing import Any

import numpy as np

from core.base.arrays import Floats
from core.blocks.structures.banded import lapack

Product = Callable[[Floats], Floats]  # (vectors, size) to the same

_DENSE = 260  # the size up to which the whole matrix is quicker than Lanczos's method
_DENSE_AT_NEED = 2500
_REPEATED = 1e-8


def largest(product: Product, size: int, count: int) -> tuple[Floats, Floats]:
    """Up to `count` values, falling, and their unit vectors as rows. None if they are not found."""
    count, nothing = min(count, size), (np.empty(0), np.empty((0, size)))
    if not count:
        return nothing
    if size > max(_DENSE, 4 * count):
        from scipy.sparse.linalg import ArpackError

        try:
            return _by_lanczos(product, size, count)
        except ArpackError:
            if size > _DENSE_AT_NEED:
                return nothing
    matrix = product(np.eye(size))
    if not np.isfinite(matrix).all():
        return nothing
    values, vectors, found, _, failed = lapack().dsyevr(
        matrix, range="I", il=size - count + 1, iu=size
    )
    if failed or found != count:  # bisection can miscount inside a cluster
        values, vectors = (own[..., -count:] for own in np.linalg.eigh(matrix))
    return values[:count][::-1], vectors.T[:count][::-1]


def _by_lanczos(product: Product, size: int, count: int) -> tuple[Floats, Floats]:
    from scipy.sparse import linalg

    arpack: Any = linalg
    random = np.random.default_rng(0)
    probe = product(random.standard_normal((1, size)))
    scale = float(np.linalg.norm(product(probe)) / np.linalg.norm(probe))
    if not scale > 0:
        return np.zeros(count), np.eye(count, size)

    def beyond(known: Floats, wanted: int, tolerance: float) -> tuple[Floats, Floats]:
        # The shift lets values near 0 converge, since the test of convergence is relative.
        def shifted(vector: Floats) -> Floats:
            found = product(vector.reshape(1, size))[0] / scale + 1e-3 * vector.ravel()
            return np.asarray(found - (known @ found) @ known)

        operator = arpack.LinearOperator((size, size), shifted, dtype=float)
        start = random.standard_normal(size)
        values, vectors = arpack.eigsh(
            operator,
            wanted,
            which="LA",
            v0=start - (known @ start) @ known,
            ncv=min(size, max(2 * wanted + 1, 24)),
            tol=tolerance,
            maxiter=500,
        )
        return (values - 1e-3) * scale, vectors.T

    values, vectors = beyond(np.empty((0, size)), count, 1e-10)
    # One start can miss the twin of a repeated value, so look among what is left.
    for _ in range(count if count > 1 else 0):
        last = np.sort(values)[-count]
        value, vector = beyond(vectors, 1, 1e-10)
        if value[0] <= last + _REPEATED * abs(last):
            break
        values, vectors = np.append(values, value), np.vstack([vectors, vector])
    order = np.argsort(-values)[:count]
    return values[order], vectors[order]


def sharing(values: Floats) -> Floats:
    """A matrix that averages over each set of repeated values.

    Their vectors are any of a subspace, and only the mean of their slopes does not depend on which.
    It is each one's slope for a change that keeps them equal, and lies between them for any other.
    """
    alike = np.abs(values[:, None] - values) <= _REPEATED * np.abs(values[:, None])
    return np.asarray(alike / alike.sum(axis=1, keepdims=True))
