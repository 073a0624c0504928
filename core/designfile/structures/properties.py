"""A member's properties: its own, those of its section and material, or the structure's."""

from typing import NamedTuple

from core.base.errors import InputError, suggestion
from core.base.fields import Fields, typed
from core.problem.problem import Problem, Table
from core.problem.topology import MEMBERS, Topology

# The columns that each property may come from, the library's first.
_COLUMNS = {
    "section": {
        "area": ("A", "area"),
        "I_y": ("I_y", "I"),
        "I_z": ("I_z", "I"),
        "J": ("J",),
        "W_y": ("W_el_y", "W_y", "W"),
        "W_z": ("W_el_z", "W_z", "W"),
    },
    "material": {"E": ("E",), "G": ("G",), "density": ("rho", "density")},
}
_OF_BOTH_AXES = {"I_y": "I", "I_z": "I", "W_y": "W", "W_z": "W"}


class Given(NamedTuple):
    """A formula, with the path and the name of the key that it comes from."""

    text: object
    path: tuple[str, ...]
    field: str


class Row(NamedTuple):
    """A row of a table, which a variable chooses or which is named outright."""

    table: Table
    variable: str = ""
    name: str = ""
    each: bool = False

    def formula(self, column: str) -> str:
        if self.variable:
            return f"{self.variable}.{column}"
        return f"{self.table.name}.{column}[{self.table.rows.index(self.name) + 1}]"


def properties_of(topology: Topology) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Those that every member of this kind of structure needs, and those that it may have."""
    if not topology.frame:
        return ("area", "E"), ("density", "I_y", "I_z")
    if topology.dimension == 2:
        return ("area", "E", "I_y"), ("density", "W_y", "I_z")
    return ("area", "E", "I_y", "I_z", "J", "G"), ("density", "W_y", "W_z", "roll")


def spelling(name: str, topology: Topology) -> str:
    """The key that a user of this kind of structure would write for a property."""
    return _OF_BOTH_AXES.get(name, name) if topology.dimension == 2 else name


class Properties:
    def __init__(self, defaults: Fields, topology: Topology, problem: Problem) -> None:
        self._defaults = defaults
        self._names = [name for group in properties_of(topology) for name in group]
        self._tables = {table.name: table for table in problem.tables if not table.derived}
        self._variables = {variable.stem: variable for variable in problem.variables}
        self._rows: dict[str, Row] = {}

    def of(self, name: str, member: Fields) -> tuple[dict[str, Given], Row | None]:
        """A member's properties, and its section."""
        defaults = dict(self._defaults)
        # Half of one section beside half of another would be a member that does not exist.
        if "area" in member:
            defaults.pop("section", None)
        if "section" in member:
            for key in (*_COLUMNS["section"], "I", "W"):
                defaults.pop(key, None)
        found: dict[str, Given] = {}
        section = None
        for fields, path in ((defaults, ()), (member, (MEMBERS, name))):
            for key in filter(fields.__contains__, _COLUMNS):
                try:
                    row = self._row(typed(fields, key, "").strip(), key)
                except InputError as error:
                    raise error.within(entry=".".join(("structure", *(path or [key])))) from None
                section = row if key == "section" else section
                for own, columns in _COLUMNS[key].items():
                    found.pop(own, None)
                    if column := next((c for c in columns if c in row.table.columns), None):
                        found[own] = Given(row.formula(column), path or (key,), own)
            for own in self._names:
                if key := next((k for k in (own, _OF_BOTH_AXES.get(own, own)) if k in fields), ""):
                    found[own] = Given(fields[key], path or (key,), key)
        return {own: found[own] for own in self._names if own in found}, section

    def _row(self, name: str, key: str) -> Row:
        if name not in self._rows:
            self._rows[name] = self._find(name, key)
        return self._rows[name]

    def _find(self, name: str, key: str) -> Row:
        variable = self._variables.get(name)
        if variable and variable.table and variable.each in ("", MEMBERS):
            return Row(self._tables[variable.table], variable=name, each=bool(variable.each))
        tables = [table for table in self._tables.values() if name in table.rows]
        if len(tables) == 1 and not variable:
            return Row(tables[0], name=name)
        if tables and not variable:
            raise InputError(f"Both {tables[0].name} and {tables[1].name} have a row '{name}'.")
        choices = [name for name, v in self._variables.items() if v.table]
        rows = [row for table in self._tables.values() for row in table.rows]
        raise InputError(
            f"'{key}' names a variable that chooses a row of a table, or one such row, and "
            f"'{name}' is neither.{'' if variable else suggestion(name, [*choices, *rows])}"
        )
