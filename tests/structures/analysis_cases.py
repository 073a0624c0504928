"""Structures written straight as a topology and its numbers, for the tests of the analysis."""

from itertools import combinations

import numpy as np

from core.blocks.structures.inputs import Inputs
from core.problem.topology import PROPERTIES, Support, Topology

STEEL = {
    "area": 2e-3,
    "E": 2e11,
    "density": 7850.0,
    "G": 8e10,
    "I_y": 4e-6,
    "I_z": 1e-6,
    "J": 2e-6,
    "W_y": 8e-5,
    "W_z": 3e-5,
}
FIXED, PINNED = (0, 1, 2, 3, 4, 5), (0, 1, 2)


def structure(points, ends, supports, *, frame=False, pinned=None, cases=1, modes=6, **given):
    """Nodes are named A, B, C... Loads are left to be written through `topology.part`."""
    points = np.array(points, dtype=float)
    dimension = points.shape[1]
    nodes = tuple(chr(65 + at) if at < 26 else f"N{at}" for at in range(len(points)))
    topology = Topology(
        frame=frame,
        dimension=dimension,
        up=dimension - 1,
        nodes=nodes,
        members=tuple(nodes[a] + nodes[b] for a, b in ends),
        ends=tuple((int(a), int(b)) for a, b in ends),
        pinned=tuple(pinned or [(False, False)] * len(ends)),
        supports=tuple(Support(node, tuple(held)) for node, held in supports.items()),
        cases=tuple(f"case{at + 1}" for at in range(cases)),
        modes=modes,
    )
    numbers = np.zeros(topology.size)
    topology.part(numbers, "coordinates")[:, :dimension] = points
    bars = {name: STEEL[name] for name in ("area", "E", "density")}
    for name, value in ((STEEL if frame else bars) | given).items():
        topology.part(numbers, name)[:] = value
    return topology, numbers


def random_structure(seed, *, frame, dimension, nodes=6, pins=True):
    """Each node is tied to several before it, so it stands. Every kind of number is in play."""
    random = np.random.default_rng(seed)
    ends = list(combinations(range(dimension), 2))[1:]
    for node in range(dimension, nodes):
        count = min(node, 2 if frame else dimension + 1)
        ends += [(other, node) for other in random.choice(node, count, replace=False)]
    pinned = [(False, False)] * len(ends)
    if frame and pins:  # only the second tie of each node, so that the first still holds it
        for at, kind in zip(range(len(ends) - 1, 0, -2), [(1, 0), (0, 1), (1, 1)], strict=False):
            pinned[at] = tuple(map(bool, kind))
    topology, numbers = structure(
        random.uniform(0, 5, (nodes, dimension)),
        ends,
        dict.fromkeys(range(dimension), FIXED),
        frame=frame,
        pinned=pinned,
        cases=2,
    )
    for name in PROPERTIES:
        topology.part(numbers, name)[:] *= random.uniform(0.5, 2, len(ends))
    loads = topology.part(numbers, "node_loads")
    loads[..., topology.freedoms] = random.normal(0, 1e4, (2, nodes, len(topology.freedoms)))
    topology.part(numbers, "masses")[:] = random.uniform(5, 50, nodes)
    topology.part(numbers, "self_weight")[:] = 1.0, 1.35
    if frame:
        spread = random.normal(0, 8e3, (2, len(ends), dimension))
        topology.part(numbers, "member_loads")[..., :dimension] = spread
        if dimension == 3:
            topology.part(numbers, "roll")[:] = random.uniform(-1, 1, len(ends))
    return topology, numbers


def varying(topology, numbers, names):
    """Inputs for every number of these parts that is not 0, and their values as one design."""
    places = np.concatenate([np.arange(topology.size)[topology.slices[own]] for own in names])
    places = places[numbers[places] != 0]
    constants = numbers.copy()
    constants[places] = 0
    return Inputs(constants, places, np.arange(len(places))), numbers[None, places]
