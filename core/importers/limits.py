"""A model's limits, cell by cell. Simple bounds on a variable become its range."""

from dataclasses import dataclass
from itertools import combinations
from math import ceil, inf
from typing import NamedTuple

from core.base.errors import InputError
from core.importers.cells import Cell, Error
from core.importers.formula import Node
from core.importers.model import KINDS, Limit, SolverModel
from core.importers.translation import SYMBOL, Translation
from core.importers.values import (
    SUM,
    Range,
    Scalar,
    Term,
    UntranslatableError,
    compare,
    each,
    number_in,
    varies,
    within,
)

_MOST_DIFFERENT = 140  # their pairs fill a section


@dataclass
class Bounds:
    low: float = -inf
    high: float = inf
    integer: bool = False


class Comparison(NamedTuple):
    """`ending` follows the name of the first cell in it, to name the limit."""

    text: str
    ending: str


class Limits:
    def __init__(self, model: SolverModel, translation: Translation) -> None:
        self._model, self._translation = model, translation
        self.bounds = {cell: Bounds(*span or ()) for cell, span in model.variables.items()}
        self.comparisons: list[Comparison] = []
        self.refused: list[str] = []
        given = [*model.limits, *filter(None, [model.target])]
        for limit in (*model.stored_limits, *given):
            try:
                self._add(limit, stored=limit not in given)
            except UntranslatableError as error:
                self.refused.append(f"The limit {limit.text.replace('$', '')}: {error}.")
        for cell, bounds in self.bounds.items():
            if model.non_negative and bounds.low == -inf and not model.variables[cell]:
                self._compare(translation.values[cell], ">=", 0.0, stored=True)

    def _side(self, tree: Node, check: Cell | None) -> Range:
        value = self._translation.of(tree, check or Cell(self._model.sheet, 1, 1))
        return value if isinstance(value, Range) else Range(((value,),))

    def _variable(self, value: Scalar) -> Cell | None:
        if isinstance(value, Term) and SYMBOL.fullmatch(value.text):
            (cell,) = self._translation.cells_in(value.text)
            return cell if cell in self.bounds else None
        return None

    def _add(self, limit: Limit, *, stored: bool) -> None:
        left = self._side(limit.left, limit.check)
        if limit.relation.endswith(KINDS):
            self._whole_numbers(list(left), limit.relation)
            return
        right = self._side(limit.right, limit.check)
        sizes = len(list(left)), len(list(right))
        if sizes[0] == sizes[1]:  # Solver pairs a row with a column
            left, right = Range((tuple(left),)), Range((tuple(right),))
        elif 1 not in sizes:
            raise UntranslatableError("its sides have different numbers of cells")
        each(lambda a, b: self._compare(a, limit.relation, b, stored=stored), left, right)

    def _whole_numbers(self, values: list[Scalar], relation: str) -> None:
        different = relation.endswith("alldifferent")
        if different and len(values) > _MOST_DIFFERENT:
            raise InputError(f"At most {_MOST_DIFFERENT} variables can be all different.")
        for value in values:
            if not (cell := self._variable(value)):
                raise UntranslatableError("only a variable can be held to whole numbers")
            self.bounds[cell].integer |= relation in KINDS
            if not relation.endswith("integer"):
                self._compare(value, ">=", float(different), stored=False)
                self._compare(value, "<=", float(len(values) if different else 1), stored=False)
        for a, b in combinations(values if relation == "alldifferent" else (), 2):
            self._compare(a, "<>", b, stored=False)

    def _compare(self, left: Scalar, relation: str, right: Scalar, *, stored: bool) -> None:
        if any(isinstance(side, Term) and side.kind == "text" for side in (left, right)):
            if not isinstance(test := compare(self._translation, relation, left, right), Term):
                raise UntranslatableError("it compares text with a number")
            self.comparisons.append(Comparison(test.text, "target"))
            return
        for side in (left, right):
            if isinstance(side, Error) or (isinstance(side, str) and number_in(side) is None):
                shown = side.code if isinstance(side, Error) else side
                raise UntranslatableError(f"it compares '{shown}', which is not a number")
        if relation in ("<=", ">="):
            for own, other, upper in (
                (left, right, relation == "<="),
                (right, left, relation == ">="),
            ):
                if (cell := self._variable(own)) and not varies(other):
                    if stored and self._model.variables[cell]:
                        return  # the range that was given takes its place
                    if self._narrow(self.bounds[cell], other, upper=upper):
                        return
        if left is None and not isinstance(right, Term) and not right and "=" in relation:
            return  # a blank row within a range
        ours = {"=": "==", "<>": "!="}.get(relation, relation)
        ending = {"<": "max", ">": "min", "=": "target", "!": "differs"}[ours[0]]
        self.comparisons.append(
            Comparison(f"{within(SUM, left)} {ours} {within(SUM, right)}", ending)
        )

    def _narrow(self, bounds: Bounds, limit: Scalar, *, upper: bool) -> bool:
        """Bounds that leave no value stay limits, for the run to report as a conflict."""
        value = self._translation.constant(limit) or 0.0
        if not isinstance(value, float):
            return False
        low, high = (
            (bounds.low, min(bounds.high, value))
            if upper
            else (max(bounds.low, value), bounds.high)
        )
        if low > high or (bounds.integer and low > -inf and ceil(low) > high):
            return False
        bounds.low, bounds.high = low, high
        return True
