"""All that one design of a structure does, for pictures and reports. NaN if it has a fault."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.blocks.structures.banded import one_thread
from core.blocks.structures.diagrams import Diagrams, value_at
from core.blocks.structures.model import Model, Solution
from core.blocks.structures.modes import Instability, Vibration
from core.problem.topology import Topology


class Along(NamedTuple):
    """At evenly spaced stations, from each member's first node to its second.

    `forces` are N, Vy, Vz, T, My and Mz in the member's axes. They act on the cut face that looks
    towards the second node, by the right-hand rule. Tension is positive, and My sags if negative.
    """

    displacements: Floats  # (cases, members, stations, 3), in global axes
    forces: Floats  # (cases, members, stations, 6)
    axes: Floats  # (members, 3, 3), whose rows are x, y and z


class Modes(NamedTuple):
    """A shape's largest movement is 1. It is all 0 if members only twist, or nothing buckles."""

    values: Floats  # Hz for each mode, or a factor for each case
    shapes: Floats  # (count, members, stations, 3), in global axes


@contextmanager
def _solved(topology: Topology, numbers: Floats) -> Iterator[Solution]:
    with np.errstate(all="ignore"), one_thread(topology.size):
        yield Solution(Model.of_one_design(topology, numbers), np.empty((1, 0)))


def statics(topology: Topology, numbers: Floats) -> dict[str, Floats]:
    """Each of the topology's `static_results`, as (rows, cases)."""
    if not topology.cases:
        rows = topology.rows
        return {own: np.empty((len(rows[own.split(".")[0]]), 0)) for own in topology.static_results}
    with _solved(topology, numbers) as solution:
        diagrams = Diagrams(solution.designs, solution.moves)
        return {
            name: np.where(solution.balanced[0], diagrams.result(name)[0].T, np.nan)
            for name in topology.static_results
        }


def along_members(topology: Topology, numbers: Floats, stations: int = 21) -> Along:
    places = np.linspace(0, 1, stations)
    shape = len(topology.cases), len(topology.members), stations
    moves, forces = np.zeros((*shape, 3)), np.zeros((*shape, 6))
    with _solved(topology, numbers) as solution:
        geometry = solution.designs.geometry
        if not topology.cases or not solution.balanced[0]:
            return Along(moves * np.nan, forces * np.nan, geometry.axes[0])
        diagrams, rows = Diagrams(solution.designs, solution.moves), [a[0] for a in geometry.across]
        for row, movement in zip([0, *rows], diagrams.movements, strict=True):
            moves += value_at(movement[0], places)[..., None] * geometry.axes[0, :, None, row]
        forces[..., 0] = value_at(diagrams.axial[0], places)
        if topology.frame:
            forces[..., 3] = diagrams.torque[0, ..., None]
            for row, shear, moment in zip(rows, diagrams.shears, diagrams.bending, strict=True):
                forces[..., row] = value_at(shear[0], places)
                forces[..., 6 - row] = value_at(moment[0], places) * (-1 if row == 2 else 1)
        return Along(moves, forces, geometry.axes[0])


def vibration_modes(topology: Topology, numbers: Floats, stations: int = 21) -> Modes:
    """NaN beyond as many modes as the structure has."""
    shapes = np.full((topology.modes, len(topology.members), stations, 3), np.nan)
    with _solved(topology, numbers) as solution:
        found = Vibration(solution)
        if count := min(len(found.values), topology.modes):
            shapes[:count] = found.shapes_at(np.linspace(0, 1, stations))[:count]
        return Modes(found.frequencies, _scaled(shapes, solution))


def buckling_modes(topology: Topology, numbers: Floats, stations: int = 21) -> Modes:
    if not topology.cases:
        return Modes(np.empty(0), np.empty((0, len(topology.members), stations, 3)))
    with _solved(topology, numbers) as solution:
        diagrams = Diagrams(solution.designs, solution.moves)
        found = [Instability(solution, diagrams, case) for case in range(len(topology.cases))]
        shapes = np.array([case.shape_at(np.linspace(0, 1, stations)) for case in found])
        return Modes(np.array([case.factor for case in found]), _scaled(shapes, solution))


def _scaled(shapes: Floats, solution: Solution) -> Floats:
    # A mode has unit energy, so a true movement is not far below that of the stiffest spring.
    noise = min(1e-6 / np.sqrt(np.abs(solution.designs.stiffness).max()), 1e-6)
    for shape in shapes:
        size = np.linalg.norm(shape, axis=-1).max()
        shape *= 0 if size < noise else np.sign(shape.flat[np.abs(shape).argmax()]) / size
    return shapes
