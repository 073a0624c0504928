"""The limits and equations on the design's sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf, isfinite

from core.compile.limits import CompiledLimit, Limit, shown_in, state_of
from core.language.conditions import Form
from core.language.tree import Node
from core.present.workbook.rows import (
    BOUND,
    FAULTS,
    RELATION,
    STATUS,
    USED,
    VALUE,
    Sheet,
    cell_at,
    reference_to,
)
from core.present.workbook.terms import Term, from_si, number
from core.present.workbook.translation import Own
from core.problem.problem import Formula
from core.problem.variable import Entry, row_label
from core.units.unit import Unit


class LimitSheet(Sheet):
    def _limits(self) -> None:
        model, tape = self._model, self._model.tape
        if self._problem.constraints:
            self._heading("Limits", "Must be", "Limit", "Utilisation", "Status", last="Formula")
        wanted = [
            at
            for whole in model.compiled_limits
            for own in whole.branches or (whole,)
            for at in (*own.outputs, own.gap if own.closed is None else own.closed)
        ]
        self._numbers = dict(zip(wanted, self._values(wanted), strict=True))
        compiled = {
            a.name: (a, b) for a, b in zip(model.limits, model.compiled_limits, strict=True)
        }
        for limit in self._resolver.limits:
            branches = limit.branches or (limit,)
            trees = [side for branch in branches for side in (branch.left, branch.right)]
            sides = [self._translated(limit.name, tree) for tree in trees]
            tables = tape.tables(*map(model.lower, trees))
            remark = max(remark for _, remark in sides)
            for suffix, rows in zip(
                tape.suffixes(tables), self._excel.combinations(tables), strict=True
            ):
                if (name := limit.of_row(suffix, tables).name) in compiled:
                    terms = [found.at(rows) if found else None for found, _ in sides]
                    self._limit(
                        *compiled[name], terms, f"{remark}  {limit.constraint.text}".strip()
                    )
        for constraint in self._problem.constraints:
            if not constraint.enabled:
                self._row(constraint, f"Switched off: {constraint.text}", named=False)

    def _limit(
        self, limit: Limit, compiled: CompiledLimit, sides: Sequence[Term | None], note: str
    ) -> None:
        state = self._design.constraints[limit.name]
        if not limit.branches:
            row = self._row(_shown(limit, limit), note, named=False)
            test, _, _, inside = self._comparison(row, limit, compiled, sides)
            shift = f"{'-' if limit.relation == '<=' else '+'}{number(inside).text}" * bool(inside)
            self.solver.hold(
                reference_to(row, VALUE), limit.relation, reference_to(row, BOUND) + shift
            )
        else:
            tests, gaps, misses = [], [], []
            pairs = zip(limit.branches, compiled.branches, strict=True)
            for place, (branch, own) in enumerate(pairs):
                row = self._row(_shown(limit, branch, f"case {place + 1}"), named=False)
                test, gap, miss, inside = self._comparison(row, branch, own, sides[2 * place :][:2])
                tests.append(f"IFERROR({test},FALSE)")
                gaps.append(f"IFERROR({gap}{f'+{number(inside).text}' * bool(inside)},1)")
                misses.append(miss + inside if isfinite(miss) else 1.0)
            # Solver has no "or", so it is given the miss of the best case.
            row = self._row(_shown(limit, None, "least miss"), note, named=False)
            test = _either(limit.form, tests, {"or": "OR", "and": "AND"})
            least = Term(_either(limit.form, gaps, {"or": "MIN", "and": "MAX"}))
            self._put(row, VALUE, _least(limit.form, misses), formula=least)
            self._put(row, RELATION, "<=", "right")
            self._put(row, BOUND, 0)
            self.solver.hold(reference_to(row, VALUE), "<=", reference_to(row, BOUND))
        status = Term(f'IFERROR(IF({test},"OK","{FAULTS[0]}"),"{FAULTS[1]}")')
        undefined = state.margin is None and not limit.branches
        self._put(row, STATUS, "OK" if state.holds else FAULTS[undefined], "right", status)

    def _comparison(
        self, row: int, limit: Limit, compiled: CompiledLimit, sides: Sequence[Term | None]
    ) -> tuple[str, str, float, float]:
        """The test that it holds, its miss as a formula and a value, and how far inside a strict
        limit Solver must keep."""
        numbers, unit = self._numbers, limit.familiar
        state = state_of(limit, compiled, (numbers[at] for at in compiled.outputs))
        for column, at, side in zip(
            (VALUE, BOUND), (compiled.left, compiled.right), sides, strict=True
        ):
            formula = from_si(side, unit) if side else None
            self._put(row, column, shown_in(unit, numbers[at]), "" if side else "frozen", formula)
        relation = limit.relation[0] if state.strict or limit.relation == "==" else limit.relation
        self._put(row, RELATION, relation, "right")
        left, right = cell_at(row, VALUE), cell_at(row, BOUND)
        demand, capacity = (right, left) if limit.relation == ">=" else (left, right)
        if limit.relation != "==" and not unit.offset:
            used = Term(f'IFERROR(IF({capacity}>0,{demand}/{capacity},"-"),"-")')
            self._put(
                row, USED, "-" if state.utilisation is None else state.utilisation, "share", used
            )
        scale = max(abs(numbers[at]) for at in compiled.sizes)
        # Excel rounds otherwise than we do, which must not break a limit that is just met.
        allowed = max(numbers[compiled.allowance], 1e-13 * scale * state.holds) / unit.factor
        allowed = float(f"{allowed:.3g}") if isfinite(allowed) else 0.0
        gap = f"ABS({left}-{right})" if limit.relation == "==" else f"{demand}-{capacity}"
        miss = (numbers[compiled.left] - numbers[compiled.right]) / unit.factor
        miss = {"<=": miss, ">=": -miss, "==": abs(miss)}[limit.relation]
        if compiled.closed is None:
            return f"{gap}<={number(allowed).text}", gap, miss, 0.0
        inside = 1e-5 * (scale / unit.factor if 0 < scale < inf else 1)
        half_step = (numbers[compiled.closed] - numbers[compiled.gap]) / unit.factor
        inside = float(f"{min(inside, half_step) if half_step > 0 else inside:.3g}")
        return f"{gap}<{number(-allowed).text}", gap, miss, inside

    def _equations(self) -> None:
        """Solver can find an unknown or a root, by taking it as a variable with its equation."""
        tape, own = self._model.tape, self._resolver.equations.values()
        equations: list[tuple[Formula, Sequence[Node], Unit, Own]] = [
            (entry, each.tree.args, each.unit, {}) for entry, each in own
        ]
        for entry, row in self._roots:
            measured = self._resolver.formulas[entry.name]
            term, x, *ends = measured.tree.args
            sides: Sequence[Node] = term.args if term.is_condition else (term, Node("number", 0, 0))
            root = self._excel.given[entry.name], self._model.in_si[entry.name]
            equations.append((replace(entry, unit=""), sides, Unit(), {x.name: root}))
            low, high = (number(measured.unit.from_si(_plain(end) or 0.0)).text for end in ends)
            self.solver.solve_for(reference_to(row, VALUE), [(">=", low), ("<=", high)])
            self.frozen[entry.name] = False
        if equations:
            self._heading("Equations, for Solver", "Must be", "Other side", last="Formula")
        for entry, sides, unit, names in equations:
            self._excel.entry, before = entry.name, len(self._excel.frozen)
            found = [self._excel.of(side, names) for side in sides]
            if len(self._excel.frozen) > before:
                self.frozen[entry.name] = True
            places = [self._model.lower(s, {n: at for n, (_, at) in names.items()}) for s in sides]
            tables = tape.tables(*places)
            values = [self._values(tape.spread(at, tables)) for at in places]
            for count, rows in enumerate(self._excel.combinations(tables)):
                row = self._row(replace(entry, unit=unit.text), entry.text, named=False)
                self._put(row, RELATION, "=", "right")
                for column, side, value in zip((VALUE, BOUND), found, values, strict=True):
                    formula = from_si(side.at(rows), unit)
                    self._put(row, column, shown_in(unit, value[count]), formula=formula)
                self.solver.hold(reference_to(row, VALUE), "==", reference_to(row, BOUND))

    def _is_plain_root(self, entry: Formula) -> bool:
        tree = self._resolver.formulas[entry.name].tree
        if tree.kind != "call" or tree.name != "root" or self._model.tables[entry.name]:
            return False
        known = self._design.formulas.get(entry.name) is not None
        ends = None not in map(_plain, tree.args[2:])
        return known and ends and tree.args[1].name not in self._problem.names


def _plain(node: Node) -> float | None:
    if node.kind == "neg" and node.args[0].kind == "number":
        return -node.args[0].value
    return node.value if node.kind == "number" else None


def _shown(limit: Limit, branch: Limit | None, case: str = "") -> Entry:
    label = row_label(limit.title, case) if case else limit.label
    unit = branch.familiar.text if branch else ""
    return Entry(name="" if case and branch else limit.name, label=label, unit=unit)


def _either(form: Form, parts: Sequence[str], functions: Mapping[str, str]) -> str:
    if isinstance(form, int):
        return parts[form]
    return f"{functions[form[0]]}({','.join(_either(own, parts, functions) for own in form[1])})"


def _least(form: Form, misses: Sequence[float]) -> float:
    if isinstance(form, int):
        return misses[form]
    return (min if form[0] == "or" else max)(_least(own, misses) for own in form[1])
