"""Lists, functions, derivatives, charts and `or`. Expected values are worked by hand."""

import math
import random

import pytest

import core
from core.designfile.reading import parse_toml
from core.designfile.review import review
from tests.support import problem, problem_text, refusal

TABLES = {
    "cases": {
        "units": {"w": "kN/m", "P": "kN"},
        "rows": [{"name": "Storage", "w": 8, "P": 0}, {"name": "Hoist", "w": 2, "P": 30}],
    },
    "parts": {"count": 3},
    "steps": {"units": {"a": "mm"}, "rows": [{"a": 16, "b": 355}, {"a": 40, "b": 345}]},
    "grid": {"rows": [{"a": a, "b": b, "v": a * b + a} for a in (1, 2, 4) for b in (0, 10)]},
    "chart": {"rows": [{"r": 0.1, "1.5": 2.0, "2": 3.0}, {"r": 0.3, "1.5": 1.0, "2": 1.6}]},
}
FORMULAS = {
    "M": {"formula": "cases.w*L^2/8 + cases.P*L/4", "unit": "kNm"},
    "i": "row(parts)",
    "K_w(C)": "(4*C - 1)/(4*C - 4) + 0.615/C",
    "area(b, t)": "b*t",
    "moment(x)": "5[kN/m]*x*(L - x)/2",
    "shear(x)": "diff(moment(x), x)",
}


def sheet(objective="1", limits=(), formulas=(), **more):
    variables = {"h": {"min": 1, "max": 90, "unit": "mm", "each": "parts", "value": [10, 20, 40]}}
    given = {"parameters": {"L": "6 m"}, "tables": TABLES} | more
    return problem(
        variables, {"goal": objective}, limits, formulas=FORMULAS | dict(formulas), **given
    )


def at_start(made):
    return core.check(made, {v.name: v.current for v in made.variables})


def values(formula, unit=""):
    found = at_start(sheet(formulas={"y": {"formula": formula, "unit": unit}})).formulas
    return {name[2:]: value for name, value in found.items() if name.split(".")[0] == "y"}


@pytest.mark.parametrize(
    ("formula", "unit", "expected"),
    [
        ("M", "kNm", {"Storage": 36, "Hoist": 54}),
        ("max(M) + min(M) + mean(M) + sum(M)", "kNm", {"": 225}),
        ("prod(i)", "", {"": 6}),
        ("cumsum(h)", "mm", {"1": 10, "2": 30, "3": 70}),
        ('M["Hoist"] - M[1]', "kNm", {"": 18}),
        ("h[i + 1] - h", "mm", {"1": 10, "2": 20, "3": None}),
        ("if(i < 3, h[i + 1], 0)", "mm", {"1": 20, "2": 40, "3": 0}),
        ("sum(h[k]*k, k, 1, 3)", "mm", {"": 170}),
        ("sum(cases.P*k, k, 1, 20)", "kN", {"Storage": 0, "Hoist": 6300}),
        ("h[round(h[1]/5[mm])]", "mm", {"": 20}),
        ("max(M*i, over=cases)", "kNm", {"1": 54, "2": 108, "3": 162}),
        ('(i*M)["Hoist"][2]', "kNm", {"": 108}),
        ("max(h, 15[mm])", "mm", {"1": 15, "2": 20, "3": 40}),
        ("K_w(4)", "", {"": 1.25 + 0.615 / 4}),
        ("area(h, 2[mm])[3] + area(1[cm], 1[cm])", "mm^2", {"": 180}),
        ("moment(L/2) + moment(0)", "kNm", {"": 22.5}),
        ("shear(1[m])", "kN", {"": 10}),
        ("diff(M, L)", "kN", {"Storage": 12, "Hoist": 10.5}),
        ("diff(M, L, 2)[1]", "kN/m", {"": 2}),
        ("diff(sum(h^2*i), h)", "mm", {"1": 20, "2": 80, "3": 240}),
        ("lookup(h, steps.a, steps.b)", "", {"1": None, "2": 355, "3": 345}),
        ("lookup(1.6[cm], steps.a, steps.b)", "", {"": 355}),
        ("interp2(3, 5, grid.a, grid.b, grid.v)", "", {"": 18}),
        ("interp2(5, 5, grid.a, grid.b, grid.v)", "", {"": None}),
        ("interp2(0.2, 1.75, chart)", "", {"": 1.9}),
        ("if(not 1 > 2 and 3 != 4 and NOT(1 == 2), 1, 0)", "", {"": 1}),
    ],
)
def test_values(formula, unit, expected):
    assert values(formula, unit) == pytest.approx(expected)


