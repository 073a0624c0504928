"""Vibration and buckling of one design: both are W x = mu K x, for the largest mu.

W is the mass, and mu is 1/omega^2. Or W is the stiffness that the axial forces take away, and mu
is one over the buckling factor. A vector has the free freedoms, and then the members' inner terms.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from core.base.arrays import Floats
from core.blocks.structures.banded import Array, half_solved
from core.blocks.structures.diagrams import Diagrams
from core.blocks.structures.eigenvalues import Product, largest, sharing
from core.blocks.structures.geometry import FROM_SLOPES, Geometry
from core.blocks.structures.model import STEP, Designs, Solution
from core.blocks.structures.shapes import STRETCHING, shapes, terms_for

NEVER_BUCKLES = 1e9  # the factor where nothing is compressed, since infinity would be undefined

_BUCKLING_TERMS = 10


class Refinement:
    """The terms of each field of each member: (members, fields, terms)."""

    def __init__(self, geometry: Geometry, terms: int) -> None:
        self.numbering, self.frame = geometry.numbering, geometry.topology.frame
        self.shapes = shapes(terms if self.frame else 2)
        self.across = slice(1, geometry.topology.dimension)
        self.kinds = np.full(geometry.end_values.shape[1:3], STRETCHING)
        self.inner = np.ones((*self.kinds.shape, self.shapes.stiffness.shape[1]), dtype=bool)
        self.inner[..., :2] = False
        if self.frame:
            self.kinds[:, self.across] = geometry.pins[:, None]
            self.inner[:, self.across, 2:4] = ~FROM_SLOPES[geometry.pins, None].any(axis=-1)
        self.size = self.numbering.count + int(self.inner.sum())

    def from_nodes(self, geometry: Geometry) -> Array:
        """The first terms, from the ends: (designs, members, fields, 2 or 4, freedoms of both)."""
        ends = geometry.end_values
        if not self.frame:
            return ends
        modes, planes = np.zeros_like(ends), len(geometry.across)
        bending = geometry.compatibility[:, :, 1 : 1 + 2 * planes]
        modes[:, :, self.across] = bending.reshape(*ends.shape[:2], planes, 2, -1)
        return np.concatenate([ends, modes], axis=3)

    def moves(self, vectors: Floats) -> Floats:
        """(vectors, the size of the numbering)."""
        moves = np.zeros((len(vectors), self.numbering.size))
        moves[:, self.numbering.free] = vectors[:, : self.numbering.count]
        return moves

    def terms(self, from_nodes: Array, vectors: Floats) -> Array:
        """(designs, members, fields, terms, vectors)."""
        first = from_nodes @ self.moves(vectors).T[self.numbering.of_members][:, None]
        if not self.frame:
            return np.asarray(first)
        terms = np.zeros((len(first), *self.inner.shape, len(vectors)), dtype=first.dtype)
        terms[:, :, :, :4] = first
        terms[:, self.inner] = vectors[:, self.numbering.count :].T
        return terms

    def inner_stiffness(self, designs: Designs) -> Array:
        """(designs, members, fields): what the stiffness of the shapes is in multiples of."""
        parts, geometry = designs.parts, designs.geometry
        fields = [parts["E"] * parts[name] / geometry.lengths**3 for _, name, _ in geometry.across]
        twist = [designs.stiffness[..., 5]] if geometry.twists else []
        return np.stack(np.broadcast_arrays(designs.stiffness[..., 0], *fields, *twist), axis=-1)


def _by_field(designs: Designs, along: float) -> Array:
    """(designs, members, fields): 1 across the member, and the like for its twist."""
    parts, geometry = designs.parts, designs.geometry
    fields = [np.full((1, 1), along), *[np.ones((1, 1))] * len(geometry.across)]
    if geometry.twists:
        fields.append((parts["I_y"] + parts["I_z"]) / (parts["area"] * geometry.lengths**2))
    return np.stack(np.broadcast_arrays(*fields), axis=-1)


class _Modes:
    """`values` are mu, falling. Each of `vectors` has x'Kx = 1.

    W is the sum of each of `tables` (kinds, terms, terms) times its weights (designs, members,
    fields), and of a diagonal (designs, the size of the numbering).
    """

    values: Floats
    vectors: Floats

    def __init__(self, solution: Solution, refinement: Refinement, tables: Floats) -> None:
        self.solution, self.refinement, self._tables = solution, refinement, tables
        self._from_nodes = refinement.from_nodes(solution.designs.geometry)
        self.values, self.vectors = np.empty(0), np.empty((0, refinement.size))

    def _product(self, weights: list[Floats], diagonal: Floats | None) -> Product:
        refinement, numbering = self.refinement, self.refinement.numbering
        blocks = sum(
            weight[0, ..., None, None] * table[refinement.kinds]
            for weight, table in zip(weights, self._tables, strict=True)
        )
        members, _, first, freedoms = self._from_nodes.shape[1:]
        back = self._from_nodes[0].reshape(members, -1, freedoms).swapaxes(1, 2)

        def product(vectors: Floats) -> Floats:
            forces = blocks @ refinement.terms(self._from_nodes, vectors)[0]
            at_ends = back @ forces[:, :, :first].reshape(members, -1, len(vectors))
            at_nodes = numbering.at_nodes(at_ends.transpose(2, 0, 1))[:, numbering.free]
            if diagonal is not None:
                at_nodes += diagonal[0, numbering.free] * vectors[:, : numbering.count]
            return np.concatenate([at_nodes, forces[refinement.inner].T], axis=1)

        return product

    def _find(self, product: Product, count: int, check: Callable[[], None]) -> None:
        refinement, nodal = self.refinement, self.refinement.numbering.count
        roots = np.empty(0)
        if refinement.frame:
            each = refinement.inner_stiffness(self.solution.designs)[0, ..., None]
            roots = np.sqrt(
                (each * refinement.shapes.stiffness[refinement.kinds])[refinement.inner]
            )

        def halved(vectors: Floats, transposed: bool) -> Floats:
            first = half_solved(self.solution.factors[0], vectors[:, :nodal], transposed=transposed)
            return np.concatenate([first, vectors[:, nodal:] / roots], axis=1)

        def standard(vectors: Floats) -> Floats:
            check()
            return halved(product(halved(vectors, True)), False)

        self.values, vectors = largest(standard, refinement.size, count)
        self.vectors = halved(vectors, True)
        if self.solution.refinements and len(vectors):  # Rayleigh's quotient squares the error
            designs, moves = self.solution.designs, refinement.moves(self.vectors)
            nodes = designs.stiffness * designs.geometry.deformations(moves[None])[0] ** 2
            energies = nodes.sum(axis=(1, 2)) + (vectors[:, nodal:] ** 2).sum(axis=1)
            energies[energies < 0.5] = 1  # a spin, which only its stop resists
            order = np.argsort(-self.values / energies)
            self.values = (self.values / energies)[order]
            self.vectors = (self.vectors / np.sqrt(energies)[:, None])[order]

    def _changes(self, stepped: Designs, weights: list[Array], diagonal: Array | None) -> Floats:
        """(inputs, values): the slopes of mu, which are x'(dW - mu dK)x."""
        refinement, moves = self.refinement, self.refinement.moves(self.vectors)
        terms = refinement.terms(refinement.from_nodes(stepped.geometry), self.vectors)
        work = sum(
            _total(weight, (terms * (table[refinement.kinds] @ terms)).sum(axis=3))
            for weight, table in zip(weights, self._tables, strict=True)
        )
        if diagonal is not None:
            work = work + diagonal @ (moves**2).T
        deformations = np.moveaxis(stepped.geometry.deformations(moves[None]), 1, -1)
        energy = _total(stepped.stiffness, deformations**2)
        if refinement.frame:
            own = (refinement.shapes.stiffness[refinement.kinds] * refinement.inner)[..., None]
            inner = (own * terms[:1].real ** 2).sum(axis=3)
            energy = energy + _total(refinement.inner_stiffness(stepped), inner)
        return np.asarray((work - self.values * energy).imag / STEP)

    def shapes_at(self, places: Floats) -> Floats:
        """(vectors, members, places, 3), in global axes."""
        geometry, refinement = self.solution.designs.geometry, self.refinement
        rows = [0, *(row for row, *_ in geometry.across)]
        terms = refinement.terms(self._from_nodes, self.vectors)[0, :, : len(rows)]
        values = refinement.shapes.at(places)[refinement.kinds[:, : len(rows)]]
        local = terms.swapaxes(2, 3) @ values
        return np.asarray(np.einsum("mfvp,mfi->vmpi", local, geometry.axes[0][:, rows]))


