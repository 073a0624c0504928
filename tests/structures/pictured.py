"""Small structures whose figures can be found by hand, as design files."""

# Two bars at 3:4 under the apex. Snow gives each -50 kN. Wind gives +25 kN in AC, -25 kN in BC.
GABLE = """
name = "Gable"
[variables]
a = { min = 100, max = 2000, unit = "mm^2", value = 1000 }
b = { min = 100, max = 2000, unit = "mm^2", value = 625 }
H = { min = 0, max = 3, unit = "m", value = 3 }
[structure]
type = "truss"
E = "200[GPa]"
density = "7850[kg/m^3]"
[structure.nodes]
A = [0, 0]
B = ["8[m]", 0]
C = ["4[m]", "H"]
[structure.supports]
A = "pinned"
B = "pinned"
[structure.members]
AC = { nodes = ["A", "C"], area = "a" }
BC = { nodes = ["B", "C"], area = "b" }
[structure.loads.snow]
nodes = { C = { y = "-60[kN]" } }
[structure.loads.wind]
nodes = { C = { x = "40[kN]" } }
[minimize]
mass = "structure.mass"
[constraints]
strength = "abs(members.stress) <= 100[MPa]"
"""

# A propped cantilever: wL^2/8 = 45 kN m at the wall, and 9wL^2/128 = 25.31 kN m at 5L/8.
PROPPED = """
name = "Propped cantilever"
[variables]
I = { min = 1e6, max = 1e8, unit = "mm^4", value = 2e7 }
[structure]
type = "frame"
E = "200[GPa]"
density = "8000[kg/m^3]"
[structure.nodes]
A = [0, 0]
B = ["6[m]", 0]
[structure.supports]
A = "fixed"
B = ["y"]
[structure.members]
AB = { nodes = ["A", "B"], area = "5000[mm^2]", I = "I" }
[structure.loads.floor]
members = { AB = { y = "-10[kN/m]" } }
[structure.loads.thrust]
nodes = { B = { x = "-100[kN]" } }
[minimize]
size = "I"
"""

# A cranked cantilever in plan: 2 kN at its tip twists AB by 2 kN m and bends it by 6 kN m.
CRANK = """
name = "Crank"
[variables]
I = { min = 1e6, max = 1e8, unit = "mm^4", value = 2e7 }
[structure]
type = "frame"
E = "200[GPa]"
G = "80[GPa]"
density = "8000[kg/m^3]"
area = "5000[mm^2]"
I_y = "I"
I_z = "I"
J = "2*I"
[structure.nodes]
A = [0, 0, 0]
B = ["3[m]", 0, 0]
C = ["3[m]", "1[m]", 0]
[structure.supports]
A = "fixed"
[structure.members]
AB = { nodes = ["A", "B"] }
BC = { nodes = ["B", "C"] }
[structure.loads.tip]
nodes = { C = { z = "-2[kN]" } }
[minimize]
size = "I"
"""


def roof_grid(bays, groups=4):
    """A double-layer grid of 8 * bays^2 members, held along its edges."""
    tops = {(i, j): f"T{i}_{j}" for i in range(bays + 1) for j in range(bays + 1)}
    lows = {(i, j): f"L{i}_{j}" for i in range(bays) for j in range(bays)}
    bars = [
        (name, layer[i + di, j + dj])
        for layer in (tops, lows)
        for (i, j), name in layer.items()
        for di, dj in ((1, 0), (0, 1))
        if (i + di, j + dj) in layer
    ]
    bars += [(n, tops[i + a, j + b]) for (i, j), n in lows.items() for a in (0, 1) for b in (0, 1)]
    edges = [name for place, name in tops.items() if {0, bays} & set(place)]
    inner = [name for name in tops.values() if name not in edges]
    lines = [
        'name = "Roof grid"\n[variables]',
        *(f'a_{n} = {{ min = 50, max = 9000, unit = "mm^2" }}' for n in range(groups)),
        '[structure]\ntype = "truss"\nE = "210[GPa]"\ndensity = "7850[kg/m^3]"\n[structure.nodes]',
        *(f'{name} = ["{2 * i}[m]", "{2 * j}[m]", "1.5[m]"]' for (i, j), name in tops.items()),
        *(f'{name} = ["{2 * i + 1}[m]", "{2 * j + 1}[m]", 0]' for (i, j), name in lows.items()),
        "[structure.supports]",
        *(f'{name} = "pinned"' for name in edges),
        "[structure.members]",
        *(
            f'M{n} = {{ nodes = ["{a}", "{b}"], area = "a_{n * groups // len(bars)}" }}'
            for n, (a, b) in enumerate(bars)
        ),
        "[structure.loads.snow.nodes]",
        *(f'{name} = {{ z = "-6[kN]" }}' for name in inner),
        "[structure.loads.wind.nodes]",
        *(f'{name} = {{ x = "1[kN]", z = "3[kN]" }}' for name in inner),
        '[minimize]\nmass = "structure.mass"\n[constraints]',
        'tension = "members.stress <= 200[MPa]"\ncompression = "members.stress >= -120[MPa]"',
        'sag = "abs(nodes.uz) <= 120[mm]"',
    ]
    return "\n".join(lines)
