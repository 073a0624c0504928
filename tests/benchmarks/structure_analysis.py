"""Analyses a second of the 72-bar truss, against OpenSeesPy, and the time that large ones take.

An analysis has new areas, both load cases, and gives every stress and displacement. The target is
three times the quicker of two ways to drive OpenSeesPy.

Run with: python -m tests.benchmarks.structure_analysis
"""

import tracemalloc
from time import process_time

import numpy as np

from core.blocks.structures.blocks import Buckling, Frequencies, Statics
from core.blocks.structures.inputs import Inputs
from core.tape.blocks import Context
from tests.structures.analysis_cases import FIXED, structure

INCH, KIP = 0.0254, 4448.2216152605
RESULTS = ("members.stress", "nodes.ux", "nodes.uy", "nodes.uz")


def grouped(topology, numbers, groups):
    """Each member's area is the input of its group."""
    places = np.arange(topology.size)[topology.slices["area"]]
    numbers[places] = 0
    return Inputs(numbers, places, np.array(groups))


def tower():
    """Fox and Schmit's 72-bar truss."""
    corners = [(0, 0), (120, 0), (120, 120), (0, 120)]
    points = INCH * np.array([(x, y, 60 * level) for level in range(5) for x, y in corners])
    ring = [(at, (at + 1) % 4) for at in range(4)]
    storey = [
        [(at, at + 4) for at in range(4)],
        [own for a, b in ring for own in ((a, b + 4), (b, a + 4))],
        [(a + 4, b + 4) for a, b in ring],
        [(4, 6), (5, 7)],
    ]
    bars = [
        ((4 * level + a, 4 * level + b), 4 * level + kind)
        for level in range(4)
        for kind, own in enumerate(storey)
        for a, b in own
    ]
    ends, groups = zip(*bars, strict=True)
    supports = dict.fromkeys(range(4), FIXED)
    topology, numbers = structure(points, ends, supports, cases=2, E=1e4 * KIP / INCH**2)
    loads = topology.part(numbers, "node_loads")
    loads[0, 16, :3], loads[1, 16:, 2] = (5 * KIP, 5 * KIP, -5 * KIP), -5 * KIP
    return topology, grouped(topology, numbers, groups)


def roof(frame, bays=16):
    """A double-layer grid on its edges: 2,048 members in 50 groups."""
    top = [(x, y) for x in range(bays + 1) for y in range(bays + 1)]
    low = [(x + 0.5, y + 0.5) for x in range(bays) for y in range(bays)]
    index = {point: at for at, point in enumerate(top + low)}
    steps = [(1, 0), (0, 1), (0.5, 0.5), (0.5, -0.5)]
    ends = [
        (at, index[x + dx, y + dy])
        for (x, y), at in index.items()
        for dx, dy in steps
        if (x + dx, y + dy) in index
    ]
    points = [(2 * x, 2 * y, -3 * (x % 1)) for x, y in index]
    supports = {index[own]: (0, 1, 2) for own in top if {0, bays} & set(own)}
    topology, numbers = structure(points, ends, supports, frame=frame, cases=2, self_weight=1)
    topology.part(numbers, "node_loads")[:, : len(top), 2] = -4e3
    topology.part(numbers, "node_loads")[1, : len(top), 0] = 2e3
    return topology, grouped(topology, numbers, np.arange(len(ends)) * 50 // len(ends))


class OpenSees:
    def __init__(self, topology, inputs):
        import openseespy.opensees

        self.ops, self.topology, self.groups = openseespy.opensees, topology, inputs.sources
        self.part = {own: topology.part(inputs.constants, own).tolist() for own in topology.shapes}

    def build(self, areas):
        ops = self.ops
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 3)
        for node, point in enumerate(self.part["coordinates"]):
            ops.node(node, *point)
        for node, _ in self.topology.supports:
            ops.fix(node, 1, 1, 1)
        ops.uniaxialMaterial("Elastic", 1, self.part["E"][0])
        for member, area in enumerate(areas[self.groups].tolist()):
            ops.element("Truss", member, *self.topology.ends[member], area, 1)
        for case, loads in enumerate(self.part["node_loads"]):
            ops.timeSeries("Rectangular", case, case + 0.5, case + 1.5)
            ops.pattern("Plain", case, case)
            for node, load in enumerate(loads):
                if any(load):
                    ops.load(node, *load[:3])
        ops.system("BandSPD")
        ops.numberer("RCM")
        ops.constraints("Plain")
        ops.integrator("LoadControl", 1.0)
        ops.algorithm("Linear")
        ops.analysis("Static")

    def results(self, areas):
        ops, found = self.ops, []
        for _ in self.topology.cases:
            ops.analyze(1)
            forces = [ops.basicForce(member)[0] for member in range(len(self.groups))]
            moves = [ops.nodeDisp(node) for node in range(len(self.topology.nodes))]
            found.append(np.append(forces / areas[self.groups], np.transpose(moves)))
        return np.transpose(found).ravel()

    def rebuilt(self, areas):
        self.build(areas)
        return self.results(areas)

    def keep(self, areas):
        self.build(areas)
        for group in range(len(areas)):
            self.ops.parameter(group)
            for member in np.flatnonzero(self.groups == group).tolist():
                self.ops.addToParameter(group, "element", member, "A")

    def updated(self, areas):
        self.ops.reset()
        for group, area in enumerate(areas.tolist()):
            self.ops.updateParameter(group, area)
        return self.results(areas)


