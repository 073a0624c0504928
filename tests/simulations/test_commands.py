"""`solve` and `check` on a problem with an outside program, as commands and in scripts."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

import core
from ui.cli.program import main

CHECKOUT = Path(__file__).parents[2]

# It notes each start outside its own folder. It fails above x = 3.5, and may hang after some runs.
PROGRAM = """
import json, os, sys, time
x = json.load(open("inputs.json"))["x"]
with open(sys.argv[1], "a") as calls:
    calls.write(f"{x!r} {os.getpid()}\\n")
if os.path.exists(sys.argv[1] + ".hang") and len(open(sys.argv[1]).readlines()) > 3:
    time.sleep(50)
if x > 3.5:
    sys.exit("the mesh is tangled")
json.dump({"force": x**3 + x}, open("outputs.json", "w"))
"""
DESIGN = """
format = 1
name = "Part"
[variables]
x = {{ min = 1, max = 4, value = 3, unit = "mm" }}
[simulations.rig]
command = {command}
files = ["rig.py"]
inputs.x = {{ formula = "x", unit = "mm" }}
outputs.force = {{ unit = "kN", label = "Holding force" }}
[minimize]
size = {{ formula = "x", unit = "mm" }}
[constraints]
holds = "rig.force >= 10[kN]"
"""  # x^3 + x = 10 at x = 2


@pytest.fixture(autouse=True)
def part(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRUNNION_CONFIG", str(tmp_path / "config"))
    Path("rig.py").write_text(PROGRAM)
    command = json.dumps([sys.executable, "-S", "rig.py", str(tmp_path / "calls.log")])
    Path("part.toml").write_text(DESIGN.format(command=command))


@pytest.fixture
def trunnion(capsys):
    def run(line):
        status = main(line.split())
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


def calls():
    lines = Path("calls.log").read_text().splitlines() if Path("calls.log").exists() else []
    return [(float(x), int(process)) for x, process in map(str.split, lines)]


@pytest.mark.parametrize(
    "line", ["solve part.toml", "check part.toml x=2", "check part.toml --designs table.csv"]
)
def test_nothing_runs_without_consent(trunnion, line):
    Path("table.csv").write_text("x\n2\n3\n")
    before = set(os.listdir())
    ran = trunnion(line)
    assert (ran.status, ran.out) == (2, "")
    assert "rig.py" in ran.err and "--allow-run" in ran.err and "At most" not in ran.err
    assert set(os.listdir()) == before


def test_nothing_runs_in_a_script_without_consent():
    for call in (core.solve, lambda *given, **more: core.check(*given, x=2, **more)):
        with pytest.raises(core.InputError, match=r"rig\.py"):
            call("part.toml")
        with pytest.raises(core.InputError, match="True or False"):
            call("part.toml", allow_run="no")
    assert not calls()


def test_the_flag_is_consent_for_one_command_and_the_window_s_for_these_files(trunnion):
    from core.blocks.simulations.consent import Request, grant

    assert trunnion("check part.toml x=3 --allow-run").status == 0
    assert trunnion("check part.toml x=2.5").status == 2
    grant(Request(core.load("part.toml").simulations))
    assert trunnion("check part.toml x=2.5").status == 0
    Path("rig.py").write_text(f"{PROGRAM}# changed\n")
    assert trunnion("check part.toml x=2.6").status == 2
    assert [x for x, _ in calls()] == [3, 2.5]


def test_solve_counts_its_runs_and_repeats_none(trunnion):
    ran = trunnion("solve part.toml --allow-run --simulations 15 --json --csv best.csv")
    first = json.loads(ran.out)
    assert "At most 15 new runs of rig." in ran.err
    assert first["feasible"] and first["objective"] == pytest.approx(2, rel=0.01)
    assert first["variables"]["x"] in [pytest.approx(x, rel=1e-11) for x, _ in calls()]
    failed = sum(x > 3.5 for x, _ in calls())
    assert first["simulations"] == {"runs": len(calls()), "reused": 0, "failed": failed}
    assert len(calls()) <= 15

    again = core.solve("part.toml", allow_run=True, simulations=3)
    assert again.simulations.reused > 0
    assert len({x for x, _ in calls()}) == len(calls())


def test_check_shows_the_outputs_and_reuses_a_run(trunnion):
    ran = trunnion("check part.toml x=3 --allow-run")
    assert "rig.force 30 kN Holding force" in " ".join(ran.out.split())
    assert "At most 1 new run of rig." in ran.err
    again = json.loads(trunnion("check part.toml x=0.3cm --allow-run --json").out)
    assert again["simulations"] == {"runs": 0, "reused": 1, "failed": 0}
    assert core.check("part.toml", x=3, allow_run=True).feasible
    assert len(calls()) == 1


def test_a_design_whose_run_failed_says_why(trunnion):
    ran = trunnion("check part.toml x=3.9 --allow-run")
    assert ran.status == 1
    assert "Infeasible" in ran.out and "the mesh is tangled" in ran.out
    folder = Path(ran.out.partition("Its output is in ")[2].splitlines()[0])
    assert "tangled" in (folder / "stderr.txt").read_text()


def test_a_table_is_read_before_any_run_and_keeps_to_the_budget(trunnion):
    Path("table.csv").write_text("x\n3\n2.5\nwide\n")
    assert trunnion("check part.toml --designs table.csv --allow-run").status == 2
    assert not calls()
    Path("table.csv").write_text("x\n3\n2.5\n2.2\n")
    line = "check part.toml --designs table.csv --allow-run --simulations 2 --workers 2 --json"
    designs = json.loads(trunnion(line).out)["designs"]
    assert [design["feasible"] for design in designs] == [True, True, False]
    assert "not been run" in designs[2]["faults"][0]
    assert len(calls()) == 2


def test_a_saved_design_is_judged_from_the_journal_alone(trunnion, process):
    with Path("part.toml").open("a") as file:
        file.write("[answer]\nvalues = { x = 3 }\n")
    unknown = trunnion("check part.toml --allow-run")
    assert (unknown.status, calls()) == (1, [])
    assert "not been run" in unknown.out and "x=3" in unknown.err
    trunnion("check part.toml x=3 --allow-run --journal kept.jsonl")
    assert process("check part.toml --journal kept.jsonl").wait(60) == 0
    assert len(calls()) == 1


@pytest.mark.parametrize(
    "options",
    [
        "--csv rig.py",
        "--history rig.py",
        "--journal rig.py",
        "--journal part.toml",
        "--journal runs.csv --csv runs.csv",
        "--journal runs.scad --cad openscad=runs.scad",
        "--csv {journal}",
    ],
)
def test_no_output_overwrites_the_files_or_the_journal(trunnion, options):
    from core.blocks.simulations.journal import journal_path

    options = options.format(journal=journal_path(core.load("part.toml")).name)
    ran = trunnion(f"solve part.toml --allow-run {options}")
    assert (ran.status, calls()) == (2, [])
    assert "would overwrite" in ran.err
    assert Path("rig.py").read_text() == PROGRAM


@pytest.mark.parametrize("option", ["--workers 0", "--workers two", "--simulations 1.5"])
@pytest.mark.parametrize("command", ["solve part.toml", "check part.toml x=2"])
def test_a_bad_count_is_refused(trunnion, command, option):
    ran = trunnion(f"{command} --allow-run {option}")
    assert (ran.status, calls()) == (2, [])
    assert option.split()[0] in ran.err


def test_a_problem_with_no_program_ignores_the_options(trunnion):
    ran = trunnion("solve spring --allow-run --workers 2 --journal runs --json")
    assert ran.status == 0 and "simulations" not in json.loads(ran.out)
    assert ran.err.count("has no effect") == 2 and not Path("runs").exists()


def test_a_variable_may_bear_the_name_of_a_keyword():
    problem = core.loads("format = 1\n[variables]\njournal = { min = 10, max = 90 }")
    assert core.check(problem, journal=40).variables == {"journal": 40}


@pytest.fixture
def process():
    started = []

    def start(line):
        words = [sys.executable, str(CHECKOUT / "main.py"), *line.split()]
        started.append(subprocess.Popen(words, stdout=subprocess.PIPE, text=True))
        return started[-1]

    yield start
    for each in started:
        each.kill()
        each.communicate()


def hanging(process):
    """A search that has finished three runs and is within its fourth."""
    Path("calls.log.hang").touch()
    search, end = process("solve part.toml --allow-run --json"), time.monotonic() + 90
    while len(calls()) < 4:
        assert search.poll() is None and time.monotonic() < end
        time.sleep(0.05)
    return search, psutil.Process(calls()[3][1])


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such signals")
def test_a_signal_ends_the_run_and_keeps_the_best(process):
    search, run = hanging(process)
    search.send_signal(signal.SIGTERM)  # which is passed on as Ctrl+C
    result = json.loads(search.communicate(timeout=40)[0])
    assert (result["stopped_by"], result["simulations"]["runs"]) == ("user", 3)
    assert result["objective"] == pytest.approx(min(x for x, _ in calls()[:3] if 2 <= x <= 3.5))
    assert not run.is_running() or run.status() == psutil.STATUS_ZOMBIE


def test_a_killed_search_resumes_with_no_finished_run_repeated(process, trunnion):
    search, run = hanging(process)
    search.kill()
    search.wait()
    with suppress(psutil.NoSuchProcess):
        run.kill()
    Path("calls.log.hang").unlink()
    result = json.loads(trunnion("solve part.toml --allow-run --simulations 12 --json").out)
    assert result["objective"] == pytest.approx(2, rel=0.01)
    assert result["simulations"]["reused"] == 3
    assert not {x for x, _ in calls()[:3]} & {x for x, _ in calls()[3:]}


def test_a_table_of_designs_calls_none_infeasible_that_was_not_run(trunnion):
    Path("table.csv").write_text("x\n3\n2.5\n")
    ran = trunnion("check part.toml --designs table.csv --allow-run --simulations 1 --csv out.csv")
    assert "not run" in ran.out and "INFEASIBLE" not in ran.out
    lines = Path("out.csv").read_text().splitlines()
    assert [line.rpartition(",")[2] for line in lines] == ["feasible", "true", "not run"]
