"""The states of very many limits at one design, each made only when it is read."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from core.base.arrays import Floats
from core.compile.limits import ACTIVE_WITHIN, CompiledLimit, Limit, state_of
from core.problem.design import LimitState, ManyStates, Tally

_MANY = 300


class LimitReader:
    """Reads the `outputs` of each limit, which follow one another in an array."""

    def __init__(self, limits: Sequence[Limit], compiled: Sequence[CompiledLimit]) -> None:
        ends = np.cumsum([0, *(len(own.outputs) for own in compiled)]).tolist()
        self.parts = {
            limit.name: (limit, own, slice(start, end))
            for limit, own, start, end in zip(limits, compiled, ends, ends[1:], strict=False)
        }
        plain = [part for part in self.parts.values() if not part[0].branches]
        self._starts = np.array([place.start for _, _, place in plain], dtype=np.intp)
        self._equalities = np.array([limit.relation == "==" for limit, _, _ in plain], dtype=bool)
        self._either = [limit.name for limit in limits if limit.branches]
        self._is_plain = np.array([not limit.branches for limit in limits], dtype=bool)

    def read(self, outputs: Floats) -> tuple[Mapping[str, LimitState], bool]:
        """The states, and whether every limit holds."""
        states = _States(self, outputs.copy())
        if len(states) < _MANY:
            return dict(states), all(state.holds for state in states.values())
        return states, bool(states.standing[0].all())

    @cached_property
    def groups(self) -> dict[str, list[int]]:
        """The places of each limit's rows."""
        found: dict[str, list[int]] = {}
        for place, (limit, _, _) in enumerate(self.parts.values()):
            found.setdefault(limit.group, []).append(place)
        return found

    def standing(self, outputs: Floats, states: Mapping[str, LimitState]) -> tuple[Floats, Floats]:
        """The two parts of each limit's `room`, by the rule of `state_of` for all at once."""
        gap, allowed, *sizes = (outputs[self._starts + place] for place in range(2, 6))
        miss = np.where(self._equalities, np.abs(gap), gap)
        scale = np.where(np.abs(sizes[1]) > np.abs(sizes[0]), sizes[1], sizes[0])
        known = np.isfinite(miss) & np.isfinite(scale)
        holds = known & (miss <= allowed)
        with np.errstate(all="ignore"):
            margin = -miss / np.where(scale != 0, np.abs(scale), np.where(miss, np.abs(miss), 1))
        margin = np.where(known, np.where(holds, margin.clip(0), margin), -np.inf)
        rooms = np.empty((len(self.parts), 2))
        rooms[self._is_plain] = np.column_stack([holds, margin])
        rooms[~self._is_plain] = np.reshape([states[name].room for name in self._either], (-1, 2))
        return rooms[:, 0], rooms[:, 1]


class _States(ManyStates):
    def __init__(self, reader: LimitReader, outputs: Floats) -> None:
        self._reader, self._parts, self._outputs = reader, reader.parts, outputs
        self._made: dict[str, LimitState] = {}

    @cached_property
    def standing(self) -> tuple[Floats, Floats]:
        return self._reader.standing(self._outputs, self)

    def entries(self) -> Iterable[Limit]:
        return (limit for limit, _, _ in self._parts.values())

    def broken(self) -> list[str]:
        return [
            name for name, holds in zip(self, self.standing[0].tolist(), strict=True) if not holds
        ]

    def tallies(self) -> dict[str, Tally]:
        names, found = np.array(list(self), dtype=object), {}
        for group, places in self._reader.groups.items():
            own, (holds, margins) = names[places], (each[places] for each in self.standing)
            tightest = own[np.lexsort((margins, holds))].tolist()
            binding = int(holds[margins <= ACTIVE_WITHIN].sum())
            found[group] = Tally(own.tolist(), tightest, int((holds == 0).sum()), binding)
        return found

    def __getitem__(self, name: str) -> LimitState:
        if name not in self._made:
            limit, compiled, place = self._parts[name]
            self._made[name] = state_of(limit, compiled, iter(self._outputs[place].tolist()))
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    def __len__(self) -> int:
        return len(self._parts)

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (dict(self),)
