"""The sections of a design file. Reading, editing, renaming and the window all follow this table.

To add one:

    register(Section("springs", field="blocks", read=read_spring))
"""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Any, NamedTuple

from core.designfile import entries
from core.designfile.simulation_entries import read_simulation
from core.designfile.table_entries import read_table_entry
from core.problem.fields import read_formula
from core.problem.problem import Table
from core.problem.variable import Entry

RANGE_HINT = (
    "Write 5 to 40, 5 to inf, 2 to 12 step 0.5, 1 to 6 integer, a list such as 20, 25, 32, "
    "or table NAME."
)
RANGED = ("variables", "unknowns")  # the sections whose entries are defined by a range
CONDITIONS = ("constraints", "equations")  # and by a comparison


class Context(NamedTuple):
    """What a reader may need beside its own entry."""

    folder: Path  # the design file's
    tables: Mapping[str, Table]


@dataclass(frozen=True)
class Group:
    """A group of rows in Define. An empty heading means that the group has no such column."""

    name: str
    _: KW_ONLY
    title: str
    noun: str  # what one row is
    example: str
    hint: str
    definition: str = "Formula"
    value: str = "Value"
    switch: str = ""
    optional: bool = False  # such groups are on view only once one is used or asked for


@dataclass(frozen=True)
class Section:
    """`read` takes an entry's name, what the file gives for it, and a Context. It returns the
    entry or entries, which go into the Problem's `field`, or raises InputError."""

    name: str
    _: KW_ONLY
    field: str
    read: Callable[[str, Any, Context], Entry | Table | tuple[Entry, ...]]
    named: bool = True  # its entries are values in formulas, so no two may share a name
    main_key: str = ""  # what an entry written without braces stands for
    group: Group | None = None
    stem: str = ""  # of the name that a row gets if none is typed

    @property
    def has_formulas(self) -> bool:
        return self.main_key == "formula"


SECTIONS: dict[str, Section] = {}  # in their usual order in a file


def register(*sections: Section) -> None:
    for section in sections:
        if SECTIONS.setdefault(section.name, section) is not section:
            raise ValueError(f"There is already a section [{section.name}].")


def named_sections() -> list[str]:
    return [name for name, section in SECTIONS.items() if section.named]


def formula_sections() -> list[str]:
    return [name for name, section in SECTIONS.items() if section.has_formulas]


def groups() -> dict[str, Group]:
    return {each.group.name: each.group for each in SECTIONS.values() if each.group}


def sections_in(group: str) -> list[str]:
    return [name for name, each in SECTIONS.items() if each.group and each.group.name == group]


_OBJECTIVES = Group(
    "objectives",
    title="Objective",
    noun="objective",
    example="rho*A*L",
    hint="What to make least or greatest, such as mass = rho*A*L.",
    switch="Goal",
)


def _objectives(name: str, *, maximize: bool) -> Section:
    return Section(
        name,
        field="objectives",
        read=lambda name, given, _: entries.read_objective(name, given, maximize=maximize),
        main_key="formula",
        stem="objective_",
        group=_OBJECTIVES,
    )


register(
    Section(
        "variables",
        field="variables",
        read=lambda name, given, context: entries.read_variables(name, given, context.tables),
        main_key="min",
        stem="x",
        group=Group(
            "variables",
            title="Variables",
            noun="variable",
            example="5 to 40 mm   ·   1 to 6 integer   ·   20, 25, 32",
            hint=f"A variable is for Trunnion to choose. Give it a name and a range. {RANGE_HINT}",
            definition="Range",
            switch="Fixed",
        ),
    ),
    Section(
        "tables",
        field="tables",
        read=lambda name, given, context: read_table_entry(name, given, context.folder),
        named=False,
    ),
    Section(
        "parameters",
        field="parameters",
        read=lambda name, given, _: entries.read_parameter(name, given),
        main_key="value",
        stem="p",
        group=Group(
            "parameters",
            title="Parameters",
            noun="parameter",
            example="120 kN",
            hint="A parameter is a given number, such as F = 120 kN.",
            definition="Value",
            value="",
        ),
    ),
    Section(
        "formulas",
        field="formulas",
        read=lambda name, given, _: read_formula(name, given),
        main_key="formula",
        stem="f",
        group=Group(
            "formulas",
            title="Formulas",
            noun="formula",
            example="pi*d^2/4",
            hint="Type a formula as the handbook prints it, such as A = pi*d^2/4, "
            "or a function, such as K(C) = 1 + 0.5/C.",
        ),
    ),
    Section(
        "unknowns",
        field="unknowns",
        read=lambda name, given, context: entries.read_unknowns(name, given, context.tables),
        main_key="min",
        stem="u",
        group=Group(
            "unknowns",
            title="Unknowns",
            noun="unknown",
            example="0 to 50 L/s",
            hint="The equations decide an unknown afresh for every design. Give it a name and "
            "the range to solve in, such as Q_1 = 0 to 50 L/s.",
            definition="Range",
            optional=True,
        ),
    ),
    Section(
        "equations",
        field="equations",
        read=lambda name, given, _: entries.read_equation(name, given),
        named=False,
        main_key="formula",
        stem="equation_",
        group=Group(
            "equations",
            title="Equations",
            noun="equation",
            example="Q_1 + Q_2 == Q",
            hint="One for each unknown, such as Q_1 + Q_2 == Q. It needs no name.",
            definition="Equation",
            optional=True,
        ),
    ),
    Section(
        "simulations",
        field="blocks",
        read=lambda name, given, context: read_simulation(name, given, *context),
    ),
    _objectives("minimize", maximize=False),
    _objectives("maximize", maximize=True),
    Section(
        "constraints",
        field="constraints",
        read=lambda name, given, _: entries.read_constraint(name, given),
        named=False,
        main_key="formula",
        stem="limit_",
        group=Group(
            "constraints",
            title="Limits",
            noun="limit",
            example="sigma <= 200[MPa]",
            hint="What a design must respect, such as sigma <= 200[MPa]. It needs no name.",
            definition="Limit",
            value="Margin",
            switch="On",
        ),
    ),
)
