"""Scripts get what the commands print and write."""

import inspect
import json
import re
from argparse import ArgumentParser
from pathlib import Path

import pytest

import core
from ui.cli.commands import COMMANDS
from ui.cli.program import main

# The least 3x with x*x >= a is 3*sqrt(a).
PART = """format = 1
name = "Part"
[variables]
x = { min = 0, max = 4 }
[parameters]
a = 2
[formulas]
gap = "4 - x"
[minimize]
f = "3*x"
[constraints]
least = "x*x >= a"
"""
SET = {"set": {"a": 3}}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("part.toml").write_text(PART)
    Path("holes.csv").write_text("x,y\n0,0\n40,30\n40,0\n0,30\n")


@pytest.fixture
def printed(capsys):
    def run(line):
        main([*line.split(), "--json"])
        return json.loads(capsys.readouterr().out)

    return run


def timeless(content):
    return re.sub(r'"seconds": [^,}]+', "", json.dumps(content))


@pytest.mark.parametrize(
    ("line", "call"),
    [
        ("solve part.toml --set a=3 --seed 4", lambda: core.solve("part.toml", seed=4, **SET)),
        (
            "sweep part.toml a --from 1 --to 25 --steps 3",
            lambda: core.sweep(Path("part.toml"), "a", from_=1, to=25, steps=3),
        ),
        (
            "tradeoff part.toml --minimize gap --objective gap --points 3 --set a=3",
            lambda: core.tradeoff("part.toml", minimize="gap", objective="gap", points=3, **SET),
        ),
        (
            "tolerance part.toml x=1.8 a=3 --vary x=0.1 --samples 500",
            lambda: core.tolerance("part.toml", {"x": 1.8}, vary={"x": 0.1}, samples=500, **SET),
        ),
        ("drill holes.csv", lambda: core.drill("holes.csv")),
        (
            "drill holes.csv --units inch --start 1in,2 --closed --rapid-rate 900",
            lambda: core.drill(
                "holes.csv", units="inch", start=(25.4, 2), closed=True, rapid_rate=900
            ),
        ),
    ],
)
def test_the_json_and_the_csv_are_the_commands(printed, line, call):
    expected, found = printed(f"{line} --csv command.csv --decimal-comma"), call()
    beside = core.alternatives(found).as_json() if isinstance(found, core.Result) else {}
    assert timeless(found.as_json() | beside) == timeless(expected)
    core.write_csv(found, "script.csv", decimal_comma=True)
    assert Path("script.csv").read_bytes() == Path("command.csv").read_bytes()


def test_the_findings_are_the_commands(printed):
    expected = printed("solve part.toml --explain --prove --decimals 1")
    result = core.solve("part.toml")
    assert core.explain(result).as_json().items() <= expected.items()
    assert core.explain(result).shadow_prices["least"] == pytest.approx(1.5 / 2**0.5)
    assert core.prove(result).as_json() == expected["proof"]
    assert core.round_design(result, decimals=1).as_json() == expected["rounded"]


def test_a_study_is_the_commands_and_resumes(printed):
    expected = printed("study part.toml --algorithms de,pso --runs 2 --evaluations 200 --workers 1")
    core.study("part.toml", "de,pso", runs=1, evaluations=200, workers=1, store=Path("a.study"))
    found = core.study(store="a.study", runs=2, workers=1)
    assert timeless(found.as_json()) == timeless(expected)
    core.write_csv(found, "runs.csv")
    assert len(Path("runs.csv").read_text().splitlines()) == 1 + 4


def test_the_machines_files_are_the_commands(printed):
    printed("drill holes.csv --units mm --gcode a.nc --save a.toml --depth 0.1in --dialect grbl")
    core.drill("holes.csv", units="mm", gcode="b.nc", save="b.toml", depth=2.54, dialect="grbl")
    for suffix in ("nc", "toml"):
        assert Path(f"a.{suffix}").read_text() == Path(f"b.{suffix}").read_text()
    assert core.drill(core.load("b.toml")).length == 30 + 40 + 30


@pytest.mark.parametrize("name", ["solve", "sweep", "tradeoff", "tolerance", "drill", "study"])
def test_every_option_is_a_keyword(name):
    parser = ArgumentParser(add_help=False)
    COMMANDS[name].add_arguments(parser)
    flags = {a.option_strings[0][2:].replace("-", "_") for a in parser._actions if a.option_strings}
    functions = [getattr(core, name), core.load, core.write_csv]
    functions += [core.prove, core.round_design, core.alternatives] * (name == "solve")
    functions += [core.import_workbook] * (name == "solve")
    keywords = {key.rstrip("_") for f in functions for key in inspect.signature(f).parameters}
    keywords |= {f"csv_{key}" for key in inspect.signature(core.write_csv).parameters}
    outputs = {"json", "csv", "exact", "history", "report", "summary", "tests", "latex"}
    outputs |= {"dxf", "cad", "xlsx", "schedule"}
    assert flags - keywords - outputs <= {"option", *core.__all__}


