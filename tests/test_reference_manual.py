"""The examples and the figures of the design file's reference."""

import re
from pathlib import Path

import pytest

import core
from core.compile import limits, model, resolving
from core.designfile import entries, review, table_entries, table_sources, toml_text
from core.designfile import reading as design_file
from core.language import functions, measure, parser, tree
from core.problem import values
from core.tape import lists, lowering, tape
from core.units.names import unit_names
from tests.support import problem, refusal

DOCS = Path(__file__).parents[1] / "docs"
MANUAL = "\n".join(
    (DOCS / page).read_text(encoding="utf-8")
    for page in ("design-files.md", "units.md", "calculations.md")
)
FILES = re.findall(r"```toml\n(.*?)```\n\n(.*?)\n", MANUAL, re.DOTALL)
FORMULAS = [
    row
    for table in re.findall(r"^\| Formula \| Value .*?\n\n", MANUAL, re.DOTALL | re.MULTILINE)
    for row in re.findall(r"^\| `(.+?)` \| (.+?) \|(.*)\|$", table, re.MULTILINE)
]


def table_under(heading):
    rows = MANUAL.partition(f"\n| {heading} |")[2].partition("\n\n")[0].splitlines()[2:]
    return [row.split("|")[2].strip() for row in rows]


def result(formula, unit=""):
    made = problem({"x": (0, 1)}, {"f": {"formula": formula, "unit": unit}})
    return core.check(made, x=0).objective


@pytest.mark.parametrize(("text", "answer"), FILES, ids=range(len(FILES)))
def test_a_file_gives_the_answer_printed_under_it(text, answer):
    made = design_file.read_design_text(text)
    best = core.solve(made, seed=1).designs[0]
    stated = dict(re.findall(r"`([\w.]+) = (.+?)`", answer))
    assert stated
    assert best.feasible
    assert not made.warnings
    assert not best.doubts
    for name, printed in stated.items():
        found = {**best.variables, **best.objectives, **best.formulas}[name]
        assert found == (printed if isinstance(found, str) else pytest.approx(float(printed), 1e-5))


@pytest.mark.parametrize(("formula", "printed", "remark"), FORMULAS, ids=[f[0] for f in FORMULAS])
def test_a_formula_has_the_value_printed_beside_it(formula, printed, remark):
    number, _, unit = printed.partition(" ")
    if printed == "refused":
        unit = "".join(re.findall(r"result in `(.+?)`", remark))
        assert refusal(result, formula, unit).entry == "minimize.f"
    elif printed == "undefined":
        assert result(formula) is None
    else:
        assert result(formula, unit) == pytest.approx(float(number), rel=5e-6)


def test_every_function_has_an_example():
    examples = " ".join([*(row[0] for row in FORMULAS), *(text for text, _ in FILES)])
    assert set(functions.offered()) <= set(re.findall(r"(\w+)\(", examples))


def test_the_list_of_units_is_whole():
    listed = [unit for cell in table_under("Quantity") for unit in cell.split("`")[1].split()]
    assert sorted(listed) == sorted(unit_names())


@pytest.mark.parametrize(("limit", "margin"), [("80 <= 100", 0.2), ("60 + 60 <= 100", -0.2)])
def test_the_margins(limit, margin):
    assert f"`{limit}`" in MANUAL
    design = core.check(problem({"x": (0, 1)}, limits=[limit]), x=0)
    assert design.constraints["g1"].margin == pytest.approx(margin)


def test_the_tolerances_and_limits_are_those_in_force():
    assert [float(cell.split()[-1]) for cell in table_under("A limit")] == [
        limits.INEQUALITY_TOLERANCE,
        limits.EQUALITY_TOLERANCE,
        limits.ACTIVE_WITHIN,
    ]
    assert [float(cell.replace(",", "")) for cell in table_under("What")] == [
        design_file.MAX_BYTES,
        toml_text.MAX_KEY_PARTS,
        review.MAX_VARIABLES,
        review.MAX_ENTRIES,
        entries.MAX_CHOICES,
        values.MAX_MAGNITUDE,
        table_entries.MAX_ROWS,
        table_sources.MAX_TYPED_CELLS,
        parser.MAX_LENGTH,
        tree.MAX_DEPTH,
        functions.MANY,
        lowering.MAX_TERMS,
        measure.MAX_POWER,
        lists.MAX_ELEMENTS,
        model.MAX_LIMITS,
        resolving.MAX_CALL_DEPTH,
        tape.MAX_OPERATIONS,
    ]
