import json
from math import inf

import pytest

import core
from tests.importers.books import write_book
from ui.cli.program import main


@pytest.fixture
def book(tmp_path):
    return lambda cells, other=None, **more: write_book(
        tmp_path / "book.xlsx", {"S": cells, "My data": other or {}}, **more
    )


def imported(path, objective="B9", **options):
    return core.import_workbook(path, variable=["B1=0:9"], minimize=objective, **options)


def solver(adj, *limits, **more):
    stored = {"adj": adj, "num": len(limits), **more}
    for n, (left, relation, right) in enumerate(limits, 1):
        stored |= {f"lhs{n}": left, f"rel{n}": relation, f"rhs{n}": right}
    return stored


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-B1^2", 9),
        ("2^B1^2", 64),
        ("2^-B1", 0.125),
        ("B1-(1-B1)", 5),
        ("12/(B1*2)", 2),
        ("B1%*200", 6),
        ("(B1>2)+TRUE+Z99", 2),
        ("B1*'My data'!A1*g", 120),
        ("SUM('S:My data'!A1)+B1", 7),
        ("SUM('My data'!A:A)*B1", 27),
        ("B1*ROW()+COLUMNS(A1:D9)", 31),
        ("SUM(OFFSET(A1,0,1,2,1))", 3),
        ("B1+INDIRECT(\"'My data'!A\"&2)", 8),
        ("_xlfn.LET(_xlpm.a,B1+1,_xlpm.a*_xlpm.a)", 16),
        ("SUM({1,2;3,4}*B1)", 30),
    ],
)
def test_a_formula_has_excels_meaning(book, formula, value):
    path = book({"B1": 3, "B9": (f"={formula}", value)}, {"A1": 4, "A2": 5}, names={"g": "10"})
    found = imported(path)
    assert (found.checked, found.differences, found.problem.doubts) == (1, (), ())
    assert core.check(core.loads(found.text), {"B1": 3}).objective == pytest.approx(value)


def test_shared_and_array_formulas_and_table_references(book):
    cells = {"B1": 2, "D1": "Load", "E1": "Own x", "D2": 3, "D3": 4}
    cells |= {"E2": ("=T[[#This Row],[Load]]*B1", 6), "E3": ("=[@Load]*B1", 8)}
    cells |= {"G2": ("=D2+$B$1", 5, 't="shared" si="0"'), "G3": ("=", 6, 't="shared" si="0"')}
    cells |= {"H2": ("=G2:G3*2", 10, 't="array" ref="H2:H3"'), "H3": 12}
    cells["B9"] = ("=SUM(T[Own x])+SUM(H2:H3)", 36)
    table = '<table displayName="T" ref="D1:E3"><tableColumn name="Load"/>'
    found = imported(book(cells, table=f'{table}<tableColumn name="Own x"/></table>'))
    assert "all 7 cells agree" in found.summary


def test_names_come_from_defined_names_and_labels(book):
    cells = {"A1": "Wall thickness, t", "B1": 2, "C1": "mm", "A2": "Span (m)", "B2": 3, "B3": 4}
    cells |= {"A4": "pi", "B4": 3.14, "B5": "=NOPE()", "A9": "Mass:", "B9": "=B1*B2*B3*B4"}
    found = imported(book(cells, names={"rho": "S!$B$3"}))
    assert found.cells == {
        "S!B1": "t",
        "S!B2": "Span",
        "S!B3": "rho",
        "S!B4": "pi_",
        "S!B9": "Mass",
    }
    assert (found.problem.variables[0].unit, found.problem.parameters[0].unit) == ("mm", "m")
    assert core.check(found.problem, {"t": 2}).objective == pytest.approx(75.36)
    assert "no saved values" in found.summary


def test_a_difference_is_a_doubt_that_the_file_keeps(book):
    found = imported(book({"B1": 2, "B2": ("=B1*2", 5), "B9": ("=B1+B2*0", 2)}))
    (doubt,) = core.solve(core.loads(found.text), evaluations=200).design.doubts
    assert doubt.message == "S!B2 comes to 4 here, but the workbook saved 5."
    assert found.problem.doubts == (doubt,)


def test_constants_fall_back_on_their_saved_values(book):
    cells = {"B1": 2, "B2": ("=[1]Far!A1", 5), "B3": ("=Macro(B2)", 7), "B9": ("=B1*B2*B3", 70)}
    found = imported(book(cells))
    assert not found.differences
    assert ["S!B2" in found.notes[0], "S!B3" in found.notes[1]] == [True, True]


def test_every_cell_that_cannot_be_translated_is_named(book):
    cells = {"B1": 2, "B2": ('=INDIRECT("B1")', 2), "B3": ("=Macro(B1)", 1), "B9": "=SUM(B2:B5)"}
    cells |= {"B4": ("=B5/2", 1), "B5": ("=B4+B1", 1), "B6": "=Macro(B1)"}
    with pytest.raises(core.InputError) as refusal:
        imported(book(cells))
    assert [n for n in range(1, 10) if f"S!B{n}:" in str(refusal.value)] == [2, 3, 4, 5]


