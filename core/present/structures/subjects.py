"""Which one member or node a limit is about, where it does not run over them all."""

from collections.abc import Iterator

import numpy as np

from core.compile.limits import Limit
from core.compile.model import Model
from core.language.tree import walk
from core.problem.design import Design
from core.problem.topology import MEMBERS, NODES
from core.tape.program import Program

Placed = tuple[Limit, int, int | None]  # with its row, and its load case if it has one


def singled_out(table: str, model: Model, design: Design) -> Iterator[Placed]:
    """The limits that read the results of only one row, directly or through formulas.

    A limit on the largest or least of a list is about the row that gives it.
    """
    assert model.structure is not None
    places, rows = model.structure.places(table), model.structure.topology.rows[table]
    variables = model.problem.variables
    values = np.array([[v.number(design.variables[v.name]) for v in variables]], dtype=float)
    governing: dict[int, int] = {}

    def read_by(gap: int) -> set[tuple[int, int]]:
        seen, pending = {gap}, [gap]
        while pending:
            operation = model.tape.operations[at := pending.pop()]
            if at in places or operation.name == "block":
                continue
            if (group := model.tape.extremes.get(at)) and at not in governing:
                found = Program(model.tape, list(group))(values)[:, 0]
                governing[at] = group[found.argmax() if operation.name == "max" else found.argmin()]
            new = set([governing[at]] if group else operation.args) - seen
            seen |= new
            pending += new
        return {places[at] for at in seen if at in places}

    for limit, compiled in zip(model.limits, model.compiled_limits, strict=True):
        if MEMBERS in limit.tables or NODES in limit.tables:
            continue
        read = read_by(compiled.gap)
        own = {row for row, _ in read} or {rows.index(n) for n in _named(limit, table) if n in rows}
        cases = {case for _, case in read}
        if len(own) == 1:
            yield limit, own.pop(), cases.pop() if len(cases) == 1 else None


def _named(limit: Limit, table: str) -> set[str]:
    """As in members.length["AC"], which takes no analysis and may be the same for many rows."""
    nodes = (node for side in (limit.left, limit.right) for node in walk(side))
    pairs = (node.args for node in nodes if node.kind == "index")
    return {
        key.name
        for listed, key in pairs
        if listed.kind == "column" and listed.name == table and key.kind == "text"
    }
