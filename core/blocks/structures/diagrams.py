"""Forces and movements along members, as polynomials in the fraction of the length, and peaks.

A polynomial's coefficients run along the last axis, lowest power first.
"""

from functools import cached_property
from itertools import product

import numpy as np

from core.base.arrays import Floats
from core.blocks.structures.banded import Array
from core.blocks.structures.geometry import FROM_SLOPES
from core.blocks.structures.model import Designs

_ENDS = np.array([0.0, 1.0])
_FREEDOM_OF = {
    kind + axis: first + at
    for kind, first in (("u", 0), ("f", 0), ("r", 3), ("m", 3))
    for at, axis in enumerate("xyz")
}
_SAMPLES = np.linspace(0, 1, 25)


def value_at(polynomial: Array, places: Array) -> Array:
    """(..., coefficients) at (..., places)."""
    found = polynomial[..., -1:] + 0 * places
    for power in range(polynomial.shape[-1] - 2, -1, -1):
        found = found * places + polynomial[..., power, None]
    return np.asarray(found)


def _derivative(polynomial: Array) -> Array:
    return np.asarray(polynomial[..., 1:] * np.arange(1, polynomial.shape[-1]))


def _polynomial(*coefficients: Array) -> Array:
    return np.stack(np.broadcast_arrays(*coefficients), axis=-1)


def _resultant(components: list[Array]) -> Array:
    """Written so that a complex step passes through it."""
    size = np.sqrt(sum(own.real**2 for own in components))
    return np.asarray(sum(own * own.real for own in components) / np.where(size == 0, 1, size))


def _turning_point(parabola: Floats) -> Floats:
    place = -parabola[..., 1:2] / (2 * parabola[..., 2:])
    return np.where((place > 0) & (place < 1), place, 0.0)


def _crests(components: list[Floats]) -> list[Floats]:
    """Places inside the member where the resultant of some polynomials may be largest."""
    terms = components[0].shape[-1]
    if len(components) == 1 and terms == 3:
        return [_turning_point(components[0])]
    square = np.zeros(
        (*np.broadcast_shapes(*(own.shape for own in components))[:-1], 2 * terms - 1)
    )
    for own, power in product(components, range(terms)):
        square[..., power : power + terms] += own[..., power, None] * own
    heights = square @ _SAMPLES ** np.arange(2 * terms - 1)[:, None]
    crests = heights.copy()
    crests[..., 1:][heights[..., 1:] < heights[..., :-1]] = -1
    crests[..., :-1][heights[..., :-1] < heights[..., 1:]] = -1
    places = start = _SAMPLES[np.argsort(crests, axis=-1)[..., -3:]]
    low, high = np.maximum(start - _SAMPLES[1], 0), np.minimum(start + _SAMPLES[1], 1)
    slope = _derivative(square)
    curvature = _derivative(slope)
    for _ in range(4):  # Newton's method
        bend = value_at(curvature, places)
        step = np.where(bend < 0, value_at(slope, places) / bend, 0)
        places = np.minimum(np.maximum(places - step, low), high)
    return [places, start[..., -1:]]


