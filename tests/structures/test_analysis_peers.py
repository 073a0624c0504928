"""Seeded random structures against PyNite and CalculiX."""

import re
import shutil
import subprocess
from itertools import pairwise

import numpy as np
import pytest
from scipy.linalg import eigh

from core.blocks.structures.response import along_members, buckling_modes, statics, vibration_modes
from core.problem.topology import PROPERTIES
from tests.structures.analysis_cases import random_structure

MOVES, FORCES = ("DX", "DY", "DZ", "RX", "RY", "RZ"), ("FX", "FY", "FZ", "MX", "MY", "MZ")


def assert_close(found, expected, tolerance=1e-8):
    assert found == pytest.approx(np.array(expected), abs=tolerance * np.abs(expected).max())


def section_axes(topology, start, end, roll):
    """The member's y, from the rule in the manual."""
    x = (end - start) / np.linalg.norm(end - start)
    y = np.cross(np.eye(3)[topology.up], x)
    y /= np.linalg.norm(y)
    return np.cos(roll) * y + np.sin(roll) * np.cross(x, y)


def in_pynite(topology, numbers, pieces=1):
    model = pytest.importorskip("Pynite").FEModel3D()
    part = {name: topology.part(numbers, name) for name in topology.shapes}
    absent = [place not in topology.freedoms for place in range(6)]
    held = dict(topology.supports)

    def add_node(name, point, holds=()):
        model.add_node(name, *point)
        model.def_support(name, *(absent[place] or place in holds for place in range(6)))

    for node, name in enumerate(topology.nodes):
        add_node(name, part["coordinates"][node], held.get(node, ()))
    for case in topology.cases:
        model.add_load_combo(case, {case: 1})
    down = -9.80665 * np.eye(3)[topology.up]
    loads = part["node_loads"].copy()
    loads[..., :3] += np.einsum("c,n,i->cni", part["self_weight"], part["masses"], down)
    for at, name in enumerate(topology.members):
        own = {key: part[key][at] for key in PROPERTIES}
        model.add_material(name, own["E"], own["G"] or 1, 0.3, own["density"])
        model.add_section(name, own["area"], own["I_y"] or 1, own["I_z"] or 1, own["J"] or 1e-20)
        start, end = part["coordinates"][list(topology.ends[at])]
        chain = [f"{name}.{piece}" for piece in range(pieces + 1)]
        chain[0], chain[-1] = (topology.nodes[node] for node in topology.ends[at])
        for piece in range(1, pieces):
            add_node(chain[piece], start + (end - start) * piece / pieces)
        spread = np.outer(part["self_weight"], down) * own["density"] * own["area"]
        spread += part["member_loads"][:, at]
        if not topology.frame:
            halves = spread * np.linalg.norm(end - start) / 2
            loads[:, topology.ends[at], :3] += halves[:, None]
        y = section_axes(topology, start, end, own["roll"])
        for piece, (first, second) in enumerate(pairwise(chain)):
            key = f"{name}/{piece}"
            model.add_member(key, first, second, name, name)
            theirs = np.array(model.members[key].T())[:3, :3]
            model.members[key].rotation = np.degrees(np.arctan2(y @ theirs[2], y @ theirs[1]))
            i, j = topology.pinned[at] if topology.frame else (True, True)
            i, j = i and piece == 0, j and piece == pieces - 1
            model.def_releases(key, Ryi=i, Rzi=i, Ryj=j, Rzj=j)
            for case, axis in np.argwhere(spread * topology.frame):
                load = spread[case, axis]
                model.add_member_dist_load(key, FORCES[axis], load, load, case=topology.cases[case])
    for case, node, place in np.argwhere(loads):
        load = loads[case, node, place]
        model.add_node_load(topology.nodes[node], FORCES[place], load, topology.cases[case])
    model.analyze_linear(check_stability=False)
    return model


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("frame", [False, True])
def test_statics_agree_with_pynite(frame, dimension, seed):
    topology, numbers = random_structure(seed, frame=frame, dimension=dimension)
    model, found = in_pynite(topology, numbers), statics(topology, numbers)
    for table, names in (("nodes", MOVES), ("supports", [f"Rxn{own}" for own in FORCES])):
        ours = [name for name in found if name.startswith(table)]
        for name, place in zip(ours, topology.freedoms, strict=True):
            rows = [getattr(model.nodes[node], names[place]) for node in topology.rows[table]]
            assert_close(found[name], [[row[case] for case in topology.cases] for row in rows])

    def along(method, *direction):
        members = [model.members[f"{name}/0"] for name in topology.members]
        return np.array(
            [
                [getattr(own, method)(*direction, 401, case)[1] for case in topology.cases]
                for own in members
            ]
        )

    axial = -along("axial_array")
    least, most = axial.min(axis=-1), axial.max(axis=-1)
    # Of equal tension and compression, the one that can buckle is reported.
    assert_close(found["members.force"], np.where(most > -least * (1 + 1e-9), most, least))
    if not frame:
        return
    area, w_y, w_z = (topology.part(numbers, own)[:, None, None] for own in ("area", "W_y", "W_z"))
    m_y, m_z = along("moment_array", "My"), along("moment_array", "Mz")
    sampled = {
        "moment": np.hypot(m_y, m_z),
        "stress": np.abs(axial) / area + np.abs(m_y) / w_y + np.abs(m_z) / w_z,
        "shear": np.hypot(along("shear_array", "Fy"), along("shear_array", "Fz")),
        "deflection": np.hypot(along("deflection_array", "dy"), along("deflection_array", "dz")),
        "torque": np.abs(along("torque_array")),
    }
    for name, own in sampled.items():
        assert found[f"members.{name}"] == pytest.approx(own.max(axis=-1), rel=1e-4, abs=1e-9), name