def test_a_design_is_given_in_any_way():
    result = core.solve("part.toml")
    ways = [(result,), ("part.toml",), (result.problem, result.design), (result, {"x": 2})]
    for way in ways:
        assert core.round_design(*way, decimals=1).printed == {"x": "1.5"}
    assert core.check("part.toml", result.design, x=1).broken
    found = core.tolerance(result, vary={"a": 0.1}, set={"x": 2}, samples=100)
    assert (found.design.variables, found.yield_) == ({"x": 2}, 1)


@pytest.mark.parametrize("x", [1, 3, 9])
def test_a_poor_design_is_never_called_proven(x):
    proof = core.prove("part.toml", {"x": x})
    assert proof.status != "optimal"
    assert proof.better.objective == pytest.approx(3 * 2**0.5, rel=1e-4)
    assert proof.claim.startswith("A better design exists")


def test_with_nothing_feasible_no_design_is_offered():
    result = core.solve("part.toml", set={"a": 25})
    assert core.prove(result).status == "infeasible"
    assert core.explain(result).as_json()["conflict"] == ["least"]
    for found in (core.alternatives(result), core.round_design(result, decimals=1)):
        assert not found.as_json() or found.as_json() == {"alternatives": []}
        with pytest.raises(core.InputError, match="no design to write"):
            core.write_csv(found, "none.csv")


def test_alternatives_come_best_first():
    problem = core.loads(PART.replace("min = 0, max = 4", "values = [1, 2, 3, 4]"))
    found = core.alternatives(problem, count=2)
    listed = [(d["objective"], d["note"]) for d in found.as_json()["alternatives"]]
    assert listed == [
        (6, "The best design found."),
        (9, "With x = 3: 50% worse than the answer."),
    ]
    core.write_csv(found, "two.csv")
    assert len(Path("two.csv").read_text().splitlines()) == 1 + 2


def test_a_search_reports_and_stops():
    shares = []
    result = core.solve(
        "part.toml",
        "de",
        evaluations=10**9,
        progress=lambda share, words: shares.append(share),
        stop=lambda: bool(shares),
    )
    assert result.stopped_by == "user"
    assert 0 <= shares[0] < 1


def test_stopped_work_claims_nothing():
    result, now = core.solve("part.toml"), {"stop": lambda: True}
    assert core.explain(result, **now).shadow_prices == {}
    assert core.round_design(result, decimals=1, **now).design is None
    assert not core.tradeoff(result, minimize="gap", **now).complete
    assert not core.tolerance(result, vary={"a": 0.1}, **now).complete
    assert not core.study("part.toml", workers=1, **now).complete


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: core.loads("[variables"), "not valid TOML"),
        (lambda: core.loads(Path("part.toml")), "design file's text"),
        (lambda: core.explain(core.check("part.toml", x=2)), "not a Design"),
        (lambda: core.round_design("part.toml"), "Say how to round"),
        (lambda: core.round_design("part.toml", decimals=1.5), "not a whole number"),
        (lambda: core.alternatives("part.toml", 0), "at least one"),
        (lambda: core.sweep("part.toml", "a", seed=-1), "--seed: -1 is too small"),
        (lambda: core.drill("holes.csv", gcode="a.nc"), "leaves its scale open"),
        (lambda: core.drill("holes.csv", units="mm", gcode="holes.csv"), "overwrite the input"),
        (lambda: core.drill("part.toml"), "no holes"),
        (lambda: core.study("part.toml", store="part.toml"), "overwrite the input"),
        (lambda: core.write_csv(core.solve("part.toml"), "part.toml"), "overwrite the input"),
        (lambda: core.write_csv(core.drill("holes.csv"), "holes.csv"), "overwrite the input"),
        (lambda: core.write_csv("a.csv", core.solve("part.toml")), "and then a path"),
        (lambda: core.write_csv(core.solve("part.toml"), "a.csv", table="tests"), "'history'"),
    ],
)
def test_mistakes_are_named_and_cost_no_file(call, words):
    with pytest.raises(core.InputError, match=words):
        call()
    assert Path("part.toml").read_text() == PART
    assert sorted(path.name for path in Path().iterdir()) == ["holes.csv", "part.toml"]
