import json
import os
import subprocess
import sys

import numpy as np
import pytest

from core.base.errors import InputError
from core.blocks.simulations.session import Spent, current
from core.blocks.simulations.trial import try_run
from core.tape.blocks import Stopped
from tests.simulations.rigs import START, Rig, is_alive, until

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, or scripts that start with #!")

# A child, and a grandchild that leaves the session and loses its parent.
FAMILY = """import subprocess
sleep = [sys.executable, "-S", "-c", "import time; time.sleep(60)"]
start = f"import subprocess as s; print(s.Popen({sleep}, stdout=-3, start_new_session=True).pid)"
orphan = int(subprocess.check_output([sys.executable, "-S", "-c", start]))
json.dump([os.getpid(), subprocess.Popen(sleep).pid, orphan], open("draft", "w"))
os.replace("draft", "../family.json")
time.sleep(60)
"""


def family(rig):
    path = rig.folder / "design.runs/family.json"
    return json.loads(path.read_text()) if path.exists() else []


def test_each_design_runs_once_in_its_own_folder(tmp_path):
    rig = Rig(tmp_path, "assert not os.path.exists('outputs.json')\ngive(y=x * x)")
    session = rig.run(2, 3, 2, workers=2)
    assert rig.results.ravel().tolist() == [4, 9, 4]
    assert session.counts == (2, 0, 0)
    assert [(run.state, run.outputs) for run in session.runs] == [
        ("done", {"y": 4}),
        ("done", {"y": 9}),
    ]
    assert current() is None


def test_runs_go_side_by_side(tmp_path):
    meet = "open(f'../{x}.here', 'w')\nwhile sum(n.endswith('here') for n in os.listdir('..')) < 3:"
    rig = Rig(tmp_path, f"{meet} time.sleep(0.01)\ngive(y=1)", timeout=20)
    assert rig.run(1, 2, 3, workers=3).counts == (3, 0, 0)


def test_no_shell_reads_the_command(tmp_path):
    words = ["$HOME", "a b", "*", ">", "x;y"]
    rig = Rig(tmp_path, f"give(y=int(sys.argv[1:] == {words}))")
    rig.define(command=[sys.executable, "model.py", *words])
    rig.run(1)
    assert rig.results[0, 0] == 1


