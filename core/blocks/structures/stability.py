"""Whether a structure can move without deforming. Sizes play no part, however much they differ."""

from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats, Indices
from core.blocks.structures.banded import factorise, lapack, solve
from core.blocks.structures.geometry import Geometry

# A movement that deforms the members by less than this part of itself is a mechanism: its
# stiffness, which goes with the square, would be lost in rounding.
_SLACK = 1e-7
_FREE_SPIN = 1e-12  # likewise, as a stiffness
_SLENDER = 3e-3  # below this, rounding may matter in a solution


class Spins(NamedTuple):
    """Ways in which nodes can turn while none moves and nothing deforms, as at a hinge.

    They are harmless unless a moment drives them, so each is stopped at one freedom.
    """

    places: Indices  # the freedoms that take part
    shapes: Floats  # (spins, places)
    stopped: Indices  # (spins,)


class Stability:
    """For each design of a geometry: its `spins`, and whether it is `stable` but for them."""

    def __init__(self, geometry: Geometry) -> None:
        self._geometry, numbering = geometry, geometry.numbering
        own, dimension = geometry.compatibility, geometry.topology.dimension
        # A node's directions share one scale, or two bars nearly in line would look sound.
        squares = numbering.at_nodes((own * own).sum(axis=2)).reshape(
            len(own), *numbering.held.shape
        )
        squares[..., :dimension] = squares[..., :dimension].sum(axis=-1, keepdims=True)
        squares[..., dimension:] = squares[..., dimension:].sum(axis=-1, keepdims=True)
        self._scales = np.where(squares > 0, squares, 1.0).reshape(len(own), -1)
        self.spins: dict[int, Spins] = self._spins() if geometry.topology.frame else {}

        start = np.random.default_rng(0).standard_normal(numbering.count)
        moves, factorised = self._softest(start, shift=0.0)
        strain = (geometry.deformations(moves[:, None]) ** 2).sum(axis=(1, 2, 3))
        for design, spins in self.spins.items():
            strain[design] += (self._scales[design] * moves[design] ** 2)[spins.stopped].sum()
        self.stable = factorised & ((strain > _SLACK**2) | (numbering.count == 0))
        self.slender = bool((self.stable & (strain < _SLENDER**2)).any())

    def mechanism(self) -> Floats:
        """How the first design moves, as (nodes, freedoms)."""
        numbering = self._geometry.numbering
        moves = self._softest(np.random.default_rng(0).standard_normal(numbering.count), 1e-12)[0]
        # Of several mechanisms, take the one nearest to a push along an axis.
        sliding = (
            np.abs(moves[0].reshape(numbering.held.shape)) * (numbering.freedoms < 3)
        ).argmax()
        moves = self._softest(1.0 * (numbering.free == sliding), 1e-12)[0]
        return moves[:1].reshape(numbering.held.shape)

    def _softest(self, start: Floats, shift: float) -> tuple[Floats, Floats]:
        """By inverse iteration, with every mode of every member as stiff as any other."""
        geometry, free = self._geometry, self._geometry.numbering.free
        bands = geometry.bands(np.ones(geometry.compatibility.shape[:3]))
        springs = np.full(self._scales.shape, shift)
        for design, spins in self.spins.items():
            springs[design, spins.stopped] = 1.0
        bands[:, :, 0] += (springs * self._scales)[:, free]
        factorised = factorise(bands, geometry.sound)
        scales = self._scales[:, None, free]
        own = start / np.sqrt(scales)
        for _ in range(3):
            own = np.ascontiguousarray(own * scales)
            solve(bands, own, factorised)
            own /= np.sqrt((own * own * scales).sum(axis=-1, keepdims=True))
        moves = np.zeros(self._scales.shape)
        moves[:, free] = own[:, 0]
        return moves, factorised

    def _spins(self) -> dict[int, Spins]:
        geometry, numbering = self._geometry, self._geometry.numbering
        own, dimension = geometry.compatibility, geometry.topology.dimension
        # A node cannot spin if the bending of its members resists every turn of it alone.
        bending = own[:, :, 1 : 2 * dimension - 1]
        bending = bending.reshape(*bending.shape[:3], 2, -1)[..., dimension:]
        turns, loose = numbering.places[:, dimension:], ~numbering.held[:, dimension:]
        blocks = np.zeros((len(own), *turns.shape, turns.shape[1]))
        at_ends = np.einsum("dmrei,dmrej->dmeij", bending, bending)
        np.add.at(blocks.swapaxes(0, 1), numbering.ends, np.moveaxis(at_ends, 0, 2))
        blocks /= self._scales[:, turns, None]
        blocks += ~loose[:, :, None] * np.eye(turns.shape[1])
        suspect = (np.linalg.det(blocks) < 1e-9) & geometry.sound[:, None]
        found = {
            design: self._spins_among(design, turns[suspect[design, :, None] & loose])
            for design in suspect.any(axis=1).nonzero()[0].tolist()
        }
        return {design: spins for design, spins in found.items() if len(spins.stopped)}

    def _spins_among(self, design: int, places: Indices) -> Spins:
        numbering, count = self._geometry.numbering, len(places)
        scales = np.sqrt(self._scales[design])
        own = self._geometry.compatibility[design] / scales[numbering.of_members][:, None]
        position = np.full(numbering.size, count)
        position[places] = np.arange(count)
        at, matrix = position[numbering.of_members], np.zeros((count + 1, count + 1))
        np.add.at(matrix, (at[:, :, None], at[:, None, :]), own.swapaxes(1, 2) @ own)
        matrix = matrix[:count, :count]
        if matrix.max(initial=0) <= _FREE_SPIN:
            return Spins(places, np.eye(count), places)
        upper, order, rank, _ = lapack().dpstrf(matrix, tol=_FREE_SPIN)
        places, shapes = places[order - 1], np.eye(count)[rank:]
        if rank < count:
            shapes[:, :rank] = -lapack().dtrtrs(upper[:rank, :rank], upper[:rank, rank:])[0].T
        return Spins(places, shapes * scales[places[rank:], None] / scales[places], places[rank:])
