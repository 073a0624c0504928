"""How much of its limits each member or node uses."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, product
from math import inf
from typing import NamedTuple

from core.compile.limits import Limit
from core.compile.model import Model
from core.present.structures.subjects import Placed, singled_out
from core.problem.design import Design, LimitState
from core.problem.topology import CASES


class Use(NamedTuple):
    """The limit that governs. `case` is empty if it runs over no load cases."""

    share: float | None
    limit: str
    case: str
    state: LimitState

    @property
    def broken(self) -> bool:
        return not self.state.holds


class Usage(NamedTuple):
    """Of one row. A limit that runs over no load cases counts in each."""

    worst: Use | None = None
    by_case: tuple[Use | None, ...] = ()

    def under(self, case: int | None) -> Use | None:
        return self.worst if case is None or not self.by_case else self.by_case[case]


def share_of(state: LimitState) -> float | None:
    """Demand over capacity, which is 0 where the demand acts the other way."""
    if state.margin is None or state.left is None or state.right is None or state.relation == "==":
        return None
    if state.utilisation is not None and (state.holds or state.utilisation > 1):
        return max(0.0, state.utilisation)
    if state.left < 0 and state.right < 0:  # as in stress >= -S
        return state.left / state.right if state.relation == ">=" else state.right / state.left
    return max(0.0, 1 - state.margin)


def usage(table: str, model: Model, design: Design) -> list[Usage]:
    """For each member or node, from the limits that run over them all or are on it alone."""
    assert model.structure is not None
    rows = {own.name: own.rows for own in model.problem.tables} | model.structure.topology.rows
    cases = rows[CASES]
    placed = chain(_placed(table, rows, model.limits), singled_out(table, model, design))
    found: list[dict[int | None, Use]] = [{} for _ in rows[table]]
    for limit, row, case in placed:
        if (state := design.constraints.get(limit.name)) is None:
            continue
        title = limit.constraint.label or limit.group
        use = Use(share_of(state), title, "" if case is None else cases[case], state)
        found[row][case] = _worst(found[row].get(case), use) or use
    return [
        Usage(
            _worst(*own.values()),
            tuple(_worst(own.get(case), own.get(None)) for case in range(len(cases))),
        )
        for own in found
    ]


def _worst(*uses: Use | None) -> Use | None:
    def rank(use: Use) -> tuple[bool, float]:
        return use.broken, -inf if use.share is None else use.share

    return max(filter(None, uses), key=rank, default=None)


def _placed(
    table: str, rows: Mapping[str, Sequence[str]], limits: Sequence[Limit]
) -> Iterator[Placed]:
    """Each limit over the table, with its row and case. A row's name may itself hold a dot."""
    places: dict[tuple[str, ...], dict[str, tuple[int, ...]]] = {}
    for limit in limits:
        if table not in (tables := limit.tables):
            continue
        if tables not in places:
            names = map(".".join, product(*(rows[each] for each in tables)))
            numbers = product(*(range(len(rows[each])) for each in tables))
            places[tables] = dict(zip(names, numbers, strict=True))
        place = places[tables][limit.row]
        case = place[tables.index(CASES)] if CASES in tables else None
        yield limit, place[tables.index(table)], case
