"""Why the answer is what it is, in plain sentences with units."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import floor, log10
from typing import Any, NamedTuple

from core.analysis.conflicts import Conflict, find_conflict
from core.analysis.prices import Bound, Prices, find_prices
from core.analysis.size_ranges import (
    REACH,
    SizeEffects,
    best_sizes,
    change_per_cent,
    find_size_effects,
    same_sizes,
    sized,
)
from core.base.wording import figure, listing
from core.compile.limit_text import limit_text
from core.compile.limits import Limit
from core.compile.model import compile_model
from core.compile.working_range import width_at
from core.problem.design import Design
from core.problem.problem import Parameter, Problem
from core.problem.wording import labelled, sensitivity_text, standing
from core.search.run import never
from core.search.unbounded import unbounded
from core.units.unit import parse_unit

_STEEP = 100  # per cent per per cent: 1% more would then double the objective
_TIGHTEST = 3  # limits to name when none binds
_MOST_BOUNDS, _DEAREST_BOUNDS = 8, 4

RANGE_TITLE = "Sizes stay best"


class Sensitivity(NamedTuple):
    """A parameter as it is shown. `change` is in per cent for 1% more."""

    parameter: Parameter
    change: float | None
    text: str
    size_range: str


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """`prices` for a feasible design with an objective, and `conflict` when none is feasible.

    `sizes` is there too if the design has discrete variables.
    """

    sentences: tuple[str, ...]
    prices: Prices | None = None
    conflict: Conflict | None = None
    sizes: SizeEffects | None = None

    def sensitivity_rows(self, problem: Problem) -> list[Sensitivity]:
        """Every parameter: the largest change first, and last those that have none."""
        if self.prices is None:
            return []
        sizes, changes = self.sizes or SizeEffects(), self.prices.sensitivities
        rows = []
        for parameter in problem.parameters:
            change, stepped = changes[parameter.name], sizes.stepped.get(parameter.name)
            lacking = "no design" if stepped and not stepped.feasible else "undefined"
            text = lacking if change is None else sensitivity_text(change)
            span = sizes.ranges.get(parameter.name)
            rows.append(Sensitivity(parameter, change, text, span.text if span else ""))
        return sorted(rows, key=lambda row: (row.change is None, -abs(row.change or 0)))

    @property
    def range_note(self) -> str:
        """What the ranges of `sensitivity_rows` are, if there are any."""
        ranges = self.sizes.ranges.values() if self.sizes else ()
        if not ranges:
            return ""
        note = "Each range is how far that parameter alone can move before the sizes change."
        starred = any(None in (span.low, span.high) for span in ranges)
        return note + f" * They still hold at {REACH:.0%} from its value." * starred

    def as_json(self) -> dict[str, Any]:
        found: dict[str, Any] = {
            "shadow_prices": dict(self.prices.limits) if self.prices else {},
            "sensitivities": dict(self.prices.sensitivities) if self.prices else {},
            "explanation": list(self.sentences),
        }
        if self.sizes:
            ranges = self.sizes.ranges.items()
            found["size_ranges"] = {name: {"low": r.low, "high": r.high} for name, r in ranges}
        return found | (self.conflict.as_json() if self.conflict else {})


def explain(problem: Problem, design: Design, *, stop: Callable[[], bool] = never) -> Explanation:
    """`design` is the best found, or the nearest if none was feasible."""
    if not problem.capabilities.derivatives:
        return Explanation(sentences=("This problem has no limits or parameters to explain.",))
    if not design.feasible:
        conflict = find_conflict(problem, design, stop=stop)
        return Explanation(sentences=conflict.sentences, conflict=conflict)
    if problem.objective is None:
        return Explanation(sentences=("With no objective, the limits have no price.",))
    if how := unbounded(problem, design):
        return Explanation(sentences=(f"Nothing does: {how}",))
    prices = find_prices(problem, design, stop=stop)
    sizes = None
    if sized(problem) and problem.parameters:
        if (best := best_sizes(problem, prices.design, stop)) is not prices.design:
            prices = find_prices(problem, best, stop=stop)
        sizes = find_size_effects(problem, prices.design, stop)
        prices = replace(prices, sensitivities=_solved_again(problem, prices, sizes))
    sentences = tuple(_Words(problem, prices, sizes or SizeEffects()).all(design))
    return Explanation(sentences=sentences, prices=prices, sizes=sizes)


def _solved_again(problem: Problem, prices: Prices, sizes: SizeEffects) -> dict[str, float | None]:
    """A slope stands only where 1% more has been seen to leave the sizes as they are."""
    found = dict(prices.sensitivities)
    for parameter in problem.parameters:
        name, stepped = parameter.name, sizes.stepped.get(parameter.name)
        if stepped is None:
            found[name] = None if parameter.value else found[name]
        elif not (stepped.feasible and same_sizes(problem, stepped, prices.design)) or (
            found[name] is None
        ):
            found[name] = change_per_cent(prices.design, stepped)
    return found


class _Words:
    def __init__(self, problem: Problem, prices: Prices, sizes: SizeEffects) -> None:
        assert problem.objective is not None
        self._problem, self._objective, self._prices = problem, problem.objective, prices
        self._sizes = sizes

    def all(self, given: Design) -> list[str]:
        prices, design = self._prices, self._prices.design
        rows: dict[tuple[str, int], list[Limit]] = {}
        for limit in compile_model(self._problem).limits:
            if (state := design.constraints[limit.name]).active:
                rows.setdefault((state.group, state.branch), []).append(limit)
        binding = sorted(
            rows.values(),
            key=lambda x: (
                -abs((self._price(x[0]) or 0) * (design.constraints[x[0].name].right or 0))
            ),
        )
        ends: dict[tuple[str, bool], list[Bound]] = {}
        for bound in prices.bounds:
            ends.setdefault((bound.variable.stem, bound.upper), []).append(bound)
        found = [*map(self._limit, binding), *self._bounds(list(ends.values()))]
        if sizes := sized(self._problem):
            found += self._about_sizes(sizes, binds=bool(binding))
        elif not found:
            found.append("No limit or bound binds.")
        found += self._about_shares()
        before, after = given.objective or 0, design.objective or 0
        if not same_sizes(self._problem, given, design):
            found.append(
                "Other sizes are better than the run's. These figures hold for those, "
                f"which give {figure(after, self._objective.unit)}."
            )
        elif abs(before - after) > 1e-6 * abs(before) > 1e-20:
            found.append(
                "The run stopped short of its valley's floor. These figures hold at that floor, "
                f"which is {figure(after, self._objective.unit)}."
            )
        return found

    def _about_sizes(self, sizes: list[str], *, binds: bool) -> list[str]:
        design, found = self._prices.design, []
        limits = [limit for limit in design.constraints.values() if limit.relation != "=="]
        if limits and not binds:
            limits.sort(key=lambda limit: 1 - limit.used if limit.used else limit.margin or 0)
            governing: dict[str, str] = {}
            for limit in limits:
                governing.setdefault(limit.group, f"{limit.called} ({standing(limit)})")
            nearest = list(governing.values())[:_TIGHTEST]
            found.append(f"These sizes leave room at every limit. The nearest: {listing(nearest)}.")
        elif not (binds or self._prices.bounds):
            found.append("No limit or bound binds at these sizes.")
        stepped = self._sizes.stepped
        if lost := [name for name, other in stepped.items() if not other.feasible]:
            found.append(
                f"With 1% more of {_each(self._labelled(lost))}, no feasible design was found."
            )
        if moved := [
            name
            for name, other in stepped.items()
            if other.feasible and not same_sizes(self._problem, other, design)
        ]:
            found.append(f"With 1% more of {_each(self._labelled(moved))}, other sizes are best.")
        again = " Sensitivities come from solving again with the sizes free." * bool(stepped)
        stems = {v.stem: None for v in self._problem.variables if v.name in sizes}
        found.append(f"Prices hold for the chosen {listing(self._labelled(list(stems)))}.{again}")
        if not self._sizes.complete:
            found.append("There was not time to solve again for every parameter.")
        return found

    def _about_shares(self) -> list[str]:
        """Where a figure in per cent would mislead."""
        objective, best = self._objective, self._prices.design.objective
        shares, found = self._prices.sensitivities, []
        title = objective.label or objective.name
        if not shares:
            return []
        if not best:
            return [f"The best {title} is 0, so it has no changes in per cent."]
        shares = {name: share for name, share in shares.items() if self._is_slope(name)}
        if steep := [name for name, share in shares.items() if abs(share or 0) >= _STEEP]:
            found.append(
                f"The best {title} is nearly 0 beside what a change of "
                f"{listing(self._labelled(steep))} does to it, so a change in per cent means "
                "little. Solve again to see the effect."
            )
        if lacking := [name for name, share in shares.items() if share is None]:
            found.append(
                f"The sensitivity to {listing(self._labelled(lacking))} is undefined: no single "
                "slope applies at a kink or a jump, to a count, or where a limit is met exactly or "
                "twice over."
            )
        if best < 0:
            found.append(
                f"The best {title} is negative, so a change of +1% makes it more negative."
            )
        entries = [objective, *self._problem.parameters] if self._problem.units == "checked" else []
        if offset := [e.label or e.name for e in entries if parse_unit(e.unit).offset]:
            found.append(
                f"Per cents of {listing(offset)} are of the temperature as written, "
                "not of the absolute one."
            )
        return found

    def _labelled(self, names: list[str]) -> list[str]:
        return [labelled(self._problem, name) for name in names]

    def _is_slope(self, name: str) -> bool:
        stepped = self._sizes.stepped.get(name)
        if stepped is None:
            return self._sizes.complete
        return stepped.feasible and same_sizes(self._problem, stepped, self._prices.design)

    def _price(self, limit: Limit) -> float | None:
        """Of a list, that of all its rows together."""
        prices = self._prices
        branch = prices.design.constraints[limit.name].branch
        return prices.together[limit.group, branch] if limit.row else prices.limits[limit.name]

    def _limit(self, rows: list[Limit]) -> str:
        limit, where = rows[0], _in_rows([own.row for own in rows])
        state, price = self._prices.design.constraints[limit.name], self._price(limit)
        name = limit.title.removesuffix(f" ({limit.row})") if limit.row else limit.title
        if len(limit.constraint.title) > 3:  # a symbol keeps its case
            name = name[0].upper() + name[1:]
        if limit.branches:
            limit = limit.branches[state.branch]
            text = limit_text(limit, self._problem.names)
            sign = limit.relation[0] if limit.strict else limit.relation
            where += f" at {text.left} {sign} {text.right}"
        if price is None:
            return f"{name} binds{where}, but has no price: {self._prices.undefined}."
        if not price:
            return f"{name} is at its limit{where}, but easing it a little would gain nothing."
        _, right, unit = state.familiar
        step = _power_below(abs(right or 0) or 0.1)
        price *= limit.familiar.factor / limit.output.factor
        return f"{name} binds{where}: {self._offer('its right side', step, unit, price)}."

    def _bounds(self, ends: list[list[Bound]]) -> list[str]:
        """Of very many, the dearest have a sentence each, and the others share one."""
        if len(ends) <= _MOST_BOUNDS:
            return list(map(self._bound, ends))
        values = self._prices.design.variables
        ends.sort(
            key=lambda rows: (
                -sum(abs((b.price or 0) * float(values[b.variable.name])) for b in rows)
            )
        )
        found, others = list(map(self._bound, ends[:_DEAREST_BOUNDS])), ends[_DEAREST_BOUNDS:]
        for upper, end in ((False, "minimum"), (True, "maximum")):
            if stems := [rows[0].variable.stem for rows in others if rows[0].upper == upper]:
                verb = "stops at its" if len(stems) == 1 else "each stop at their"
                found.append(f"{listing(self._labelled(stems))} {verb} {end}.")
        return found

    def _bound(self, rows: list[Bound]) -> str:
        variable, end = rows[0].variable, "maximum" if rows[0].upper else "minimum"
        value = self._prices.design.variables[variable.name]
        names = [bound.variable.name.partition(".")[2] for bound in rows]
        label = variable.label.removesuffix(f" ({names[0]})")
        name = f"{label} ({variable.stem})" if label else variable.stem
        start = f"{name} stops at its {end} of {figure(value, variable.unit)}{_in_rows(names)}"
        prices = [bound.price for bound in rows if bound.price is not None]
        if len(prices) < len(rows) or not (price := sum(prices)):
            return f"{start}."
        span = width_at(variable, value)
        step = _power_below(min(abs(float(value)) or span, span))
        return f"{start}: {self._offer('it', step, variable.unit, price)}."

    def _offer(self, what: str, step: float, unit: str, price: float) -> str:
        objective, best = self._objective, abs(self._prices.design.objective or 0)
        # No slope holds while the objective changes by a large part of itself.
        if best and abs(price) * step > 0.3 * best:
            step = max(_power_below(best / abs(price)), 1e-6 * step)
        change = price * step
        way = "raising" if (change > 0) == objective.maximize else "lowering"
        amount = (
            f"{step:,.0f} {unit}".strip() if step >= 1000 and unit != "$" else figure(step, unit)
        )
        effect = "gain" if objective.maximize else "save"
        worth = figure(float(f"{abs(change):.3g}"), objective.unit)
        return f"{way} {what} by {amount} would {effect} about {worth}"


def _in_rows(rows: list[str]) -> str:
    if not rows[0]:
        return ""
    return (
        f" in row{'s' * (len(rows) > 1)} {listing(rows)}"
        if rows[0][0].isdigit()
        else f" for {listing(rows)}"
    )


def _each(names: list[str]) -> str:
    return f"any one of {listing(names)}" if len(names) > 1 else names[0]


def _power_below(size: float) -> float:
    """A round step of 1 to 10% of `size`, small enough for a slope to hold over it."""
    return float(10.0 ** floor(log10(size) - 1 + 1e-9))
