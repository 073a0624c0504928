"""How the members deform when the nodes move, which depends on no size and no material.

A member deforms in natural modes that do no work on each other (Argyris): it stretches, bends in
two ways in each plane, and twists. So the stiffness matrix is B' diag(k) B, with the geometry in B
and the sections in k. Every mode is measured as a length: an angle is multiplied by the member's.
"""

from functools import cached_property
from typing import Any

import numpy as np

from core.base.arrays import Floats
from core.blocks.structures.banded import Array, Numbering, sparse, times

_VERTICAL = 1e-6  # the sine below which a member's lean is taken for rounding
_SHORTEST = 1e-12  # of the largest coordinate

# By which ends are pinned: neither, the first, the second, both. A row is a bending mode.
# Its slopes at the two ends, from the chord:
END_SLOPES = np.array(
    [[[1, 1], [1, -1]], [[-0.5, 1], [1, 0]], [[1, -0.5], [0, 1]], [[1, 1], [1, -1]]]
)
# How much of it follows from the slopes of the two nodes. A pin leaves a mode to itself.
FROM_SLOPES = np.array(
    [[[0.5, 0.5], [0.5, -0.5]], [[0, 1], [0, 0]], [[1, 0], [0, 0]], [[0, 0], [0, 0]]]
)
# Its stiffness, in EI/L^3.
BENDING = np.einsum("kmi,ij,kmj->km", END_SLOPES, [[4, 2], [2, 4]], END_SLOPES)

# The directions across a member, as rows of its axes, and what resists bending along each.
ACROSS = ((2, "I_y", "W_y"), (1, "I_z", "W_z"))


class Geometry:
    """Of each design, or of all alike. `sound` is false where a member has no length."""

    def __init__(self, numbering: Numbering, coordinates: Array, roll: Array) -> None:
        self.numbering, self.topology, self._roll = numbering, numbering.topology, roll
        if len(roll) > len(coordinates):
            coordinates = np.broadcast_to(coordinates, (len(roll), *coordinates.shape[1:]))
        span = coordinates[:, numbering.ends[:, 1]] - coordinates[:, numbering.ends[:, 0]]
        self.lengths: Array = np.sqrt((span * span).sum(axis=-1))
        reach = np.abs(coordinates.real).max(axis=(1, 2))
        self.long = self.lengths.real > _SHORTEST * reach[:, None]
        self.sound = self.long.all(axis=1)
        self._along = span / self.lengths[..., None]
        self.across = ACROSS[: self.topology.dimension - 1]
        self.twists = self.topology.frame and self.topology.dimension == 3
        self.shared = False  # set where it serves many designs, so that sparse matrices repay

    @cached_property
    def pins(self) -> Array:
        """Each member's row in END_SLOPES."""
        return np.array([first + 2 * second for first, second in self.topology.pinned], np.intp)

    @cached_property
    def axes(self) -> Array:
        """(designs, members, 3, 3), whose rows are x, y and z."""
        x, unit = self._along, np.eye(3)
        if self.topology.dimension == 2:
            y = np.where(x[..., :1].real > _VERTICAL, -1.0, 1.0) * unit[2]
            return np.stack([x, y, np.cross(x, y)], axis=-2)
        y, level = np.cross(unit[self.topology.up], x), 3 - self.topology.up
        vertical = (y.real**2).sum(axis=-1, keepdims=True) < _VERTICAL**2
        y = np.where(vertical, unit[level] - x * x[..., level, None], y)
        y = y / np.sqrt((y * y).sum(axis=-1, keepdims=True))
        z, cos, sin = np.cross(x, y), np.cos(self._roll)[..., None], np.sin(self._roll)[..., None]
        return np.stack([x, cos * y + sin * z, cos * z - sin * y], axis=-2)

    def _at_ends(self, direction: Array, *, turning: bool = False) -> Array:
        """(designs, members, 2, freedoms of both ends): each end's movement along a direction."""
        nothing = np.zeros_like(direction)
        six = [nothing, direction * self.lengths[..., None]] if turning else [direction, nothing]
        own = np.concatenate(six, axis=-1)[..., self.numbering.freedoms]
        both: Array = np.eye(2)[:, :, None] * own[..., None, None, :]
        return both.reshape(*own.shape[:2], 2, -1)

    @cached_property
    def end_values(self) -> Array:
        """(designs, members, fields, 2, freedoms of both ends).

        The fields are the movement along the member, that in each direction `across`, and twist.
        """
        fields = [self._at_ends(self.axes[:, :, row]) for row in (0, *(a[0] for a in self.across))]
        if self.twists:
            fields.append(self._at_ends(self._along, turning=True))
        return np.stack(np.broadcast_arrays(*fields), axis=2)

    @cached_property
    def compatibility(self) -> Array:
        """B: (designs, members, modes, freedoms of both ends)."""
        if not self.topology.frame:
            along = self._along[:, :, None, : self.topology.dimension]
            return np.concatenate([-along, along], axis=-1)
        change = np.diff(self.end_values, axis=3)
        rows = [change[:, :, 0]]
        for field, (row, *_) in enumerate(self.across, start=1):
            about = -self.axes[:, :, 1] if row == 2 else self.axes[:, :, 2]
            slopes = self._at_ends(about, turning=True) - change[:, :, field]
            rows.append(FROM_SLOPES[self.pins] @ slopes)
        if self.twists:
            rows.append(change[:, :, 3])
        return np.concatenate(rows, axis=2)

    @cached_property
    def _matrices(self) -> tuple[Any, Any, Any]:
        """B, its transpose, and the band of the stiffness matrix as a linear function of k."""
        own, numbering = self.compatibility[0], self.numbering
        modes = np.arange(own[..., 0].size).reshape(*own.shape[:2], 1)
        whole = sparse(own, modes, numbering.of_members[:, None], (modes.size, numbering.size))
        band = sparse(
            own[..., None] * own[..., None, :],
            numbering.in_band[:, None],
            modes[..., None],
            (numbering.count * numbering.width, modes.size),
        )
        return whole, whole.T.tocsr(), band

    def deformations(self, moves: Array) -> Array:
        """(designs, cases, size) to (designs, cases, members, modes)."""
        if self.shared:
            found = times(self._matrices[0], moves)
            return found.reshape(*moves.shape[:2], *self.compatibility.shape[1:3])
        at_ends = moves[..., self.numbering.of_members]
        return np.asarray(np.einsum("...mrf,...cmf->...cmr", self.compatibility, at_ends))

    def at_nodes(self, forces: Array) -> Array:
        """The loads (designs, cases, size) that forces (designs, cases, members, modes) balance."""
        if self.shared:
            return times(self._matrices[1], forces.reshape(*forces.shape[:2], -1))
        at_ends = np.einsum("...mrf,...cmr->...cmf", self.compatibility, forces)
        return self.numbering.at_nodes(at_ends)

    def bands(self, stiffness: Floats) -> Floats:
        """(designs, members, modes) to the stiffness matrices, as (designs, count, width)."""
        numbering, own = self.numbering, self.compatibility
        if self.shared:
            found = times(self._matrices[2], stiffness.reshape(len(stiffness), -1))
        else:
            found = numbering.assembled(own.swapaxes(2, 3) @ (stiffness[..., None] * own))
        return np.ascontiguousarray(found).reshape(len(found), numbering.count, numbering.width)
