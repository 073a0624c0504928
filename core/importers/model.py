"""The variables, objective and limits of a workbook: as Solver stored them, or as given."""

import re
from dataclasses import dataclass, field
from math import inf, isnan
from typing import NamedTuple

from core.base.errors import InputError
from core.base.wording import listing
from core.importers.cells import Cell, Workbook
from core.importers.check_cells import passing_tests
from core.importers.formula import Node, parse
from core.importers.references import References
from core.importers.values import UntranslatableError

MAX_VARIABLES = 2_000
KINDS = ("integer", "binary", "alldifferent")
_RELATIONS = dict(zip("123456", ("<=", "=", ">=", *KINDS), strict=True))


@dataclass(frozen=True)
class Choices:
    """As the options spell them: "B2=1:5", "B7", "B9<=B10", "B2=integer", or a check, "B11"."""

    variables: tuple[str, ...] = ()
    minimize: str = ""
    maximize: str = ""
    limits: tuple[str, ...] = ()
    sheet: str = ""


class Limit(NamedTuple):
    """`relation` is one of Excel's comparisons, or of KINDS, which have no right side.

    `check` is the cell whose formula holds the comparison, if one does.
    """

    text: str
    left: Node
    relation: str
    right: Node = Node("constant")
    check: Cell | None = None


@dataclass
class SolverModel:
    """`variables` has each one's range if that was given, which no stored bound then changes."""

    sheet: str
    variables: dict[Cell, tuple[float, float] | None] = field(default_factory=dict)
    objective: Cell | None = None
    goal: str = "minimize"  # or "maximize"
    target: Limit | None = None
    stored_limits: list[Limit] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)
    non_negative: bool = False
    notes: list[str] = field(default_factory=list)


def has_formulas(book: Workbook) -> bool:
    return any(content.formula for cells in book.sheets.values() for content in cells.values())


def _stored(book: Workbook, sheet: str) -> dict[str, str]:
    """A model that belongs to no sheet is taken as the active sheet's."""
    return {
        name.casefold().removeprefix("solver_"): text.strip()
        for scope in ("",) * (sheet == book.active) + (sheet,)
        for (own, name), text in book.names.items()
        if own == scope and name.casefold().startswith("solver_")
    }


def stored_sheets(book: Workbook) -> list[str]:
    return [sheet for sheet in book.sheets if _stored(book, sheet).get("adj")]


def read_model(book: Workbook, choices: Choices) -> SolverModel:
    """Variables with an objective are a model of their own. Less than that amends a stored one."""
    if choices.minimize and choices.maximize:
        raise InputError("Give a cell to minimize or one to maximize, not both.")
    stored, objective = stored_sheets(book), choices.minimize or choices.maximize
    whole = bool(choices.variables and objective)
    usual = stored[0] if stored and book.active not in stored else book.active
    model = SolverModel(book.sheet_named(choices.sheet) if choices.sheet else usual)
    reader = _Reader(book, model)
    if model.sheet in stored and whole:
        model.notes.append("The stored Solver model is not used, nor are its limits.")
    elif model.sheet in stored:
        reader.read_stored(_stored(book, model.sheet), with_objective=not objective)
        if stored[1:] and not choices.sheet:
            model.notes.append(
                f"{listing(stored)} each have a Solver model. That of {model.sheet} is taken."
            )
    for text in choices.variables:
        reader.read_variable(text)
    if objective:
        model.objective = reader.one_cell(objective)
        model.goal = "minimize" if choices.minimize else "maximize"
    model.limits = [limit for text in choices.limits for limit in reader.limits(text)]
    if not model.variables:
        elsewhere = f" There is one on {listing(stored)}." if stored else ""
        raise InputError(
            f"The sheet {model.sheet} has no Solver model.{elsewhere} Name the cells with "
            "--variable, --minimize or --maximize, and --limit."
        )
    if len(model.variables) > MAX_VARIABLES:
        raise InputError(f"It has more than the limit of {MAX_VARIABLES:,} variables.")
    return model


def _parsed(text: str, what: str) -> Node:
    # People leave out the quotes round a sheet's name, as `cells` does.
    spaced = re.fullmatch(r"([^'!<>=(),+*/]*[ -][^'!<>=(),+*/]*)!([$\w:]+)", text.strip())
    try:
        return parse(f"'{spaced[1]}'!{spaced[2]}" if spaced else text)
    except UntranslatableError as error:
        raise InputError(f"{what}, '{text}': {error}.") from None