@pytest.mark.parametrize("dimension", [2, 3])
def test_modes_of_frames_agree_with_pynites_matrices(dimension):
    """There, each member is cut into pieces. Loads are at nodes, so a piece has one axial force."""
    topology, numbers = random_structure(7, frame=True, dimension=dimension, nodes=5, pins=False)
    for name in ("member_loads", "self_weight"):
        topology.part(numbers, name)[:] = 0
    model = in_pynite(topology, numbers, pieces=10)
    nodes = sorted(model.nodes.values(), key=lambda node: node.ID)
    free = [not getattr(node, f"support_{own}") for node in nodes for own in MOVES]
    stiffness, mass, *softening = np.zeros((4, len(free), len(free)))
    for member in model.members.values():
        (piece,) = member.sub_members.values()
        places = np.add.outer([6 * piece.i_node.ID, 6 * piece.j_node.ID], range(6)).ravel()
        block, turn = np.ix_(places, places), np.array(piece.T())
        stiffness[block] += piece.Ke()
        mass[block] += turn.T @ consistent_mass(piece) @ turn
        for case, matrix in zip(topology.cases, softening, strict=True):
            own = np.array(piece.kg(piece.axial(0, case)))
            own[np.ix_([0, 6], [0, 6])] = 0  # PyNite also softens a bar along its axis
            matrix[block] += turn.T @ own @ turn
    for name, own in zip(topology.nodes, topology.part(numbers, "masses"), strict=True):
        places = 6 * model.nodes[name].ID + np.arange(3)
        mass[places, places] += own
    block = np.ix_(free, free)
    mass, *softening = (
        eigh(own[block], stiffness[block], eigvals_only=True)[::-1] for own in (mass, *softening)
    )
    frequencies = mass[:6] ** -0.5 / (2 * np.pi)
    assert vibration_modes(topology, numbers).values == pytest.approx(frequencies, rel=1e-3)
    factors = [1 / own[0] for own in softening]
    assert buckling_modes(topology, numbers).values == pytest.approx(factors, rel=1e-3)


def consistent_mass(piece):
    """The textbook matrix of a cubic element, in its own axes."""
    length, section, matrix = piece.L(), piece.section, np.zeros((12, 12))
    cubic = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
    for places, arm in (([1, 5, 7, 11], length), ([2, 4, 8, 10], -length)):
        arms = np.array([1, arm, 1, arm])
        matrix[np.ix_(places, places)] = section.A * cubic * np.outer(arms, arms) / 420
    for places, own in (([0, 6], section.A), ([3, 9], section.Iy + section.Iz)):
        matrix[np.ix_(places, places)] = own * (1 + np.eye(2)) / 6
    return piece.material.rho * length * matrix