def _total(weights: Array, squares: Array) -> Array:
    """(designs, members, parts) by (designs, members, parts, vectors), to (designs, vectors)."""
    flat = squares.reshape(len(squares), weights[0].size, squares.shape[-1])
    return np.asarray((weights.reshape(len(weights), 1, -1) @ flat)[:, 0])


class Vibration(_Modes):
    """`frequencies` are in Hz, and NaN beyond as many as the structure has."""

    def __init__(self, solution: Solution, check: Callable[[], None] = lambda: None) -> None:
        designs, wanted = solution.designs, solution.model.topology.modes
        refinement = Refinement(designs.geometry, terms_for(wanted))
        super().__init__(solution, refinement, refinement.shapes.mass[None])
        self.frequencies = np.full(wanted, np.nan)
        lightest = min(designs.parts["density"].min(), designs.parts["masses"].min())
        if not solution.sound[0] or lightest < 0:
            return
        product = self._product(*self._masses(designs))
        spins, momenta = self._spins(product)
        if len(spins):  # they have no frequency, and the true modes carry no momentum in them
            self._find(lambda x: product(x) - x @ momenta.T @ momenta, wanted, check)
            self.vectors = self.vectors - self.vectors @ momenta.T @ spins
        else:
            self._find(product, wanted, check)
        massive = self.values > 1e-13 * self.values.max(initial=0)
        self.values, self.vectors = self.values[massive], self.vectors[massive]
        self.frequencies[: len(self.values)] = self.values[:wanted] ** -0.5 / (2 * np.pi)

    def _masses(self, designs: Designs) -> tuple[list[Array], Array]:
        parts, numbering = designs.parts, self.refinement.numbering
        members = (parts["density"] * parts["area"] * designs.geometry.lengths)[..., None]
        nodes = parts["masses"][..., None] * (numbering.freedoms < 3)
        return [members * _by_field(designs, 1.0)], nodes.reshape(len(nodes), -1)

    def _spins(self, product: Product) -> tuple[Floats, Floats]:
        """Those that turn a member about its axis, each with unit inertia, and M times them."""
        designs, refinement = self.solution.designs, self.refinement
        if not (designs.geometry.twists and (spins := self.solution.stability.spins.get(0))):
            return self.vectors, self.vectors
        turns = np.zeros((len(spins.shapes), refinement.numbering.size))
        turns[:, spins.places] = spins.shapes
        twists = np.einsum(
            "mf,smf->sm", self._from_nodes[0, :, 3, 0], turns[:, refinement.numbering.of_members]
        )
        twists *= (designs.parts["density"] > 0) / designs.geometry.lengths
        mixtures, sizes, _ = np.linalg.svd(twists, full_matrices=False)
        turns = mixtures.T[sizes > 1e-7] @ turns
        if not len(turns):
            return self.vectors, self.vectors
        vectors = np.zeros((len(turns), refinement.size))
        vectors[:, : refinement.numbering.count] = turns[:, refinement.numbering.free]
        momenta = product(vectors)
        inertias, mixtures = np.linalg.eigh(vectors @ momenta.T)
        mixtures = (mixtures / np.sqrt(inertias)).T
        return mixtures @ vectors, mixtures @ momenta

    def slopes(self, stepped: Designs) -> Floats:
        """(inputs, modes)."""
        found = np.full((stepped.count, len(self.frequencies)), np.nan)
        if len(self.values):
            changes = self._changes(stepped, *self._masses(stepped)) @ sharing(self.values).T
            found[:, : len(self.values)] = (changes / self.values)[:, : found.shape[1]]
        return np.asarray(found * self.frequencies / -2)


