"""Why a design of a structure cannot be analysed, in a sentence."""

import numpy as np

from core.base.arrays import Floats
from core.blocks.structures.banded import one_thread
from core.blocks.structures.model import Model, Solution
from core.problem.topology import FREEDOMS, Topology


def fault(topology: Topology, numbers: Floats, *, layout_only: bool = False) -> str:
    """What is wrong with one design, or "". With `layout_only`, only its coordinates count."""
    coordinates = topology.part(numbers, "coordinates")
    for node in np.flatnonzero(~np.isfinite(coordinates).all(axis=1)):
        return f"The position of node {topology.nodes[node]} is undefined."
    numbers = np.array(numbers, dtype=float)
    roll = topology.part(numbers, "roll")
    undefined = "" if layout_only else _undefined(topology, numbers)
    roll[:] = 0  # it turns no mechanism into a structure
    with np.errstate(all="ignore"), one_thread(len(topology.members)):
        model = Model.of_one_design(topology, numbers)
        if (found := _of_layout(model)) or layout_only:
            return found
        return undefined or _of_properties(model, numbers) or _of_solution(model)


def _of_layout(model: Model) -> str:
    topology, numbering = model.topology, model.numbering
    assert model.geometry and model.stability
    for member in (~model.geometry.long[0]).nonzero()[0]:
        first, second = (topology.nodes[node] for node in topology.ends[member])
        why = f"nodes {first} and {second} are at the same place"
        why = f"both its ends are at node {first}" if first == second else why
        return f"Member {topology.members[member]} has zero length: {why}."
    if model.stability.stable[0]:
        return ""
    free = ~numbering.held[:, : topology.dimension]
    for node in np.setdiff1d(np.flatnonzero(free.any(axis=1)), numbering.ends):
        ways = " and ".join(FREEDOMS[axis] for axis in free[node].nonzero()[0])
        return (
            f"Node {topology.nodes[node]} is loose: no member joins it, so it can move along "
            f"{ways}. Join it to the structure, or remove it."
        )
    moves = model.stability.mechanism()[:, : topology.dimension]
    sizes = np.linalg.norm(moves, axis=1)
    node = int((sizes >= (1 - 1e-6) * sizes.max()).argmax())
    advice = "Add a member or a support." if topology.supports else "It has no supports."
    return (
        f"The structure is a mechanism: node {topology.nodes[node]} can move along "
        f"{_direction(moves[node])} with nothing to resist it. {advice}"
    )


def _direction(vector: Floats) -> str:
    """An axis, or else the components."""
    unit = vector / np.linalg.norm(vector)
    axes = (np.abs(unit) >= 0.005).nonzero()[0]
    if len(axes) == 1:
        return FREEDOMS[axes[0]]
    unit = unit * np.sign(unit[axes[0]])
    names = ", ".join(FREEDOMS[axis] for axis in axes)
    return f"({names}) = ({', '.join(f'{unit[axis]:.2f}' for axis in axes)})"


def _called(topology: Topology, name: str) -> str:
    return name.removesuffix("_y") if topology.frame and topology.dimension == 2 else name


def _undefined(topology: Topology, numbers: Floats) -> str:
    for name in topology.shapes:
        for first, *_ in np.argwhere(~np.isfinite(topology.part(numbers, name))):
            if name == "masses":
                return f"The mass at node {topology.nodes[first]} is undefined."
            if name in ("node_loads", "member_loads", "self_weight"):
                return f"A load in case {topology.cases[first]} is undefined."
            return (
                f"The {_called(topology, name)} of member {topology.members[first]} is undefined."
            )
    return ""


def _of_properties(model: Model, numbers: Floats) -> str:
    topology = model.topology
    for name in model.positive:
        for member in (topology.part(numbers, name) <= 0).nonzero()[0]:
            own = f"{_called(topology, name)} of member {topology.members[member]}"
            return f"The {own} must be greater than 0."
    for member in (topology.part(numbers, "density") < 0).nonzero()[0]:
        return f"The density of member {topology.members[member]} is negative."
    for node in (topology.part(numbers, "masses") < 0).nonzero()[0]:
        return f"The mass at node {topology.nodes[node]} is negative."
    return ""


def _of_solution(model: Model) -> str:
    topology, solution = model.topology, Solution(model, np.empty((1, 0)))
    if not solution.sound[0]:
        stiffness = solution.designs.stiffness[0]
        softest, stiffest = stiffness.min(axis=1).argmin(), stiffness.max(axis=1).argmax()
        return (
            "The stiffnesses differ too much for the structure to be analysed: member "
            f"{topology.members[softest]} is the softest, and {topology.members[stiffest]} the "
            "stiffest. Check their sizes and units."
        )
    for _, _, driven in solution.driven_spins():
        for case, spin in np.argwhere(driven[0]):
            spins, turns = solution.stability.spins[0], np.zeros(model.numbering.size)
            turns[spins.places] = spins.shapes[spin]
            work = (turns * solution.designs.node_loads[0, case]).reshape(len(topology.nodes), -1)
            node = int(np.abs(work.sum(axis=1)).argmax())
            axis = np.zeros(6)
            axis[model.numbering.freedoms] = turns[model.numbering.places[node]]
            return (
                f"The structure is a mechanism: node {topology.nodes[node]} can turn about "
                f"{_direction(axis[3:])} with nothing to resist the moment of case "
                f"{topology.cases[case]}. Hold it, or join a member to it without a pin."
            )
    return ""
