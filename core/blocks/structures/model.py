"""A structure's stiffness and loads at some designs, and the movements that balance them."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from core.base.arrays import Floats, Indices
from core.blocks.structures.banded import Array, Numbering, factorise, solve
from core.blocks.structures.geometry import BENDING, END_SLOPES, Geometry
from core.blocks.structures.inputs import Inputs
from core.blocks.structures.stability import Stability
from core.problem.topology import Topology

GRAVITY = 9.80665

# Slopes are taken by a complex step, which is exact to rounding since nothing is subtracted.
STEP = 1e-40

_LOST = 1e-13  # a pivot this much smaller than its diagonal entry is mostly rounding
_DOUBTFUL = 1e-5  # and one this much smaller calls for a check
_REFINABLE = 0.03  # the largest relative error of a solution that refinement is trusted to mend
_CHUNK = 1_000_000  # numbers in the largest array that designs analysed together may need


class Model:
    """What all designs of a structure have in common."""

    def __init__(self, topology: Topology, inputs: Inputs) -> None:
        self.topology, self.numbering = topology, Numbering(topology)
        self._constant = {
            own: topology.part(inputs.constants[None], own) for own in topology.shapes
        }
        self._moving: dict[str, tuple[Indices, Indices]] = {}
        order = np.argsort(inputs.places)
        for name, own in topology.slices.items():
            inside = order[(inputs.places[order] >= own.start) & (inputs.places[order] < own.stop)]
            if len(inside):
                self._moving[name] = inputs.places[inside] - own.start, inputs.sources[inside]
        self.weighs = self._has("self_weight")
        self.spread = self.weighs or self._has("member_loads")
        self.positive = _needed_properties(topology)
        given = inputs.constants.copy()
        given[inputs.places] = 1
        self._stiff = all((topology.part(given, name) > 0).all() for name in self.positive)
        sizes = [self._moving[name][1] for name in self.positive if name in self._moving]
        self._sizes = np.unique(np.concatenate([inputs.sources[:0], *sizes]))
        self.geometry: Geometry | None = None
        self.stability: Stability | None = None
        if not {"coordinates", "roll"} & self._moving.keys():
            self.geometry = Geometry(
                self.numbering, self._constant["coordinates"], self._constant["roll"]
            )
            self.geometry.shared = True
            self.stability = Stability(self.geometry)

    @classmethod
    def of_one_design(cls, topology: Topology, numbers: Floats) -> "Model":
        nowhere = np.empty(0, dtype=np.intp)
        return cls(topology, Inputs(np.asarray(numbers, dtype=float), nowhere, nowhere))

    def _has(self, name: str) -> bool:
        return name in self._moving or bool(self._constant[name].any())

    def parts(self, values: Array) -> dict[str, Array]:
        """Each part of the structure's numbers at (designs, inputs)."""
        parts = self._constant.copy()
        for name, (places, sources) in self._moving.items():
            if len(places) == parts[name].size:
                parts[name] = values.take(sources, axis=1).reshape(-1, *parts[name].shape[1:])
                continue
            own = parts[name].astype(values.dtype).repeat(len(values), axis=0)
            own.reshape(len(values), -1)[:, places] = values.take(sources, axis=1)
            parts[name] = own
        return parts

    def has_stiffness(self, values: Floats) -> Array:
        """At which of (designs, inputs) every member has."""
        least = values.take(self._sizes, axis=1).min(axis=1, initial=1.0 * self._stiff)
        return np.asarray(least > 0)

    def together(self, vectors: int, *, factorised: bool) -> int:
        """How many designs to take at once, if each has so many vectors of movements."""
        numbering = self.numbering
        ends = numbering.of_members
        each = ends.size * max(vectors, 1) * (6 if self.topology.frame else 1)
        if self.geometry is None:
            each = max(each, ends.size * ends.shape[1])
        return max(1, _CHUNK // max(each, numbering.count * numbering.width * factorised))


def _needed_properties(topology: Topology) -> tuple[str, ...]:
    """Those without which a member has no stiffness."""
    of_frames = ("I_y",) if topology.dimension == 2 else ("I_y", "I_z", "G", "J")
    return ("area", "E", *(of_frames if topology.frame else ()))


class Designs:
    """The stiffness and the loads at (designs, inputs)."""

    def __init__(self, model: Model, values: Array) -> None:
        self.model, self.topology, self.count = model, model.topology, len(values)
        self.parts = parts = model.parts(values)
        self.geometry = model.geometry or Geometry(
            model.numbering, parts["coordinates"], parts["roll"]
        )
        self.stiffness = self._stiffness()
        self.spread = self._spread() if model.spread else None
        self.node_loads = self._node_loads()
        self.mode_loads = self._mode_loads()

    def _stiffness(self) -> Array:
        """k: (designs, members, modes)."""
        parts, geometry = self.parts, self.geometry
        axial: Array = (parts["E"] / geometry.lengths * parts["area"])[..., None]
        if not self.topology.frame:
            return axial
        cubes, modes = geometry.lengths**3, [axial[..., 0]]
        for _, inertia, _ in geometry.across:
            own = parts["E"] * parts[inertia] / cubes
            modes += [own * factor for factor in BENDING[geometry.pins].T]
        if geometry.twists:
            modes.append(parts["G"] * parts["J"] / cubes)
        return np.stack(np.broadcast_arrays(*modes), axis=-1)

    def _weight(self, masses: Array) -> Array:
        """(designs, rows) to (designs, cases, rows, 3)."""
        down = -GRAVITY * np.eye(3)[self.topology.up]
        return np.asarray(
            (self.parts["self_weight"][..., None] * masses[:, None])[..., None] * down
        )

    def _spread(self) -> Array:
        """The whole load along each member: (designs, cases, members, 3), in global axes."""
        loads = self.parts["member_loads"]
        if self.model.weighs:
            loads = loads + self._weight(self.parts["density"] * self.parts["area"])
        return np.asarray(loads * self.geometry.lengths[:, None, :, None])

    @cached_property
    def local_spread(self) -> Array:
        """Likewise, in the member's axes."""
        if self.spread is None:
            return np.zeros((1, *self.topology.shapes["member_loads"]))
        return np.asarray(np.einsum("...mij,...cmj->...cmi", self.geometry.axes, self.spread))

    def _node_loads(self) -> Array:
        """(designs, cases, size), with half of each member's load at each of its ends."""
        numbering = self.model.numbering
        loads = self.parts["node_loads"].take(numbering.freedoms, axis=-1)
        if self.spread is None:
            return loads.reshape(*loads.shape[:2], numbering.size)
        onto = np.eye(3, 6)[:, numbering.freedoms]
        if self.model.weighs:
            loads = loads + self._weight(self.parts["masses"]) @ onto
        halves = numbering.at_nodes(self.spread @ np.tile(onto / 2, 2))
        return np.asarray(loads.reshape(*loads.shape[:2], numbering.size) + halves)

    def _mode_loads(self) -> Array | None:
        """The work of the spread loads in each mode: (designs, cases, members, modes)."""
        if self.spread is None or not self.topology.frame:
            return None
        own, slopes = self.local_spread, END_SLOPES[self.geometry.pins]
        loads = np.zeros((*own.shape[:3], self.stiffness.shape[-1]), dtype=own.dtype)
        for plane, (row, *_) in enumerate(self.geometry.across):
            work = own[..., row, None] * (slopes[..., 0] - slopes[..., 1]) / 12
            loads[..., 1 + 2 * plane : 3 + 2 * plane] = work
        return loads

    def forces(self, moves: Array) -> Array:
        """In each mode: (designs, cases, members, modes). The first is the mean axial force."""
        forces: Array = self.stiffness[:, None] * self.geometry.deformations(moves)
        return forces if self.mode_loads is None else forces - self.mode_loads

    def unbalanced(self, forces: Array) -> Array:
        """(designs, cases, size): the reactions, where a freedom is held."""
        return np.asarray(self.geometry.at_nodes(forces) - self.node_loads)


class Solution:
    """Designs with their stiffness factorised. Only the `sound` ones mean anything."""

    def __init__(self, model: Model, values: Floats) -> None:
        self.model, self.values = model, values
        self.designs = designs = Designs(model, values)
        self.stability = model.stability or Stability(designs.geometry)
        stiffness = designs.stiffness
        if len(stiffness) < len(values):
            stiffness = stiffness.repeat(len(values), axis=0)
        self.factors = designs.geometry.bands(stiffness)
        diagonal = self.factors[:, :, 0]
        self._stop_spins(diagonal)
        entries = diagonal.copy()
        self.sound = factorise(self.factors, self.stability.stable & model.has_stiffness(values))
        pivots, self.refinements = diagonal * diagonal / entries, 0
        if self.stability.slender or np.count_nonzero(pivots < _DOUBTFUL):
            self.sound &= (pivots > _LOST).all(axis=1)
            self._measure_rounding()

    def _measure_rounding(self) -> None:
        """Give up where a trial solution is far out, and else see how often to refine one."""
        numbering = self.model.numbering
        loads = np.random.default_rng(0).standard_normal(numbering.held.shape)
        loads = (loads * (numbering.freedoms < 3)).reshape(1, 1, -1)
        moves = self._solved(loads)
        error, size = (np.abs(own).max(axis=(1, 2)) for own in (self._error(loads, moves), moves))
        self.sound &= error <= _REFINABLE * size
        worst = np.max(error / size, where=self.sound & (size > 0), initial=1e-16)
        self.refinements = int(np.log(1e-10) / np.log(worst))

    def _sharing(self, design: int) -> slice:
        """The designs that have this one of the geometry."""
        return slice(None) if self.model.geometry else slice(design, design + 1)

    def _stop_spins(self, diagonal: Floats) -> None:
        for design, spins in self.stability.spins.items():
            own = diagonal[self._sharing(design)]
            stopped = np.isin(self.model.numbering.free, spins.stopped)
            own[:, stopped] += own.max(axis=1, keepdims=True, initial=1.0)

    def driven_spins(self) -> Iterator[tuple[slice, Indices, Array]]:
        """Designs, the freedoms at which their spins are stopped, and which a moment drives.

        The last is (designs, cases, spins).
        """
        loads = self.designs.node_loads
        loads = np.broadcast_to(loads, (len(self.values), *loads.shape[1:]))
        for design, spins in self.stability.spins.items():
            moments = loads[self._sharing(design)][..., spins.places]
            noise = 1e-7 * np.abs(moments).max(axis=-1, keepdims=True)
            yield self._sharing(design), spins.stopped, np.abs(moments @ spins.shapes.T) > noise

    @cached_property
    def balanced(self) -> Array:
        """Which designs carry their loads."""
        if not self.stability.spins:
            return self.sound
        found = self.sound.copy()
        for designs, _, driven in self.driven_spins():
            found[designs] &= ~driven.any(axis=(1, 2))
        return found

    @cached_property
    def moves(self) -> Floats:
        """(designs, cases, size)."""
        designs, loads = self.designs, self.designs.node_loads
        if designs.mode_loads is not None:
            loads = loads + designs.geometry.at_nodes(designs.mode_loads)
        return self._under(loads)

    def _under(self, loads: Floats) -> Floats:
        moves = self._solved(loads)
        for _ in range(self.refinements):
            moves += self._error(loads, moves)
        return moves

    def _error(self, loads: Floats, moves: Floats) -> Floats:
        """Found member by member, which rounding disturbs far less than it does the matrix."""
        geometry = self.designs.geometry
        forces = self.designs.stiffness[:, None] * geometry.deformations(moves)
        return self._solved(loads - geometry.at_nodes(forces))

    def _solved(self, loads: Floats) -> Floats:
        numbering = self.model.numbering
        sides = np.empty((len(self.values), loads.shape[1], numbering.count))
        sides[:] = loads.take(numbering.free, axis=-1)
        solve(self.factors, sides, self.sound)
        moves = np.zeros((*sides.shape[:2], numbering.size))
        moves[..., numbering.free] = sides
        return moves

    def stepped(self, inputs: slice) -> Designs:
        """The only design, once for each of these inputs, with a complex step in that input."""
        places = np.arange(self.values.shape[1])[inputs]
        values = self.values.astype(complex).repeat(len(places), axis=0)
        values[np.arange(len(places)), places] += STEP * 1j
        return Designs(self.model, values)

    def stepped_moves(self, stepped: Designs) -> Array:
        """Their movements, by the direct method: K du = df - dK u."""
        loads = -stepped.unbalanced(stepped.forces(self.moves)).imag
        changes = self._under(loads.reshape(1, -1, loads.shape[-1])).reshape(loads.shape)
        return self.moves + 1j * changes