class Instability(_Modes):
    """Under one load case. `factor` is the least by which its loads can grow before it buckles."""

    def __init__(
        self,
        solution: Solution,
        diagrams: Diagrams,
        case: int,
        check: Callable[[], None] = lambda: None,
    ) -> None:
        refinement = Refinement(solution.designs.geometry, _BUCKLING_TERMS)
        super().__init__(solution, refinement, refinement.shapes.slopes)
        self._diagrams, self._case, self.factor = diagrams, case, np.nan
        if not solution.balanced[0]:
            return
        forces = np.array(self._end_forces(diagrams))
        if forces.min() < -1e-11 * np.abs(forces).max() and refinement.size:
            self._find(self._product(self._softening(diagrams), None), 1, check)
            if not len(self.values):
                return
        self.factor = min(NEVER_BUCKLES, 1 / max(self._all.max(initial=0), 0.5 / NEVER_BUCKLES))

    def _end_forces(self, diagrams: Diagrams) -> tuple[Array, Array]:
        axial = diagrams.axial[:, self._case]
        return axial[..., 0], axial[..., 0] + axial[..., 1]

    def _softening(self, diagrams: Diagrams) -> list[Array]:
        designs = diagrams.designs
        fields = _by_field(designs, 0.0) / designs.geometry.lengths[..., None]
        return [-force[..., None] * fields for force in self._end_forces(diagrams)]

    def _euler(self, diagrams: Diagrams) -> Array:
        """(designs, members): a bar's compression over its Euler load, or 0 if it has no I."""
        parts, lengths = diagrams.designs.parts, diagrams.designs.geometry.lengths
        if self.refinement.frame:
            return np.zeros((1, 0))
        one, other = parts["I_y"], parts["I_z"]
        least = np.where(
            (one.real > 0) & ((one.real <= other.real) | (other.real <= 0)), one, other
        )
        ratio = -diagrams.forces[:, self._case, :, 0] * lengths**2 / (np.pi**2 * parts["E"] * least)
        return np.where(least.real > 0, ratio, 0.0)

    @cached_property
    def _all(self) -> Floats:
        """The values of mu: the whole structure's, and then each bar's own."""
        return np.concatenate([self.values, self._euler(self._diagrams)[0]])

    def slopes(self, stepped: Diagrams) -> Floats:
        """(inputs,)."""
        count = stepped.designs.count
        if not self.factor < NEVER_BUCKLES:
            return np.full(count, 0 * self.factor)
        least, whole = self._all >= (1 - 1e-8) * self._all.max(), len(self.values)
        total = np.zeros(count) + self._euler(stepped).imag[:, least[whole:]].sum(axis=1) / STEP
        if least[:whole].any():
            changes = self._changes(stepped.designs, self._softening(stepped), None)
            total += changes[:, least[:whole]].sum(axis=1)
        return np.asarray(-(self.factor**2) * total / least.sum())  # the mean, as in `sharing`

    def shape_at(self, places: Floats) -> Floats:
        """(members, places, 3). A bar that buckles by itself bows about its weaker axis."""
        designs = self.solution.designs
        shape = np.zeros((len(designs.topology.members), len(places), 3))
        if not self.factor < NEVER_BUCKLES:
            return np.full_like(shape, np.nan) if np.isnan(self.factor) else shape
        if (bar := int(self._all.argmax()) - len(self.values)) < 0:
            return np.asarray(self.shapes_at(places)[0])
        one, other = designs.parts["I_y"][0, bar], designs.parts["I_z"][0, bar]
        sideways = designs.topology.dimension == 3 and other > 0 and not 0 < one <= other
        shape[bar] = np.outer(np.sin(np.pi * places), designs.geometry.axes[0, bar, 2 - sideways])
        return shape
