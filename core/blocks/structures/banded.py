"""The equations of a structure: numbered to give a narrow band, and solved by Cholesky's method."""

from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import Floats, Indices
from core.base.blas import single_threaded
from core.problem.topology import Topology

# Real, or complex while a derivative is taken. Its first axis is the designs, or 1 for all alike.
Array = NDArray[Any]


@cache
def lapack() -> Any:
    from scipy.linalg import lapack

    return lapack


def one_thread(size: int) -> AbstractContextManager[Any]:
    return nullcontext() if size <= 64 else single_threaded()


def sparse(values: Array, rows: Array, columns: Array, shape: tuple[int, int]) -> Any:
    """A matrix from entries that broadcast. Repeats add up, and a negative row is left out."""
    from scipy.sparse import csr_array

    values, rows, columns = np.broadcast_arrays(values, rows, columns)
    kept = (rows >= 0) & (values != 0)
    return csr_array((values[kept], (rows[kept], columns[kept])), shape=shape)


def times(matrix: Any, vectors: Array) -> Array:
    """A sparse matrix times each vector along the last axis."""
    if vectors.size == vectors.shape[-1]:
        return np.asarray(matrix @ vectors.ravel()).reshape(*vectors.shape[:-1], -1)
    product: Array = matrix @ vectors.reshape(-1, vectors.shape[-1]).T
    return product.T.reshape(*vectors.shape[:-1], len(product))


class Numbering:
    """A vector has every freedom of every node in turn. Only the `free` ones have an equation."""

    def __init__(self, topology: Topology) -> None:
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        self.topology, nodes = topology, len(topology.nodes)
        self.ends = np.array(topology.ends, dtype=np.intp).reshape(-1, 2)
        self.freedoms = np.array(topology.freedoms)
        self.size = nodes * len(self.freedoms)
        self.places = np.arange(self.size).reshape(nodes, -1)
        self.of_members = self.places[self.ends].reshape(len(self.ends), -1)
        self.supported = np.array([support.node for support in topology.supports], dtype=np.intp)
        self.held = np.zeros(self.places.shape, dtype=bool)
        for node, held in topology.supports:
            self.held[node] |= np.isin(self.freedoms, held)

        links = sparse(np.ones(1), self.ends, self.ends[:, ::-1], (nodes, nodes))
        orders = np.arange(nodes), reverse_cuthill_mckee(links, symmetric_mode=True)
        self.free = min((self.places[own][~self.held[own]] for own in orders), key=self._width)
        self.count, self.width = len(self.free), self._width(self.free)

        own = self._equations(self.free)
        row, column = own[:, :, None], own[:, None, :]
        # Where each entry of a member's matrix goes in the lower band, or -1.
        self.in_band = np.where(
            (row >= column) & (column >= 0), column * self.width + row - column, -1
        )
        self._to_band = _adding(self.in_band, self.count * self.width)
        self._to_nodes = _adding(self.of_members, self.size)

    def _equations(self, free: Indices) -> Indices:
        equation = np.full(self.size, -1)
        equation[free] = np.arange(len(free))
        return equation[self.of_members]

    def _width(self, free: Indices) -> int:
        own = self._equations(free)
        lowest = np.where(own < 0, self.size, own).min(axis=1)
        return int((own.max(axis=1) - lowest).max(initial=0)) + 1

    def at_nodes(self, at_ends: Array) -> Array:
        """(..., members, freedoms of both ends), added up to (..., size)."""
        return times(self._to_nodes, at_ends.reshape(*at_ends.shape[:-2], -1))

    def assembled(self, matrices: Floats) -> Floats:
        """The members' matrices of each design, added up to (designs, count * width)."""
        return times(self._to_band, matrices.reshape(len(matrices), -1))


def _adding(targets: Indices, size: int) -> Any:
    return sparse(np.ones(1), targets.ravel(), np.arange(targets.size), (size, targets.size))


def factorise(bands: Floats, wanted: Array) -> Array:
    """Turn the wanted (designs, count, width) bands into their factors L. Says which now are."""
    done, routine = wanted.copy(), lapack().dpbtrf
    if bands.size:
        for design in wanted.nonzero()[0].tolist():
            if routine(bands[design].T, lower=1, overwrite_ab=1)[1]:
                done[design] = False
    return done


def solve(factors: Floats, sides: Floats, wanted: Array) -> None:
    """Turn the wanted (designs, sides, count) into their solutions. They must be contiguous."""
    routine = lapack().dpbtrs
    if sides.size:
        for design in wanted.nonzero()[0].tolist():
            routine(factors[design].T, sides[design].T, lower=1, overwrite_b=1)


def half_solved(factor: Floats, sides: Floats, *, transposed: bool) -> Floats:
    """(sides, count), each times the inverse of one design's L, or of its transpose."""
    if not sides.size:
        return sides
    found = lapack().dtbtrs(factor.T, sides.T, uplo="L", trans="T" if transposed else "N")[0]
    return np.asarray(found.T)
