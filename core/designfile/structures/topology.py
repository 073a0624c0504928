"""What [structure] says of how its nodes, members and supports are connected."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from core.base.errors import InputError, suggestion
from core.base.fields import Fields, known, table_at, typed
from core.base.wording import listing
from core.problem.topology import (
    CASES,
    FREEDOMS,
    PROPERTIES,
    STRUCTURE_NAMES,
    Support,
    Topology,
)

MAX_MEMBERS = 10_000  # and nodes
MAX_CASES = 200
MAX_MODES = 50
_USUAL_MODES = 6

MEMBER_KEYS = ("section", "material", *PROPERTIES, "I", "W", "pinned", "data")
_KEYS = ("type", "up", "modes", "nodes", "supports", "members", "loads", "masses", *MEMBER_KEYS)
_FREQUENCY = re.compile(r"structure\.frequency\s*\[\s*(\d{1,9})\s*\]")


@contextmanager
def at(*path: str) -> Iterator[None]:
    """Give an error raised inside this place in the structure."""
    try:
        yield
    except InputError as error:
        raise error.within(entry=".".join(("structure", *path))) from None


def position(names: Mapping[str, int], name: object, noun: str) -> int:
    if isinstance(name, bool) or not isinstance(name, str | int):
        raise InputError(f"A {noun}'s name is needed here, as text in quotes.")
    if str(name) not in names:
        raise InputError(f"There is no {noun} '{name}'.{suggestion(str(name), names)}")
    return names[str(name)]


def read_topology(content: Fields, tables: Collection[str]) -> Topology:
    """`content` is the whole file's, and `tables` are the names of its own."""
    fields = table_at(content, "structure")
    known(fields, _KEYS)
    _check_names(content, tables)
    with at("type"):
        if (kind := str(fields.get("type")).strip().lower()) not in ("truss", "frame"):
            raise InputError('Say type = "truss" for pin-jointed bars, or "frame" for beams.')
    nodes = _rows(fields, "nodes", MAX_MEMBERS, 'A = [0, "2 m"]')
    dimension = _dimension(nodes)
    places = {name: place for place, name in enumerate(nodes)}
    members = _rows(fields, "members", MAX_MEMBERS, 'AB = { nodes = ["A", "B"], area = "a" }')
    ends, pinned = [], []
    for name, member in members.items():
        with at("members", name):
            ends.append(_ends(member, places))
            own = member.get("pinned", fields.get("pinned", False))
            pinned.append(_pinned(own, member["nodes"]) if kind == "frame" else (False, False))
    topology = Topology(
        frame=kind == "frame",
        dimension=dimension,
        up=_up(fields, dimension),
        nodes=tuple(nodes),
        members=tuple(members),
        ends=tuple(ends),
        pinned=tuple(pinned),
        supports=(),
        cases=tuple(_rows(fields, "loads", MAX_CASES)),
        modes=0,
    )
    supports = []
    for name, held in _rows(fields, "supports", MAX_MEMBERS).items():
        with at("supports", name):
            supports.append(Support(position(places, name, "node"), _held(held, topology)))
    topology = replace(topology, supports=tuple(supports))
    return replace(topology, modes=_modes(content, topology))


def _check_names(content: Fields, tables: Collection[str]) -> None:
    for section in ("variables", "unknowns", "parameters", "formulas", "minimize", "maximize"):
        own = content.get(section)
        for name in STRUCTURE_NAMES:
            if isinstance(own, dict) and name in own:
                raise InputError(f"A structure needs the name '{name}'. Rename it in [{section}].")
    for name in (*STRUCTURE_NAMES, CASES):
        if name in tables:
            raise InputError(
                f"A structure has a table '{name}' of its own. Rename [tables.{name}]."
            )


def _rows(fields: Fields, key: str, most: int, example: str = "") -> dict[str, Any]:
    with at(key):
        rows = table_at(fields, key)
        if example and not rows:
            raise InputError(f"A structure needs {key}, such as {example}.")
        if len(rows) > most:
            raise InputError(f"There are more than the limit of {most:,}.")
        for name in rows:
            if "." in name or not name.strip():
                raise InputError(f"'{name}' cannot be a name here, where a point joins two names.")
    return rows


def _dimension(nodes: Fields) -> int:
    first = next(iter(nodes))
    for name, place in nodes.items():
        with at("nodes", name):
            if not isinstance(place, list) or len(place) not in (2, 3):
                raise InputError('A node has two coordinates or three, such as [0, "2 m"].')
            if len(place) != len(nodes[first]):
                raise InputError(
                    f"This has {len(place)} coordinates, and {first} has {len(nodes[first])}."
                )
    return len(nodes[first])


def _up(fields: Fields, dimension: int) -> int:
    with at("up"):
        axes = FREEDOMS[1:dimension]
        if (axis := typed(fields, "up", axes[-1])) not in axes:
            raise InputError(f"The axis that points upwards is {' or '.join(axes)} here.")
        return FREEDOMS.index(axis)


def _ends(member: object, nodes: Mapping[str, int]) -> tuple[int, int]:
    given = member.get("nodes") if isinstance(member, dict) else None
    if not isinstance(member, dict) or not isinstance(given, list) or len(given) != 2:
        raise InputError('A member joins two nodes, as in { nodes = ["A", "B"], area = "a" }.')
    known(member, ("nodes", *MEMBER_KEYS))
    first, second = (position(nodes, name, "node") for name in given)
    if first == second:
        raise InputError(f"Both its ends are at {given[0]}, so it has zero length.")
    return first, second


def _pinned(given: object, nodes: list[object]) -> tuple[bool, bool]:
    if isinstance(given, bool):
        return given, given
    first, second = map(str, nodes)
    names = {str(name) for name in (given if isinstance(given, list) else [given])}
    if not names <= {first, second}:
        raise InputError(
            f"'pinned' is true for both ends, or lists the nodes at the pinned ends: {first}, "
            f"{second} or both."
        )
    return first in names, second in names


def _held(given: object, topology: Topology) -> tuple[int, ...]:
    meanings = {FREEDOMS[place]: (place,) for place in topology.freedoms}
    own = listing(list(meanings))
    whole = {"pinned": tuple(range(topology.dimension)), "fixed": topology.freedoms}
    held: set[int] = set()
    for word in (given if isinstance(given, list) else [given]) or [""]:
        if (places := (meanings | whole).get(str(word).strip().lower())) is None:
            cause = f"'{word}' cannot be held. " if word else ""
            raise InputError(f'{cause}A support is "pinned", "fixed", or a list from {own}.')
        held.update(places)
    return tuple(sorted(held))


def _modes(content: Fields, topology: Topology) -> int:
    sections = (content.get(key) for key in ("formulas", "minimize", "maximize", "constraints"))
    used = [int(n) for section in sections for n in _FREQUENCY.findall(str(section))]
    with at("modes"):
        count = content["structure"].get("modes", min(max([_USUAL_MODES, *used]), MAX_MODES))
        if type(count) is not int or not 1 <= count <= MAX_MODES:
            raise InputError(f"This is a whole number from 1 to {MAX_MODES}.")
    held = sum(len(support.held) for support in topology.supports)
    free = len(topology.nodes) * topology.dimension - held
    return count if topology.frame else max(1, min(count, free))