def quickest(work, repeats=5):
    """CPU seconds, and what the work gave."""
    times = []
    for _ in range(repeats):
        start = process_time()
        found = work()
        times.append(process_time() - start)
    return min(times), found


def against_opensees():
    topology, inputs = tower()
    block, context = Statics(topology, inputs, RESULTS), Context()
    designs = np.random.default_rng(0).uniform(0.1, 4, (500, 16)) * INCH**2
    peer, expected, rates = OpenSees(topology, inputs), block.evaluate(designs, context), {}
    ways = {
        "OpenSeesPy, built anew": lambda: [peer.rebuilt(own) for own in designs],
        "OpenSeesPy, areas updated": lambda: peer.keep(designs[0]) or [*map(peer.updated, designs)],
        "Trunnion, one at a time": lambda: [block.evaluate(a[None], context) for a in designs],
        "Trunnion, 50 at a time": lambda: [
            block.evaluate(a, context) for a in np.split(designs, 10)
        ],
    }
    for name, work in ways.items():
        seconds, found = quickest(work)
        assert (np.abs(np.vstack(found) - expected) <= 1e-8 * np.abs(expected).max(axis=0)).all()
        rates[name] = len(designs) / seconds
    best = max(rate for name, rate in rates.items() if "OpenSees" in name)
    for name, rate in rates.items():
        print(f"{name:28}{rate:8.0f} analyses a second {rate / best:6.1f} times")
    return rates["Trunnion, 50 at a time"] >= 3 * best


def timed(title, block, values):
    context, steps = Context(), iter(np.linspace(1, 1.1, 9))
    value, results = quickest(lambda: block.evaluate(values * next(steps), context), 2)
    results = block.evaluate(values, context)
    slopes, _ = quickest(lambda: block.jacobian(values, results, context), 2)
    assert np.isfinite(results).all()
    tracemalloc.start()
    block.jacobian(values * 1.2, results, context)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(
        f"{title:16}{type(block).__name__:12} value {1e3 * value:7.1f} ms (its cost says "
        f"{block.cost / 1e6:7.2f}), jacobian {1e3 * slopes:7.1f} ms, {peak / 1e6:4.0f} MB"
    )


def main():
    reached = against_opensees()
    for title, (topology, inputs) in {
        "72 bars": tower(),
        "2,048 bars": roof(frame=False),
        "2,048 beams": roof(frame=True),
    }.items():
        values = np.linspace(1e-3, 2e-3, inputs.sources.max() + 1)[None]
        timed(title, Statics(topology, inputs, RESULTS), values)
        timed(title, Frequencies(topology, inputs), values)
        timed(title, Buckling(topology, inputs), values)
    return int(not reached)


if __name__ == "__main__":
    raise SystemExit(main())