def test_a_template_is_filled_and_checked_before_any_run(tmp_path):
    rig = Rig(tmp_path, "give(y=float(open('in/deck').read()))", templates=["in/deck"])
    (tmp_path / "in").mkdir()
    (tmp_path / "in/deck").write_text("\n{{X}}")
    with pytest.raises(InputError, match=r"line 2.*Did you mean 'x'"):
        rig.run(1)
    assert not rig.journal.exists()
    (tmp_path / "in/deck").write_text("{{x:.1f}}")
    rig.run(1.26)
    assert rig.results[0, 0] == 1.3


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"files": ["mesh"]}, "no file 'mesh'"), ({"command": ["no-solver"]}, "neither on the path")],
)
def test_what_is_missing_is_named(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        Rig(tmp_path, **options).run(1)


@pytest.mark.parametrize("command", [["python", "model.py"], ["python3", "model.py"], ["model.py"]])
def test_python_is_ours_where_the_path_has_none(tmp_path, monkeypatch, command):
    monkeypatch.setenv("PATH", str(tmp_path / "nothing"))
    assert Rig(tmp_path, command=command).run(2).runs[0].outputs == {"y": 4}


@posix
def test_a_program_beside_the_design(tmp_path):
    (tmp_path / "solve").write_text("#!/bin/sh\necho '{\"y\": 7}' > outputs.json")
    assert Rig(tmp_path, command=["./solve"]).run(*range(8), workers=4).counts == (8, 0, 0)


@posix
def test_links_do_not_lead_out(tmp_path):
    (outside := tmp_path / "outside.json").write_text('{"y": 1}')
    rig = Rig(tmp_path / "design", f"os.symlink({str(outside)!r}, 'outputs.json')")
    assert "leaves the run's folder" in rig.run(1).runs[0].error
    (rig.folder / "mesh").symlink_to(outside)
    rig.define(files=["mesh"])
    with pytest.raises(InputError, match="leaves the design's folder"):
        rig.run(1)


def test_an_output_that_was_copied_in_is_no_result(tmp_path):
    (tmp_path / "outputs.json").write_text('{"y": 1}')
    rig = Rig(tmp_path, "if x == 2: give(y=1)", files=["outputs.json"])
    first, second = rig.run(1, 2).runs
    assert "copied in" in first.error
    assert second.outputs == {"y": 1}


def test_a_failure_keeps_its_files_and_a_success_its_logs(tmp_path):
    body = "open('big', 'wb').write(bytes(2**21)); print('meshed'); give(y=1)\n"
    rig = Rig(tmp_path, body + "if x == 1: sys.exit('singular')")
    failed, done = rig.run(1, 2).runs
    assert np.isnan(rig.results[0, 0]) and "exit status 1" in failed.error
    assert (failed.log(), done.log()) == ("meshed\nsingular", "meshed")
    assert (failed.folder / "big").exists() and not (done.folder / "big").exists()


def test_it_stops_and_shows_why_if_the_first_runs_all_fail(tmp_path):
    rig = Rig(tmp_path, "sys.exit('No licence')")
    with rig.session() as session, pytest.raises(InputError, match=r"(?s)fea-0001.*No licence"):
        rig.evaluate(*range(20))
    assert session.counts == (6, 0, 6)
    with pytest.raises(InputError, match="first 2 runs all failed"):
        rig.run(1, 2, 3, most=2)


def test_failures_after_a_success_stop_nothing(tmp_path):
    assert Rig(tmp_path, "if x == 4: give(y=1)").run(*range(18)).counts == (18, 0, 17)


def test_the_runs_that_fit_are_made_and_a_pause_makes_none(tmp_path):
    rig = Rig(tmp_path)
    with rig.session(most=2) as session:
        with session.paused():
            assert np.isnan(rig.evaluate(1)).all()
        with pytest.raises(Spent):
            rig.evaluate(1, 2, 3)
        assert rig.evaluate(2, 1).ravel().tolist() == [4, 1]
    assert session.counts == (2, 0, 0) and session.seconds_left == 0


def test_stop_ends_the_whole_tree_and_is_no_failure(tmp_path):
    rig = Rig(tmp_path, FAMILY)
    with rig.session() as session, pytest.raises(Stopped):
        rig.evaluate(1, 2, stop=lambda: bool(family(rig)))
    until(lambda: not any(map(is_alive, family(rig))))
    assert [run.state for run in session.runs] == ["stopped"] * 2
    assert session.counts == (0, 0, 0)
    assert len(rig.journal.read_text().splitlines()) == 1


def test_a_timeout_ends_the_whole_tree(tmp_path):
    rig = Rig(tmp_path, FAMILY, timeout="2 s")
    assert "timeout of 2 s" in rig.run(1).runs[0].error
    assert family(rig)
    until(lambda: not any(map(is_alive, family(rig))))


def test_a_kill_leaves_no_run_behind_and_loses_no_finished_one(tmp_path):
    body = f"if x < 3 or os.path.exists('../family.json'): give(y=x); sys.exit()\n{FAMILY}"
    rig = Rig(tmp_path, body)
    code = (
        "import pathlib, sys; from tests.simulations.rigs import Rig\n"
        "Rig(pathlib.Path(sys.argv[1]), sys.argv[2]).run(1, 2, 3)"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen([sys.executable, "-c", code, tmp_path, body], env=environment) as first:
        try:
            until(lambda: family(rig))
        finally:
            first.kill()
    until(lambda: not any(map(is_alive, family(rig))))
    assert rig.run(1, 2, 3).counts == (1, 2, 0)


def test_a_trial_needs_no_outputs_and_its_run_serves_those_picked_later(tmp_path):
    rig = Rig(tmp_path, "print('mass', x * 2)", outputs="")
    with rig.session():
        run = try_run(rig.simulator, np.array([3.0]))
    assert (run.state, run.log()) == ("done", "mass 6.0")
    assert (run.folder / "model.py").read_text().startswith(START)
    rig.define(outputs="m = { file = 'stdout.txt', pattern = 'mass (.*)' }")
    assert rig.run(3).counts == (0, 1, 0)
    assert rig.results[0, 0] == 6


def test_changes_are_reported_as_they_happen(tmp_path):
    seen = []
    Rig(tmp_path).run(1, 2, on_change=lambda own: seen.append([run.state for run in own.runs]))
    assert seen[0] == ["running", "waiting"] and seen[-1] == ["done", "done"]


def test_arguments_are_filled_as_templates_are(tmp_path):
    body = 'assert sys.argv[1:] == ["--é=2.5", "2.50", "{x}"], sys.argv\ngive(y=1)'
    command = [sys.executable, "-S", "model.py", "--é={{x}}", "{{x:.2f}}", "{x}"]
    rig = Rig(tmp_path, body, command=command)
    assert not rig.run(2.5).counts.failed and rig.results.tolist() == [[1]]