def test_lists_of_two_tables_give_every_pair_in_the_files_order():
    assert list(values("i*M"))[:4] == ["Storage.1", "Storage.2", "Storage.3", "Hoist.1"]


def test_a_limit_on_a_list_must_hold_in_every_row():
    made = problem(
        {"W": {"min": 50, "max": 2000, "unit": "cm^3"}},
        {"size": {"formula": "W", "unit": "cm^3"}},
        {"bending": "M/W <= 275[MPa]"},
        parameters={"L": "6 m"},
        tables=TABLES,
        formulas={"M": FORMULAS["M"]},
    )
    result = core.solve(made)
    assert result.objective == pytest.approx(54e3 / 275)
    limits = result.as_json()["constraints"]
    assert {name: own["active"] for name, own in limits.items()} == {
        "bending.Storage": False,
        "bending.Hoist": True,
    }
    assert not core.check(made, W=150).feasible


@pytest.mark.parametrize(
    ("limit", "x", "holds", "margin"),
    [
        ("x <= 20 or x >= 35", 10, True, 0.5),
        ("x <= 20 or x >= 35", 28, False, -0.2),
        ("not (20 < x < 35)", 70, True, 0.5),
        ("10 <= x <= 20 or x >= 35", 5, False, -0.5),
        ("sqrt(x - 50) >= 2 or x <= 20", 10, True, 0.5),
        ("x != 10", 10, False, 0),
    ],
)
def test_a_limit_with_or_has_the_margin_of_its_best_branch(limit, x, holds, margin):
    (state,) = core.check(problem({"x": (0, 99)}, "x", [limit]), x=x).constraints.values()
    assert (state.name, state.holds) == ("g1", holds)
    assert state.margin == pytest.approx(margin, abs=1e-9)


def test_the_search_crosses_a_forbidden_band():
    made = problem({"x": (0, 99)}, "(x - 29)^2", ["x <= 20 or x >= 35"])
    assert core.solve(made).variables["x"] == pytest.approx(35)


@pytest.mark.parametrize(
    ("formulas", "cause"),
    [
        ({"f(x)": "x*f(x - 1)"}, "This function calls itself: f → f"),
        ({"f(x)": "g(x)", "g(x)": "f(x)"}, "calls itself"),
        ({"y": "K_w(L)"}, "In K_w(C), with C in m: The units differ"),
        ({"y": "K_w(1, 2)"}, "is written K_w(C), but has 2"),
        ({"y": "K_w + 1"}, "K_w is a function"),
        ({"f(x)": "x + q"}, "Nothing is named 'q'"),
        ({"f(x, x)": "x"}, "Two arguments"),
        ({"K_w": "1"}, "already used"),
        ({"y": "h[4]"}, "count from 1 to 3"),
        ({"y": 'M["Hoists"]'}, "Did you mean 'Hoist'"),
        ({"y": "L[1]"}, "one number"),
        ({"y": "2*P"}, "Did you mean 'cases.P'"),
        ({"y": "h[L]"}, "needs a plain number"),
        ({"y": "(1 + 2)[mm]"}, "A unit stands in brackets after a number"),
        ({"y": "sum(M, over=case)"}, "Did you mean 'cases'"),
        ({"y": "cumsum(M*i)"}, "over=TABLE"),
        ({"y": "prod(h)"}, "needs a plain number"),
        ({"y": "interp2(1, 1, cases)"}, "is no chart"),
        ({"y": "interp2(1, 1, grid.a, grid.v, grid.b)"}, "fill a grid"),
        ({"y": "lookup(1, steps.a, steps.b)"}, "cannot look up"),
        ({"y": "diff(M, L, 9)"}, "from 1 to 4"),
    ],
)
def test_a_mistake_is_named_in_its_place(formulas, cause):
    error = refusal(sheet, formulas=formulas)
    assert cause in error.cause
    assert error.entry.removeprefix("formulas.") in formulas


def test_an_objective_is_one_number():
    assert "sum(...)" in refusal(sheet, "M").cause


def test_too_large_an_expansion_is_refused():
    tables = {name: {"count": 1000} for name in "ab"}
    error = refusal(problem, {"x": (0, 1)}, "sum(x*row(a)*row(b))", tables=tables)
    assert "1,000,000 values" in error.cause
    doubling = {f"f{n}(x)": f"f{n - 1}(x + 1) + f{n - 1}(2*x)" for n in range(1, 40)}
    assert "deep" in refusal(sheet, "f39(1)", formulas=doubling | {"f0(x)": "x"}).cause


