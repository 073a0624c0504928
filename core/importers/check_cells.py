"""Cells that judge a design, such as =IF(B6<=B4,"OK","FAIL"), read as limits."""

import re

from core.importers.cells import Cell, Workbook
from core.importers.formula import Node, parse
from core.importers.values import UntranslatableError

Test = tuple[Node, str, Node]

# Not "yes" or TRUE, which may as well answer "Does it yield?".
_PASSES = re.compile(r"ok(ay)?|pass(es|ed)?|safe|good|adequate|acceptable|satisfied|[✓✔]")
_OPPOSITE = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "=": "<>", "<>": "="}


def passing_tests(book: Workbook, cell: Cell) -> list[Test]:
    """The comparisons that must all hold for the cell to say OK. None unless that is certain."""
    try:
        tree = parse(book[cell].formula or "0")
    except UntranslatableError:
        return []
    if (tree.kind, tree.text, len(tree.args)) != ("call", "IF", 3):
        return []
    test, *answers = tree.args
    if any(answer.kind != "constant" for answer in answers):
        return []
    then, otherwise = (_says_pass(answer) for answer in answers)
    return _comparisons(test, holds=then) if then != otherwise else []


def _says_pass(answer: Node) -> bool:
    return bool(_PASSES.fullmatch(re.sub(r"[\s.!]", "", str(answer.value)).casefold()))


def _comparisons(test: Node, *, holds: bool) -> list[Test]:
    if test.kind == "call" and test.text == ("AND" if holds else "OR"):
        parts = [_comparisons(part, holds=holds) for part in test.args]
        return [one for part in parts for one in part] if all(parts) else []
    if len(test.signs) == 1 and (sign := test.signs[0]) in _OPPOSITE:
        return [(test.args[0], sign if holds else _OPPOSITE[sign], test.args[1])]
    return []