class Diagrams:
    """Of designs that have moved so. Each polynomial is (designs, cases, members, coefficients).

    `peaks` says where each result is largest. A peak's own movement does not change its height to
    first order, so designs with a complex step are given the peaks of the real one.
    """

    def __init__(self, designs: Designs, moves: Array, peaks: dict[str, Floats] | None = None):
        self.designs, self.moves, self.forces = designs, moves, designs.forces(moves)
        self.peaks = {} if peaks is None else peaks
        self._geometry, self._frame = designs.geometry, designs.topology.frame

    def _part(self, name: str) -> Array:
        return self.designs.parts[name][:, None]

    @property
    def _lengths(self) -> Array:
        return self._geometry.lengths[:, None]

    @cached_property
    def axial(self) -> Array:
        mean = self.forces[..., 0]
        load = self.designs.local_spread[..., 0] if self._frame else np.zeros(1)
        return _polynomial(mean + load / 2, -load)

    @cached_property
    def bending(self) -> list[Array]:
        """EI times the curvature of the movement in each direction across a frame's members."""
        found, from_slopes = [], FROM_SLOPES[self._geometry.pins]
        for plane, (row, *_) in enumerate(self._geometry.across):
            one, other = self.forces[..., 1 + 2 * plane], self.forces[..., 2 + 2 * plane]
            first, second = (one * own[0] + other * own[1] for own in from_slopes.T)
            half = self.designs.local_spread[..., row] / 2
            found.append(
                _polynomial(-first, first + second - half, half) * self._lengths[..., None]
            )
        return found

    @cached_property
    def shears(self) -> list[Array]:
        return [-_derivative(own) / self._lengths[..., None] for own in self.bending]

    @property
    def torque(self) -> Array:
        if not self._geometry.twists:
            return np.zeros(self.forces.shape[:3])
        return np.asarray(self.forces[..., 5] * self._lengths)

    @cached_property
    def movements(self) -> list[Array]:
        """Along the member, and then in each direction across it."""
        at_ends = self.moves[..., self._geometry.numbering.of_members]
        ends = np.einsum("...mief,...cmf->ie...cm", self._geometry.end_values, at_ends)
        ends = ends[: self.designs.topology.dimension]
        if not self._frame:
            return [_polynomial(first, second - first) for first, second in ends]
        bulge = self.designs.local_spread[..., 0] / (2 * self.designs.stiffness[:, None, :, 0])
        found = [_polynomial(ends[0, 0], ends[0, 1] - ends[0, 0] + bulge, -bulge)]
        for (first, second), (_, inertia, _), moment in zip(
            ends[1:], self._geometry.across, self.bending, strict=True
        ):
            flexibility = self._lengths**2 / (self._part("E") * self._part(inertia))
            a, b, c = (flexibility * moment[..., at] / by for at, by in enumerate((2, 6, 12)))
            found.append(_polynomial(first, second - first - a - b - c, a, b, c))
        return found

    def result(self, name: str) -> Array:
        """One of the topology's `static_results`, as (designs, cases, rows)."""
        table, own = name.split(".")
        if table == "members":
            if self._frame:
                return self._of_frame(own)
            force = self.forces[..., 0]
            return force if own == "force" else force / self._part("area")
        numbering = self._geometry.numbering
        step = len(numbering.freedoms)
        place = min(_FREEDOM_OF[own], step - 1)  # a plane frame's rz is its third
        if table == "nodes":
            return self.moves[..., place::step]
        reactions = self._reactions[..., place::step][..., numbering.supported]
        return np.where(numbering.held[numbering.supported, place], reactions, 0.0)

    @cached_property
    def _reactions(self) -> Array:
        return self.designs.unbalanced(self.forces)

    def _of_frame(self, name: str) -> Array:
        if name == "torque":
            return _resultant([self.torque])
        if name not in self.peaks:
            shape = self.forces.shape[:3]
            places = np.concatenate(
                [np.broadcast_to(own, (*shape, own.shape[-1])) for own in self._candidates(name)],
                -1,
            )
            values = self._at(name, places)
            # Where tension and compression are equal, rounding must not hide the compression.
            highest = (np.abs(values) - 1e-9 * values).argmax(axis=-1)
            self.peaks[name] = np.take_along_axis(places, highest[..., None], axis=-1)
        return self._at(name, self.peaks[name])[..., 0]

    @cached_property
    def _stresses(self) -> list[Array]:
        """From the axial force, and from bending in each plane. NaN where no modulus is given."""
        axial = _polynomial(self.axial[..., 0], self.axial[..., 1], np.zeros(1))
        found = [axial / self._part("area")[..., None]]
        for (*_, name), moment in zip(self._geometry.across, self.bending, strict=True):
            modulus = self._part(name)[..., None]
            found.append(moment / np.where(modulus.real > 0, modulus, np.nan))
        return found

    def _components(self, name: str) -> list[Array]:
        if name == "deflection":
            return self.movements[1:]
        return self.bending if name == "moment" else self.shears

    def _candidates(self, name: str) -> list[Floats]:
        if name in ("force", "shear") or (name != "deflection" and self.designs.spread is None):
            return [_ENDS]  # a norm of straight lines is convex
        if name != "stress":
            return [_ENDS, *_crests(self._components(name))]
        axial, *bending = self._stresses
        corners = [axial]
        for own in bending:
            corners = [corner + sign * own for corner in corners for sign in (1, -1)]
        return [_ENDS, *map(_turning_point, corners)]

    def _at(self, name: str, places: Floats) -> Array:
        if name == "force":
            return value_at(self.axial, places)
        if name == "stress":
            stresses = (value_at(own, places) for own in self._stresses)
            return np.asarray(sum(own * np.sign(own.real) for own in stresses))
        return _resultant([value_at(own, places) for own in self._components(name)])