def _limit(text: str) -> Limit:
    spelt = text.replace("==", "=").replace("≤", "<=").replace("≥", ">=").replace("!=", "<>")
    if found := re.fullmatch(rf"(.+?)\s*=\s*({'|'.join(KINDS)})\s*", spelt, re.IGNORECASE):
        return Limit(text, _parsed(found[1], "A limit"), found[2].lower())
    tree = _parsed(spelt, "A limit")
    if len(tree.signs) != 1 or tree.signs[0] not in ("<=", ">=", "=", "<", ">", "<>"):
        raise InputError(f"The limit '{text}' must be one comparison, such as B9<=B10.")
    return Limit(text, tree.args[0], tree.signs[0], tree.args[1])


class _Reader:
    def __init__(self, book: Workbook, model: SolverModel) -> None:
        self._book, self._references, self._model = book, References(book), model

    def cells(self, text: str, what: str) -> list[Cell]:
        try:
            areas = self._references.areas(_parsed(text, what), Cell(self._model.sheet, 1, 1))
        except UntranslatableError as error:
            raise InputError(f"{what}, '{text}': {error}.") from None
        if not areas:
            raise InputError(f"{what}, '{text}', is not a cell or a range, such as B2 or B2:B5.")
        if sum(area.size for area in areas) > MAX_VARIABLES:
            raise InputError(f"{what}, '{text}', has more than {MAX_VARIABLES:,} cells.")
        return [cell for area in areas for cell in area.cells()]

    def one_cell(self, text: str) -> Cell:
        first, *others = self.cells(text, "The objective")
        if others:
            raise InputError(f"The objective, '{text}', must be one cell.")
        return first

    def limits(self, text: str) -> list[Limit]:
        """A comparison, or those of the checks in a cell or a range."""
        if re.search("[<=>≤≥]", text) or _parsed(text, "A limit").kind != "reference":
            return [_limit(text)]
        found = []
        for cell in self.cells(text, "A limit"):
            if not (tests := passing_tests(self._book, cell)):
                raise InputError(
                    f"The limit '{text}' must be one comparison, such as B9<=B10, or a check "
                    f'such as =IF(B9<=B10,"OK","FAIL"), which {cell} is not.'
                )
            found += [Limit(f"in {cell}", *test, check=cell) for test in tests]
        return found

    def read_variable(self, text: str) -> None:
        found = re.fullmatch(r"(.*)=([^=!]*)", text)
        cells, span = self.cells(found[1] if found else text, "A variable"), None
        if found:
            try:
                low, high = (end.strip() for end in found[2].split(":"))
                span = float(low or -inf), float(high or inf)
            except ValueError:
                span = inf, -inf
            if span[0] > span[1] or any(map(isnan, span)) or inf in (span[0], -span[1]):
                raise InputError(f"Write '{text}' as CELL=MIN:MAX, with MIN at most MAX.")
        self._model.variables |= dict.fromkeys(cells, span)

    def read_stored(self, stored: dict[str, str], *, with_objective: bool) -> None:
        model = self._model
        model.variables = dict.fromkeys(self.cells(stored["adj"], "Solver's variable range"))
        model.non_negative = stored.get("neg") == "1"
        objective = stored.get("opt", "") if with_objective else ""
        if "#REF!" in objective:
            model.notes.append("Solver's objective cell was deleted, so there is no objective.")
        elif objective and stored.get("typ") == "3":
            value = stored.get("val") or "0"
            sides = _parsed(objective, "Solver's objective"), _parsed(value, "Solver's target")
            model.target = Limit(f"{objective} = {value}", sides[0], "=", sides[1])
        elif objective:
            model.objective = self.one_cell(objective)
            model.goal = "minimize" if stored.get("typ") == "2" else "maximize"
        if not re.fullmatch("[0-9]{1,6}", count := stored.get("num") or "0"):
            raise InputError(f"Solver's count of constraints, '{count}', cannot be read.")
        for place in range(1, int(count) + 1):
            what = f"Solver's constraint {place}"
            left, right = stored.get(f"lhs{place}", ""), stored.get(f"rhs{place}", "")
            relation = _RELATIONS.get(stored.get(f"rel{place}", ""), "")
            if not (left and relation and (right or relation in KINDS)) or "#REF!" in left + right:
                raise InputError(
                    f"{what} is incomplete, or its cells were deleted. Mend or delete it in Solver."
                )
            if relation in KINDS:
                limit = Limit(f"{left} = {relation}", _parsed(left, what), relation)
            else:
                text = f"{left} {relation} {right}"
                limit = Limit(text, _parsed(left, what), relation, _parsed(right, what))
            if stored.get("rlx") == "1" and relation in KINDS:
                model.notes.append("Integer constraints are ignored, as Solver's options say.")
                limit = limit._replace(relation=f"relaxed {relation}")
            model.stored_limits.append(limit)