def test_a_long_chain_and_a_long_sum(book):
    cells = {f"B{n}": (f"=B{n - 1}+1", n) for n in range(2, 1201)}
    cells |= {f"A{n}": "Deflection of the beam at this station" for n in range(2, 1201)}
    cells |= {"B1": 1, "D1": ("=SUM(B1:B1200)+SUM(B1:B1200)", 1200 * 1201)}
    assert "all 1,200 cells agree" in imported(book(cells), "D1").summary


def test_solvers_bounds_become_ranges(book):
    limits = ("B1:B2", 1, "C1:C2"), ("B2", 3, "-4"), ("B3", 5, "binary"), ("B4", 4, "integer")
    stored = solver("B1:B2,B3:B4", *limits, ("B9", 1, "1"), neg=1, opt="B9", typ=1) | {"num": 4}
    cells = {"C1": 5, "C2": "=C1+1", "B9": "=B1+B2+B3-B4"}
    problem = core.load(book(cells, solver=stored))
    ranges = [(v.low, v.high, v.kind == "integer") for v in problem.variables]
    assert ranges == [(0, 5, False), (-4, 6, False), (0, 1, True), (0, inf, True)]
    assert not problem.constraints
    assert core.solve(problem, evaluations=3000).objective == pytest.approx(12)


def test_a_stale_saved_value_is_not_taken_for_a_bound(book):
    stored = solver("B1", ("B1", 1, "C2"), ("D1:D2", 1, "C1"), opt="B9", typ=1)
    problem = core.load(book({"C1": 5, "C2": ("=C1+1", 0), "B9": "=B1*2"}, solver=stored))
    assert (problem.variables[0].high, len(problem.doubts)) == (6, 1)


def test_a_limit_on_a_verdict_in_words(book):
    path = book({"B1": 2, "B2": '=IF(B1>=4,"OK","Fails")', "B9": "=B1"})
    result = core.solve(imported(path, limit=['B2="ok"']).problem, evaluations=3000)
    assert result.objective == pytest.approx(4, rel=1e-3)


def test_all_different(book):
    stored = solver("B1:B3", ("B1:B3", 6, "AllDifferent"), opt="B9", typ=2)
    result = core.solve(book({"B9": "=B1+10*B2+5*B3"}, solver=stored))
    assert list(result.variables.values()) == [3, 1, 2]


def test_a_target_value_with_no_bounds(book):
    stored = solver("B1", opt="B9", typ=3, val=-8, neg=2)
    result = core.solve(book({"B1": 1, "B9": "=B1^3"}, solver=stored))
    assert result.variables["B1"] == pytest.approx(-2)


def test_the_commands_amend_a_stored_model(book, tmp_path, capsys):
    stored = solver("B1", ("B1", 1, "2"), opt="B9", typ=1)
    path, saved = str(book({"B1": 1, "B9": ("=B1*2", 2)}, solver=stored)), tmp_path / "a.toml"
    assert main(["import", path, "--save", str(saved)]) == 0
    assert core.load(saved).variables[0].high == 2
    capsys.readouterr()
    assert main(["solve", path, "--variable", "B1=0:9", "--limit", "B9<=7", "--json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert shown["objective"] == pytest.approx(7)
    assert shown["cells"] == {"S!B1": "B1", "S!B9": "B9"}
    assert main(["import", path, "--save", path]) == 2


@pytest.mark.parametrize(
    ("check", "limits"),
    [
        ('IF(B2<=B3,"OK","FAIL")', ["Stress <= Allowed"]),
        ('IF(B2>B3,"Not OK","O.K.")', ["Stress <= Allowed"]),
        ('IF(AND(B2<=B3,B2>=2*B1),"Pass","")', ["Stress <= Allowed", "Stress >= 2*Width"]),
        ('IF(OR(B2>B3,B2<5),"NG","safe")', ["Stress <= Allowed", "Stress >= 5"]),
        ('IF(B2>B3,"Yes","No")', None),
        ('IF(OR(B2<=B3,B2<5),"OK","FAIL")', None),
        ('IF(B2>B3,IF(B1>5,"OK","FAIL"),"OK")', None),
        ("B2<=B3", None),
    ],
)
def test_a_check_is_a_limit_only_where_passing_is_certain(book, check, limits):
    cells = {"A1": "Width", "B1": 4, "C1": "-", "A2": "Stress", "B2": "=100/B1", "C2": "MPa"}
    path = book(cells | {"A3": "Allowed", "B3": 50, "B4": f"={check}", "B9": "=2*B1"})
    if limits is None:
        with pytest.raises(core.InputError, match="which S!B4 is not"):
            imported(path, limit=["B4"])
        return
    problem = imported(path, limit=["B4"]).problem
    assert [(c.text, c.unit) for c in problem.constraints] == [(text, "MPa") for text in limits]
    assert problem.variables[0].unit == ""
