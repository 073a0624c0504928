"""A structure as pages of text cells. What cannot be read is stored as typed, and so not lost."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from core.base.errors import InputError
from core.base.names import WORD
from core.designfile.sheet.ranges import shown, stored
from core.designfile.sheet.rows import entries, names_of
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.shown_cells import Units
from core.designfile.sheet.statements import Keys
from core.designfile.sheet.structure_formulas import STRUCTURE, table_in
from core.problem.topology import CASES, FREEDOMS, MEMBERS, NODES, SUPPORTS
from core.problem.values import split_quantity
from core.units.systems import SYSTEMS, counterpart
from core.units.unit import parse_unit

MASSES, NODE_LOADS, MEMBER_LOADS, DEFAULTS = "masses", "node_loads", "member_loads", "defaults"
PAGES = {
    NODES: "Nodes",
    MEMBERS: "Members",
    SUPPORTS: "Supports",
    CASES: "Load cases",
    NODE_LOADS: "Node loads",
    MEMBER_LOADS: "Member loads",
    MASSES: "Masses",
    DEFAULTS: "Defaults",
}
DATA = "data."  # begins the key of a column of the engineer's own
UNNAMED = "?"  # stands for the node or member of a row until it is typed


class Column(NamedTuple):
    """`units` are those usual for its quantity. A column without any holds no quantity."""

    key: str
    heading: str
    hint: str
    units: tuple[str, ...] = ()

    @property
    def is_formula(self) -> bool:
        return bool(self.units) or self.key.startswith(DATA)


_LENGTH, _FORCE = ("mm", "m", "in", "ft"), ("N", "kN", "lbf", "kip")
_MOMENT, _SPREAD = ("N*m", "kN*m", "lbf*in", "kip*ft"), ("N/m", "kN/m", "lbf/ft", "kip/ft")
_MODULUS = ("MPa", "GPa", "psi", "ksi")
_AREA, _THIRD, _FOURTH = (tuple(f"{u}^{n}" for u in ("mm", "cm", "m", "in")) for n in (2, 3, 4))
_ROW_OF = "A variable that chooses a row of a table"

PROPERTIES = (
    Column("section", "Section", f"{_ROW_OF} of sections, which gives the area, I and W."),
    Column("material", "Material", f"{_ROW_OF} of materials, which gives E, G and the density."),
    Column("area", "Area", "The area of the cross-section.", _AREA),
    Column("E", "E", "Young's modulus.", _MODULUS),
    Column("density", "Density", "Mass per volume.", ("kg/m^3", "g/cm^3", "lb/in^3", "lb/ft^3")),
    Column("I", "I", "The second moment of area, in the plane of the structure.", _FOURTH),
    Column("W", "W", "The elastic section modulus, for the stress.", _THIRD),
    Column("G", "G", "The shear modulus.", _MODULUS),
    Column("I_y", "I_y", "The second moment of area about the strong axis.", _FOURTH),
    Column("I_z", "I_z", "The second moment of area about the weak axis.", _FOURTH),
    Column("J", "J", "The torsion constant.", _FOURTH),
    Column("W_y", "W_y", "The elastic section modulus about the strong axis.", _THIRD),
    Column("W_z", "W_z", "The elastic section modulus about the weak axis.", _THIRD),
    Column("roll", "Roll", "How far the section is turned about the member.", ("deg", "rad")),
    Column("pinned", "Pinned at", "The nodes at which it carries no bending, or both."),
)
SETTINGS = (
    Column("type", "Type", "A truss has pinned bars. A frame has rigid joints, and bends."),
    Column("up", "Up", "The axis that points upwards: y or z. Self-weight acts against it."),
    Column("modes", "Modes", "How many natural frequencies formulas can use."),
)
_NAME = Column("name", "Name", "Type a new name, and everything that refers to it follows.")
_NODE = Column("name", "Node", "The name of a node.")
_CASE = Column("case", "Case", "The load case. A new name begins a new case.")
COLUMNS = {
    NODES: (
        _NAME,
        *(
            Column(
                axis,
                axis,
                "A coordinate: a length such as 2.5 m, or a formula such as L/2.",
                _LENGTH,
            )
            for axis in "xy"
        ),
        Column("z", "z", "Leave it empty for a plane structure.", _LENGTH),
    ),
    MEMBERS: (
        _NAME,
        Column("from", "From", "The node at which it begins."),
        Column("to", "To", "The node at which it ends."),
        *PROPERTIES,
    ),
    SUPPORTS: (_NODE, Column("held", "Held", "Pinned, fixed, or directions such as x, y, rz.")),
    CASES: (_NAME, Column("self_weight", "Self-weight", "Yes, or a factor such as 1.35.")),
    NODE_LOADS: (
        _CASE,
        _NODE,
        *(Column(a, f"Force {a}", f"Positive along {a}.", _FORCE) for a in "xyz"),
        *(Column(f"m{a}", f"Moment {a}", f"Right-handed about {a}.", _MOMENT) for a in "xyz"),
    ),
    MEMBER_LOADS: (
        _CASE,
        Column("name", "Member", "The name of a member."),
        *(
            Column(a, f"Load {a}", f"Per length of member, along global {a}.", _SPREAD)
            for a in "xyz"
        ),
    ),
    MASSES: (_NODE, Column("mass", "Mass", "For frequencies and self-weight.", ("kg", "t", "lb"))),
    DEFAULTS: (Column("name", "For all members", ""), Column("value", "Value", "")),
}
_OF_DEFAULTS = {column.key: column for column in (*SETTINGS, *PROPERTIES)}
_BRACKETED = re.compile(r"([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*\[([^][]+)\]")


@dataclass(frozen=True)
class Line:
    """One row. `keys` lead to it from [structure], and `values` are by column, as stored."""

    keys: Keys
    values: Mapping[str, Any] = field(compare=False)

    @property
    def entry(self) -> str:
        return ".".join((STRUCTURE, *self.keys))


@dataclass(frozen=True)
class Page:
    name: str
    columns: tuple[Column, ...]
    lines: tuple[Line, ...]

    def column_at(self, line: int, place: int) -> Column:
        """What a cell holds, which among the defaults depends on its row."""
        if self.name == DEFAULTS and place and line < len(self.lines):
            return column_of(self.lines[line].keys[-1], data=len(self.lines[line].keys) > 1)
        return self.columns[place]

    def line_of(self, keys: Keys) -> int | None:
        return next((at for at, line in enumerate(self.lines) if line.keys == keys), None)


def column_of(key: str, *, data: bool = False) -> Column:
    if data:
        return Column(
            DATA + key, key, f"A value of your own, which formulas read as members.{key}."
        )
    return _OF_DEFAULTS.get(key) or Column(key, key, "This does not belong here. Clear it.")


def structure_of(sheet: Sheet) -> dict[str, Any]:
    return entries(sheet, STRUCTURE)


def is_spatial(structure: Mapping[str, Any]) -> bool:
    return any(isinstance(at, list) and len(at) > 2 for at in table_in(structure, NODES).values())


def pages_of(sheet: Sheet) -> list[str]:
    """A truss carries no load along its members."""
    structure = structure_of(sheet)
    spread = structure.get("type") == "frame" or bool(lines_of(structure, MEMBER_LOADS))
    return [name for name in PAGES if spread or name != MEMBER_LOADS]


def page_of(sheet: Sheet, name: str, more: Sequence[str] = ()) -> Page:
    """With the columns that are usual for this kind of structure, in use, or asked for."""
    structure = structure_of(sheet)
    lines = lines_of(structure, name)
    used = dict.fromkeys([*(key for line in lines for key in line.values), *more])
    hidden = _unusual(structure, name) - used.keys()
    known = {column.key: column for column in COLUMNS[name]}
    others = (
        column_of(key.removeprefix(DATA), data=key.startswith(DATA))
        for key in used
        if key not in known
    )
    columns = (*(column for key, column in known.items() if key not in hidden), *others)
    return Page(name, columns, lines)


def _unusual(structure: Mapping[str, Any], page: str) -> set[str]:
    frame, spatial = structure.get("type") == "frame", is_spatial(structure)
    if page == MEMBERS:
        usual = {"section", "area", *(["pinned"] if frame else [])}
        return {column.key for column in PROPERTIES} - usual
    if page not in (NODE_LOADS, MEMBER_LOADS):
        return set()
    return (set() if spatial else {"z", "mx", "my"}) | (set() if frame else {"mx", "my", "mz"})


def lines_of(structure: Mapping[str, Any], page: str) -> tuple[Line, ...]:
    if page == DEFAULTS:
        return _defaults(structure)
    if page in (NODE_LOADS, MEMBER_LOADS):
        on = NODES if page == NODE_LOADS else MEMBERS
        return tuple(
            Line((CASES, case, on, name), table_in(given) | {"case": case, "name": name})
            for case in table_in(structure, CASES)
            for name, given in table_in(structure, CASES, case, on).items()
        )
    return tuple(
        Line((page, name), _values(page, given) | {"name": name})
        for name, given in table_in(structure, page).items()
    )


def _defaults(structure: Mapping[str, Any]) -> tuple[Line, ...]:
    frame, spatial = structure.get("type") == "frame", is_spatial(structure)
    unusual = {"G", "I_y", "I_z", "J", "W_y", "W_z", "roll"}
    unusual = {"I", "W"} if frame and spatial else unusual | (set() if frame else {"W", "pinned"})
    keys = [key for key in _OF_DEFAULTS if key not in unusual]
    keys += [key for key in structure if key not in (*keys, *PAGES, "data")]
    data = table_in(structure, "data").items()
    return (
        *(Line((k,), {"name": column_of(k).heading, "value": structure.get(k)}) for k in keys),
        *(Line(("data", name), {"name": name, "value": given}) for name, given in data),
    )


def _values(page: str, given: Any) -> dict[str, Any]:
    if page == NODES:
        return dict(zip("xyz", given if isinstance(given, list) else [given], strict=False))
    if page == CASES:
        return {key: own for key, own in table_in(given).items() if key not in (NODES, MEMBERS)}
    if page != MEMBERS:
        return {COLUMNS[page][1].key: given}
    fields = dict(table_in(given))
    ends, data = fields.pop("nodes", []), table_in(fields.pop("data", None))
    ends = dict(zip(("from", "to"), ends if isinstance(ends, list) else [ends], strict=False))
    return ends | fields | {DATA + name: each for name, each in data.items()}


def texts_of(sheet: Sheet, page: Page) -> list[list[str]]:
    """Quantities read as 3 m, in the units that the sheet is shown in."""
    names, system = names_of(sheet), str(sheet.content.get("display", "")).lower()
    return [
        [
            _text(page.column_at(at, place), line.values.get(column.key), names, system)
            for place, column in enumerate(page.columns)
        ]
        for at, line in enumerate(page.lines)
    ]


def _text(column: Column, given: Any, names: frozenset[str], system: str) -> str:
    if isinstance(given, bool):
        return "no" if not given else "both" if column.key == "pinned" else "yes"
    if column.is_formula and isinstance(given, str):
        return _quantity(given, names, system)
    return shown(given)


@lru_cache(maxsize=8192)
def _quantity(text: str, names: frozenset[str], system: str) -> str:
    if not (found := _BRACKETED.fullmatch(text)):
        return text
    number, unit = stored(found[1]), found[2]
    try:
        parse_unit(unit)
    except InputError:
        return text
    if system in SYSTEMS and (other := counterpart(unit, system)) != unit:
        number, unit = Units(unit, other).reading(number), other
    # With a parameter m, 3 m could be read as a product.
    plain = names.isdisjoint(re.findall(WORD, unit))
    return f"{shown(number)} {unit}" if plain else f"{shown(number)}[{unit}]"


def defaults_of(sheet: Sheet, page: Page) -> dict[int, str]:
    """By place, what an empty cell of the members stands for."""
    if page.name != MEMBERS:
        return {}
    defaults = page_of(sheet, DEFAULTS)
    texts = {
        defaults.column_at(n, 1).key: row[1] for n, row in enumerate(texts_of(sheet, defaults))
    }
    # A member's own section or area may set these aside.
    rivals = {key for line in page.lines for key in line.values} & {"section", "area", "material"}
    return {
        place: texts[column.key]
        for place, column in enumerate(page.columns)
        if texts.get(column.key) and (not rivals - {column.key} or column.key.startswith(DATA))
    }


def hint_for(column: Column) -> str:
    if not column.units:
        return column.hint
    return f"{column.hint} Type a formula, or a number with its unit, such as {column.units[1]}."


def drawn_as(page: str, keys: Keys) -> tuple[str, str]:
    """What a row is in the picture: a node, a member or a case, and its name."""
    kinds = {MEMBERS: "member", MEMBER_LOADS: "member", CASES: "case", DEFAULTS: ""}
    kind = kinds.get(page, "node") if keys else ""
    return kind, keys[-1] if kind else ""


def unit_in(text: str) -> str:
    """Of a formula that is only a quantity."""
    return found[2] if (found := _BRACKETED.fullmatch(text)) else ""


def value_of(column: Column, text: str, names: frozenset[str]) -> Any:
    """What the file holds for a cell's text, or None. A bare number is given no unit."""
    word = text.lower()
    if not text:
        return None
    if column.key == "held":
        parts = [part.removeprefix("u") for part in re.findall(r"[^\s,;+]+", word)]
        parts = list(word) if re.fullmatch("[xyz]+", word) else parts
        return parts if set(parts) <= set(FREEDOMS) else {"pin": "pinned"}.get(word, word)
    if column.key in ("pinned", "self_weight") and word in ("yes", "true", "both", "no", "false"):
        return word not in ("no", "false")
    if column.key == "pinned":
        return [part.strip() for part in re.split("[,;]", text) if part.strip()]
    if column.key in ("type", "up"):
        return word
    if column.key in ("modes", "self_weight"):
        return stored(text)
    if not column.is_formula:
        return text
    with suppress(InputError):
        number, unit = split_quantity(text)
        if unit and "[" not in text:
            dimension = parse_unit(unit).dimension
            fits = bool(column.units) and dimension.fits(parse_unit(column.units[0]).dimension)
            if fits or names.isdisjoint(re.findall(WORD, unit)):
                return f"{shown(number)}[{unit}]"
    return stored(text.replace("−", "-"))


def choices_for(sheet: Sheet, page: Page, column: Column) -> list[str]:
    """What a cell that holds a word or a name could be."""
    structure = structure_of(sheet)
    if column.key in ("section", "material"):
        variables = entries(sheet, "variables")
        return [name for name in variables if "table" in table_in(variables, name)]
    if table := referred_to(page.name, column.key):
        return list(table_in(structure, table))
    words = {"type": "truss frame", "up": "y z", "held": "pinned fixed", "self_weight": "yes no"}
    return words.get(column.key, "").split()


def referred_to(page: str, key: str) -> str:
    """The table whose rows a column names, if it does."""
    if key == "name" and page in (SUPPORTS, MASSES, NODE_LOADS, MEMBER_LOADS):
        return MEMBERS if page == MEMBER_LOADS else NODES
    return {"from": NODES, "to": NODES, "case": CASES}.get(key, "")