def test_a_mistake_in_a_function_leaves_the_rest_standing():
    formulas = {"f(x)": "x +", "a": "f(1)", "b": "2"}
    reviewed = review(parse_toml(problem_text({"x": (0, 1)}, formulas=formulas)))
    assert (list(reviewed.errors), reviewed.waiting) == (["formulas.f(x)"], {"formulas.a": "f"})
    assert reviewed.design.formulas == {"b": 2}


def test_functions_work_where_units_are_labels():
    made = problem({"x": (0, 9)}, "twice(x + 1)", formulas={"twice(a)": "2*a"}, units="labels")
    assert core.check(made, x=2).objective == 6


def test_a_doubt_inside_a_function_stands_on_the_function():
    formulas = {"torque(P, n)": "9550*P/n", "T": "torque(1[kW], 9[rpm]) + torque(2[kW], 9[rpm])"}
    (doubt,) = sheet(formulas=formulas).doubts
    assert (doubt.entry, doubt.mends[0].text) == ("formulas.torque(P, n)", "P/n")


def test_a_catalogues_whole_column_is_doubted_beside_its_choice():
    made = problem({"s": {"table": "steps"}}, "s.b", ["steps.a >= 20[mm]"], tables=TABLES)
    assert made.doubts[0].mends[0].text == "s.a >= 20[mm]"


def test_names_of_a_released_file_keep_their_meaning():
    given = {"not": 1, "root": 2, "row": 3, "over": 4, "diff": 5}
    made = problem({"x": (0, 1)}, "not + root*row - over + diff", parameters=given)
    assert core.check(made, x=0).objective == 8


@pytest.mark.parametrize("seed", range(20))
def test_a_list_equals_its_written_out_form(seed):
    rng, count = random.Random(seed), 2 + seed % 4
    loads = [round(rng.uniform(1, 9), 2) for _ in range(count)]

    def term(depth):
        if not depth:
            return rng.choice(["{x}", "{w}", "y", "{i}", "1.5"])
        forms = ["({} + {})", "({} - {})", "{}*{}", "{}/(1 + abs({}))", "max({}, {})"]
        return rng.choice([*forms, "hypot({}, {})", "if({} < 2, y, {})"]).format(
            term(depth - 1), term(depth - 1)
        )

    body, limit = term(3), term(2)

    def rows(text):
        return [text.format(x=f"x{n}", w=w, i=n) for n, w in enumerate(loads, start=1)]

    names = {"x": "x", "w": "t.w", "i": "row(t)"}
    listed = problem(
        {"x": {"min": 0, "max": 5, "each": "t"}, "y": (0, 5)},
        "sum(x + {0}) + max(x*{0})".format(body.format(**names)),
        [f"x + {limit.format(**names)} <= 4"],
        tables={"t": {"rows": [{"w": w} for w in loads]}},
    )
    written = problem(
        {**{f"x{n + 1}": (0, 5) for n in range(count)}, "y": (0, 5)},
        f"{' + '.join(rows('{x} + ' + body))} + max({', '.join(rows('{x}*' + body))})",
        [f"{each} <= 4" for each in rows("{x} + " + limit)],
    )
    point = [rng.uniform(0, 5) for _ in range(count + 1)]
    one, other = (
        core.check(made, {v.name: x for v, x in zip(made.variables, point, strict=True)})
        for made in (listed, written)
    )
    assert math.isclose(one.objective, other.objective, rel_tol=1e-12)
    assert [own.margin for own in one.constraints.values()] == pytest.approx(
        [own.margin for own in other.constraints.values()]
    )


@pytest.mark.parametrize(
    "text",
    [
        "r/d,1.5,2\n0.1,2.0,3.0\n0.3,1.0,1.6\n",
        ",1.5,2\n0.1,2.0,3.0\n0.3,1.0,1.6\n",
        "Shoulder fillet\nr/d;2;1,5\n0,3;1,6;1,0\n0,1;3,0;2,0\n",
    ],
)
def test_a_chart_is_read_from_a_file_as_people_save_it(text, tmp_path):
    (tmp_path / "chart.csv").write_text(text, encoding="utf-8")
    tables = {"chart": {"file": str(tmp_path / "chart.csv")}}
    made = problem({"x": (0, 1)}, "interp2(x, 1.75, chart)", tables=tables)
    assert core.check(made, x=0.2).objective == pytest.approx(1.9)