def test_extremes_are_never_below_what_dense_stations_show():
    topology, numbers = random_structure(11, frame=True, dimension=3, nodes=60)
    found, along = statics(topology, numbers), along_members(topology, numbers, 2001)
    across = np.einsum("cmsj,mij->cmsi", along.displacements, along.axes[:, 1:])
    for name, own in (("deflection", across), ("moment", along.forces[..., 4:])):
        ratio = found[f"members.{name}"].T / np.linalg.norm(own, axis=-1).max(axis=-1)
        assert 1 - 1e-10 < ratio.min() <= ratio.max() < 1 + 1e-5


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
@pytest.mark.parametrize("seed", range(2))
def test_a_plane_frame_agrees_with_calculix(seed, tmp_path):
    """There a member is a row of solid bricks, so it is slender to behave as a beam."""
    topology, numbers = random_structure(seed, frame=True, dimension=2, nodes=5, pins=False)
    part = {name: topology.part(numbers, name) for name in topology.shapes}
    for name in ("masses", "self_weight", "member_loads"):
        part[name][:] = 0
    depths, loads = np.sqrt(part["area"]) / 4, part["node_loads"][0]
    part["area"][:], part["I_y"][:] = 0.01 * depths, 0.01 * depths**3 / 12
    loads[:] = 1e-3 * loads * (np.arange(6) < 2)
    points, lines, count = list(part["coordinates"]), [], 0
    for at, (first, second) in enumerate(topology.ends):
        chain = [first + 1, *range(len(points) + 1, len(points) + 40), second + 1]
        points += list(np.linspace(points[first], points[second], 41)[1:-1])
        lines.append(f"*ELEMENT,TYPE=B32R,ELSET=M{at}")
        for piece in range(0, 40, 2):
            lines.append(",".join(map(str, [count := count + 1, *chain[piece : piece + 3]])))
        lines += [f"*MATERIAL,NAME=M{at}", "*ELASTIC", f"{part['E'][at]:.10e},0."]
        lines += ["*DENSITY", f"{part['density'][at]:.10e}"]
        lines += [f"*BEAM SECTION,ELSET=M{at},MATERIAL=M{at},SECTION=RECT"]
        lines += [f"0.01,{depths[at]:.10e}", "0.,0.,1."]
    nodes = [f"{at},{x:.12f},{y:.12f},0." for at, (x, y, _) in enumerate(points, 1)]
    lines = ["*NODE,NSET=ALL", *nodes, *lines, "*BOUNDARY", "ALL,3,3", "1,1,6", "2,1,6"]
    pushes = [
        f"{n + 1},{axis + 1},{loads[n, axis]:.10e}" for n, axis in np.argwhere(loads) if n > 1
    ]

    def table(step, after, columns, rows):
        text = "\n".join([*lines, "*STEP", *step, "*END STEP", ""])
        (tmp_path / "frame.inp").write_text(text)
        subprocess.run(["ccx", "frame"], cwd=tmp_path, check=True, capture_output=True, timeout=60)
        text = (tmp_path / "frame.dat").read_text().split(after)[1]
        found = re.findall(rf"^ +\d+((?: +\S+E\S+){{{columns}}}) *$", text, re.M)
        return np.array([row.split() for row in found[:rows]], dtype=float)

    ours = statics(topology, numbers)
    moves = np.transpose([ours[f"nodes.u{axis}"][:, 0] for axis in "xy"])
    step = ["*STATIC", "*CLOAD", *pushes, "*NODE PRINT,NSET=ALL", "U"]
    assert_close(moves, table(step, "displacements", 3, len(moves))[:, :2], 5e-3)
    frequencies = table(["*FREQUENCY", "6"], "E I G E N V A L U E   O U T P U T", 4, 6)[:, 2]
    assert vibration_modes(topology, numbers).values == pytest.approx(frequencies, rel=5e-3)
    factors = table(["*BUCKLE", "6,1e-6", "*CLOAD", *pushes], "F A C T O R   O U T P U T", 1, 6)
    least = factors[factors > 0].min()
    assert buckling_modes(topology, numbers).values[0] == pytest.approx(least, rel=5e-3)
