"""The tape as a SCIP model that admits every feasible design, so that its bound is a true one."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from math import exp, inf, isfinite, isnan, log, prod
from typing import Any

import numpy as np
import pyscipopt as scip

from core.analysis.proof.domains import UNKNOWN, Path, disjunctions, domain, paths_to, restricted
from core.analysis.proof.task import ProofTask, Untranslatable
from core.analysis.proof.terms import Builder, Term, TooWide, number, weighted
from core.problem.variable import Variable
from core.tape.program import Program
from core.tape.ranges import ranges

_LEAST_SIZES = (1e-3, 0.03, 1.0)  # of the range, for a quantity that is near 0 in the best design
_TABULATED = frozenset(("le", "lt", "eq", "floor", "ceil", "round", "mod", "sign", "row", "interp"))
_KEEP_WHOLE = frozenset(("add", "sub", "mul", "neg", "abs", "min", "max", "mod", "needs", "near"))
_MOST_CHOICES = 3000


def translate(task: ProofTask) -> "Translation":
    """Where powers of a quantity near 0 fall too far below the rest, scale it less finely."""
    for least_size in _LEAST_SIZES[:-1]:
        with suppress(TooWide):
            return Translation(task, least_size)
    return Translation(task, _LEAST_SIZES[-1])


class Translation:
    """`cost` is the term to minimise, and `inputs` has a term for each variable.

    `sizes` has each operation's scale, and `divisors` of those that SCIP keeps away from 0.
    """

    def __init__(self, task: ProofTask, least_size: float) -> None:
        self.builder, self._least_size = Builder(), least_size
        self._task, self._tape = task, (tape := task.tape)
        outputs = [task.cost, *task.gaps]
        everything = tape.needed([*outputs, *tape.inputs])
        box = [(v.low, v.high) for v in task.variables]
        self._ranges = {
            at: (float(low), float(high))
            for at, (low, high) in ranges(tape, everything, box).items()
            if tape.operations[at].name != "data"
        }
        numbers = list(self._ranges)
        there = Program(tape, numbers).single(np.array(task.point)).tolist()
        self.values = dict(zip(numbers, there, strict=True))
        self._depends = dict(zip(everything, tape.dependencies(everything), strict=True))
        self._paths = paths_to(tape, outputs)
        self._terms: dict[int, Term] = {}
        self._switches = dict.fromkeys(disjunctions(tape, task.gaps), 1.0)  # with their gaps' sizes
        self.divisors: dict[int, float] = {}
        self._whole: set[int] = set()
        self._choices: dict[int, list[Any]] = {}
        self._held: list[tuple[int, Term]] = []  # each is 0 wherever its operation counts

        wanted = self._wanted([*outputs, *tape.inputs])
        uses = Counter(arg for at in wanted for arg in set(tape.operations[at].args))
        for at in wanted:
            self._add(at, shared=uses[at] > 1 or at in task.named)
        for at, term in self._held:
            for path in self._paths[at]:
                if UNKNOWN not in path and all(condition in self._terms for condition, _ in path):
                    self.builder.zero(term, self._taken(path))
        for at, equality in zip(task.gaps, task.equalities, strict=True):
            gap = number(1) - self._terms[at] if at in self._switches else self._terms[at]
            (self.builder.zero if equality else self.builder.at_most_zero)(gap)
        self.sizes = {at: term.size for at, term in self._terms.items()} | self._switches
        self.cost = self._terms[task.cost]
        self.inputs = [self._terms[at] for at in tape.inputs]

    def _wanted(self, outputs: list[int]) -> list[int]:
        """What must be translated: a formula that only has to be defined gives just its domains."""
        tape = self._tape
        found = {*outputs, *(at for at in self._paths if self._domain(at))}
        for at in sorted(self._depends, reverse=True):
            name, args, *_ = tape.operations[at]
            if at in found and not self._is_tabulated(at):
                found.update(args[:1] if name in ("needs", "near") else args)
        return sorted(at for at in found if at in self._ranges)

    def _domain(self, at: int) -> tuple[float, float] | None:
        if not self._tape.operations[at].args:
            return None
        return domain(self._tape, at, *self._ranges[restricted(self._tape, at)])

    def _is_tabulated(self, at: int) -> bool:
        """A step that one discrete variable decides is listed for each of its choices."""
        if self._tape.operations[at].name not in _TABULATED or len(self._depends[at]) != 1:
            return False
        variable = self._task.variables[min(self._depends[at])]
        return variable.kind == "row" or (variable.count or inf) <= _MOST_CHOICES

    def _taken(self, path: Path) -> Any:
        outcomes = [self._terms[c].plain if met else 1 - self._terms[c].plain for c, met in path]
        return prod(outcomes) if outcomes else None

    def _size(self, at: int, typical: float) -> float:
        value = abs(self.values[at])
        return max(value, self._least_size * typical) if value and isfinite(value) else typical

    def _add(self, at: int, *, shared: bool) -> None:
        name, args, value, *_ = self._tape.operations[at]
        low, high = self._ranges[at]
        if name == "constant":
            if isnan(value):
                self._held.append((at, number(1)))
            self._terms[at] = number(0 if isnan(value) else value)
            self._whole.update([at] if value % 1 == 0 else [])
            return
        if at in self._switches:
            self._terms[at] = self._switch(at, name, args)
            return
        if name == "input":
            term = self._variable(at, value, self._task.variables[value])
        elif self._is_tabulated(at):
            term = self._tabulated(at)
        else:
            term = self._operation(at, name, args)
            if name in _KEEP_WHOLE and self._whole.issuperset(args):
                self._whole.add(at)
            if shared and not term.is_number and not isinstance(term.shape, scip.Expr):
                # A variable of its own keeps a long chain of formulas from swelling.
                slack = 1e-9 * term.size
                own = self.builder.variable(low - slack, high + slack, self._size(at, term.size))
                self.builder.zero(Term(term.over(own.size) - own.shape))
                term = own
        self._terms[at] = replace(term, low=low, high=high)

    def _switch(self, at: int, name: str, args: tuple[int, ...]) -> Term:
        """For a part of a limit with `or`: it can be 1 only where that part holds."""
        model, parts = self.builder.model, args[:1] if name == "otherwise" else args
        held = []
        for arg in parts:
            term = self._terms[arg]
            if arg in self._switches:
                held.append(term.shape)
            elif term.is_number and self._tape.number(arg) is not None:
                held.append(float(term.shape <= 0))
            else:
                held.append(model.addVar(vtype="B"))
                self.builder.at_most_zero(term, held[-1])
        self._switches[at] = max(self._switches.get(arg, self._terms[arg].size) for arg in parts)
        switch = model.addVar(vtype="B")
        for most in [scip.quicksum(held)] if name == "min" else held:
            model.addCons(switch <= most)
        return Term(switch, 1.0, 0, 1)

    def _variable(self, at: int, place: int, variable: Variable) -> Term:
        builder, count = self.builder, variable.count
        size = self._size(at, max(map(abs, self._task.usual[place])))
        if count is None:
            return builder.variable(variable.low, variable.high, size)
        if variable.kind in ("list", "row"):
            self._choices[place] = builder.one_of(count)
            stock = weighted(_numbers(variable), self._choices[place], size)
        else:
            steps = builder.variable(0, count - 1, kind="I").shape
            stock = Term(steps * (variable.step / size) + variable.low / size, size)
            if variable.step < 1e-8 * size:
                return builder.variable(variable.low, variable.high, size)
        if variable.kind == "integer" or (
            variable.values and not any(v % 1 for v in variable.values)
        ):
            self._whole.add(at)
        own = builder.variable(variable.low, variable.high, stock.size)
        builder.zero(own - stock)
        return own

    def _tabulated(self, at: int) -> Term:
        (place,) = self._depends[at]
        numbers = _numbers(self._task.variables[place])
        if place not in self._choices:
            own = self._terms[self._tape.inputs[place]]
            self._choices[place] = self.builder.one_of(len(numbers))
            self.builder.zero(own - weighted(numbers, self._choices[place], own.size))
        points = np.tile(self._task.point, (len(numbers), 1))
        points[:, place] = numbers
        column = Program(self._tape, [at])(points)[0]
        switches, defined = self._choices[place], np.isfinite(column)
        if not defined.all():
            undefined = scip.quicksum(
                s for s, fine in zip(switches, defined, strict=True) if not fine
            )
            self._held.append((at, Term(undefined, 1.0, 0, 1)))
        column[~defined] = column[defined][0] if defined.any() else np.clip(0, *self._ranges[at])
        self._whole.update([] if (column % 1).any() else [at])
        return weighted(column.tolist(), switches, self._size(at, float(np.abs(column).max())))

    def _operation(self, at: int, name: str, args: tuple[int, ...]) -> Term:
        terms = [self._terms.get(arg, number(0)) for arg in args]
        place = int(name == "div")
        if ends := self._domain(at):
            if ends[0] >= ends[1]:
                raise Untranslatable(f"{name}() is undefined almost everywhere in the ranges.")
            inside = self.builder.variable(*ends, self._size(args[place], terms[place].size))
            self._held.append((at, inside - terms[place]))
            terms[place] = inside
            if ends[0] < 0 and name in ("div", "pow"):
                return self._across_pole(at, name, terms[0], terms[1])
        a, b = terms[0], terms[-1]
        if name in ("div", "ln", "log10") or (name == "pow" and (b.low < 0 or not b.is_number)):
            self.divisors[args[place]] = terms[place].size
        match name:
            case "needs" | "near":
                return a
            case "add":
                return a + b
            case "sub":
                return a - b
            case "neg":
                return -a
            case "mul":
                return a**2 if args[0] == args[1] else a * b
            case "div":
                return a * b**-1
            case "sqrt":
                return a**0.5
            case "pow" if b.is_number:
                return a ** float(b.plain)
            case "pow" if a.low > 0:
                return self._exp(at, b * a.ln())
            case "hypot":
                return (a**2 + b**2) ** 0.5
            case "abs":
                return abs(a)
            case "min" | "max":
                spread = abs(a - b)
                return (a + b + (spread if name == "max" else -spread)) * number(0.5)
            case "if":
                return _between(a.plain, terms[1], b)
            case "and":
                return Term(a.plain * b.plain)
            case "or":
                return Term(a.plain + b.plain - a.plain * b.plain)
            case "interp":
                return self._curve(at, a, *(self._tape.operations[arg].value for arg in args[1:]))
        if name in _TABULATED:
            return self._step(at, name, a, b, whole=self._whole.issuperset(args))
        return self._function(at, name, a)

    def _across_pole(self, at: int, name: str, a: Term, b: Term) -> Term:
        """As a product. SCIP has lost feasible designs when a divisor's range held 0."""
        above, below = (a, b) if name == "div" else (number(1), a ** -float(b.plain))
        quotient = self.builder.variable(*self._ranges[at], above.size / below.size)
        self.builder.zero(quotient * below - above)
        return quotient

    def _exp(self, at: int, power: Term) -> Term:
        shift = log(self.values[at]) if 0 < self.values[at] < inf else 0.0
        # A bell is tiny here and 1 elsewhere. A rate, as in Arrhenius's law, is tiny everywhere.
        shift = max(shift, min(0, power.high) - (7 if power.high > -7 else 23))
        return Term(scip.exp(power.plain - shift), exp(shift))

    def _function(self, at: int, name: str, a: Term) -> Term:
        match name:
            case "exp":
                return self._exp(at, a)
            case "ln" | "log10":
                return a.ln() * number(1 if name == "ln" else 1 / log(10))
            case "xlogx":  # SCIP knows this product to be convex, if it is of one variable
                own = self.builder.variable(max(a.low, 0), a.high, a.size)
                self.builder.zero(own - a)
                return Term(own.shape * scip.log(own.shape) + log(a.size) * own.shape, a.size)
            case "sin" | "cos":
                return Term(getattr(scip, name)(a.plain))
            case "tan" if isfinite(self._ranges[at][0]):
                return Term(scip.sin(a.plain) / scip.cos(a.plain))
            case "sinh" | "cosh":
                sign = 1 if name == "cosh" else -1
                return Term((scip.exp(a.plain) + sign * scip.exp(-a.plain)) / 2)
            case "tanh" if max(-a.low, a.high) < 9:
                return Term(1 - 2 / (scip.exp(2 * a.plain) + 1))
            case "cbrt":
                root = self.builder.variable(*self._ranges[at], a.size ** (1 / 3))
                self.builder.zero(root**3 - a)
                return root
            case "asin" | "acos" | "atan":
                angle = self.builder.variable(*self._ranges[at])
                sine, cosine = Term(scip.sin(angle.shape)), Term(scip.cos(angle.shape))
                known = a * cosine if name == "atan" else a
                self.builder.zero((cosine if name == "acos" else sine) - known)
                return angle
        what = "A power with a varying exponent" if name == "pow" else f"{name}()"
        raise Untranslatable(f"{what} cannot be handed to SCIP exactly over these ranges.")

    def _step(self, at: int, name: str, a: Term, b: Term, *, whole: bool) -> Term:
        """At a jump both sides are admitted, unless whole numbers keep them apart."""
        apart = number(float(whole))

        def holds(gap: Term, strictly: bool = False) -> Any:
            switch = self.builder.model.addVar(vtype="B")
            self.builder.at_most_zero(gap + apart if strictly else gap, switch)
            self.builder.at_most_zero(-gap if strictly else apart - gap, 1 - switch)
            return switch

        if name in ("le", "lt"):
            return Term(holds(a - b, name == "lt"))
        if name == "eq":
            return Term(holds(a - b) * holds(b - a))
        if name == "sign":
            return Term(holds(-a, True) - holds(a, True))
        if name == "mod":
            if b.low <= 0:
                raise Untranslatable("mod() needs a divisor that stays above 0 for a proof.")
            count = self.builder.variable(
                min(a.low / b.low, 0) - 1, max(a.high / b.low, 0), kind="I"
            )
            rest = self.builder.variable(0, b.high, b.size)
            self.builder.zero(count * b + rest - a)
            self.builder.at_most_zero(rest + apart - b)
            return rest
        self._whole.add(at)
        if whole:
            return a
        count = self.builder.variable(*self._ranges[at], kind="I")
        start = count - number({"floor": 0, "round": 0.5, "ceil": 1}[name])
        self.builder.at_most_zero(start - a)
        self.builder.at_most_zero(a - start - number(1))
        return count

    def _curve(self, at: int, x: Term, known_x: Any, known_y: Any) -> Term:
        """A blend of two neighbouring points of the curve."""
        model = self.builder.model
        shares = [model.addVar(lb=0, ub=1) for _ in known_x]
        segments = [0, *self.builder.one_of(len(shares) - 1), 0]
        model.addCons(scip.quicksum(shares) == 1)
        for place, share in enumerate(shares):
            model.addCons(share <= segments[place] + segments[place + 1])
        self.builder.zero(x - weighted(known_x.tolist(), shares, x.size))
        return weighted(known_y.tolist(), shares, self._size(at, float(np.abs(known_y).max())))


def _between(switch: Any, taken: Term, other: Term) -> Term:
    parts = ((switch, taken), (1 - switch, other))
    a, b = (replace(Term(s) * t, low=min(t.low, 0), high=max(t.high, 0)) for s, t in parts)
    return a + b


def _numbers(variable: Variable) -> list[float]:
    return [variable.number(variable.choice(index)) for index in range(variable.count or 0)]
