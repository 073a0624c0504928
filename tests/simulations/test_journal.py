import os
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from core.base.errors import InputError
from core.blocks.simulations.journal import known_runs, recall, why_unknown
from tests.simulations.rigs import Rig

LICENSED = "if not os.path.exists('../../licence') or x == 50: sys.exit(3)\ngive(y=x)"


def test_limits_objective_labels_and_place_change_nothing(tmp_path):
    rig = Rig(tmp_path / "a")
    rig.run(1, 2)
    shutil.copytree(rig.folder, tmp_path / "b")
    limit = '[constraints]\nlow = "fea.y <= 4"'
    moved = Rig(tmp_path / "b", minimize="-fea.y", rest=limit, label="Deck", timeout=9)
    assert np.isnan(moved.evaluate(2)).all()
    recall(moved.problem)
    assert moved.evaluate(2)[0, 0] == 4
    assert moved.run(2, 2, 3).counts == (1, 1, 0)


@pytest.mark.parametrize("changed", ["model.py", "deck", "parts/mesh", "../library.txt"])
def test_a_changed_file_reuses_nothing(tmp_path, changed):
    (tmp_path / "a/parts").mkdir(parents=True)
    for name in ("a/deck", "a/parts/mesh", "library.txt"):
        (tmp_path / name).write_text("1")
    command = [sys.executable, "-S", "model.py", f"--with={tmp_path / 'library.txt'}"]
    rig = Rig(tmp_path / "a", command=command, files=["parts"], templates=["deck"])
    rig.run(2)
    with (rig.folder / changed).open("a") as stream:
        stream.write(" ")
    assert np.isnan(rig.evaluate(2)).all()
    assert rig.run(2).counts == (1, 0, 0)


def test_an_inputs_unit_is_part_of_the_key(tmp_path):
    rig = Rig(tmp_path, inputs='x = { formula = "x * 1 mm", unit = "mm" }')
    rig.run(2)
    rig.define(inputs='x = { formula = "x * 1 mm", unit = "m" }')
    assert rig.run(2).counts == (1, 0, 0)


def test_a_changed_output_is_read_again_or_run_again(tmp_path):
    rig = Rig(tmp_path, "print('a', x, 'b', -x)")
    rig.define(outputs=r"y = { file = 'stdout.txt', pattern = 'a (\S+)' }")
    rig.run(2)
    rig.define(outputs=r"y = { file = 'stdout.txt', pattern = 'b (\S+)' }")
    assert np.isnan(rig.evaluate(2)).all()
    assert (rig.run(2).counts, rig.results[0, 0]) == ((0, 1, 0), -2)
    shutil.rmtree(tmp_path / "design.runs")
    rig.define(outputs=r"y = { file = 'stdout.txt', pattern = 'b -(\S+)' }")
    assert (rig.run(2).counts, rig.results[0, 0]) == ((1, 0, 0), 2)


def test_what_was_written_later_in_a_runs_folder_is_no_result(tmp_path):
    rig = Rig(tmp_path, "give(y=1, z=2)")
    later = rig.run(2).runs[0].folder / "outputs.json"
    later.write_text('{"y": 1, "z": 99}')
    os.utime(later, (time.time() + 60,) * 2)
    rig.define(outputs="y = {}\nz = {}")
    assert rig.run(2).runs[0].outputs == {"y": 1, "z": 2}


def test_an_edit_during_a_session_reaches_no_run(tmp_path):
    rig = Rig(tmp_path)
    with rig.session():
        rig.program("give(y=-1)")
        assert rig.evaluate(3)[0, 0] == 9
    assert rig.run(3).runs[0].outputs == {"y": -1}


def test_a_change_to_what_cannot_be_copied_stops_the_session(tmp_path):
    rig = Rig(tmp_path, command=[sys.executable, "-S", str(tmp_path / "model.py")])
    with rig.session() as session, pytest.raises(InputError, match="changed during the runs"):
        rig.program("give(y=-1)")
        rig.evaluate(3)
    assert session.counts.runs == 0


@pytest.mark.parametrize("exists", [False, True])
def test_a_record_that_the_program_keeps_is_none_of_its_inputs(tmp_path, exists):
    history = tmp_path / "history.csv"
    if exists:
        history.touch()
    body = "print(x, file=open(sys.argv[1], 'a'))\ngive(y=x)"
    rig = Rig(tmp_path / "a", body, command=[sys.executable, "-S", "model.py", str(history)])
    assert (rig.run(1, 2).counts, rig.run(2, 3).counts) == ((2, 0, 0), (1, 1, 0))
    assert history.read_text().split() == ["1.0", "2.0", "3.0"]


def test_a_torn_line_loses_only_its_own_run(tmp_path):
    rig = Rig(tmp_path)
    rig.run(1, 2)
    rig.journal.write_bytes(torn := rig.journal.read_bytes()[:-30])
    assert rig.run(1, 2).counts == (1, 1, 0)
    assert rig.run(1, 2).counts == (0, 2, 0)
    assert rig.journal.read_bytes().startswith(torn)


@pytest.mark.parametrize("text", ["[variables]\n", "\nnotes", '{"a": 1}\n', '{\n"a": 1}', "{"])
def test_a_file_that_is_no_journal_is_left_alone(tmp_path, text):
    (other := tmp_path / "other").write_text(text)
    with pytest.raises(InputError, match="no journal"):
        Rig(tmp_path).run(1, journal=other)
    assert other.read_text() == text


def test_two_sessions_share_a_journal(tmp_path):
    rig = Rig(tmp_path)
    with ThreadPoolExecutor() as threads:
        both = list(threads.map(lambda at: rig.run(*range(at, at + 6), workers=2), (0, 6)))
    assert len({run.folder for session in both for run in session.runs}) == 12
    assert rig.run(*range(12)).counts == (0, 12, 0)


def test_another_journal_starts_afresh(tmp_path):
    rig = Rig(tmp_path)
    rig.run(1)
    with rig.session(journal=tmp_path / "other.jsonl"):
        assert len(known_runs(rig.simulator)[0]) == 0


def test_a_failure_among_successes_stands_until_its_folder_is_removed(tmp_path):
    rig = Rig(tmp_path, LICENSED)
    (tmp_path / "licence").touch()
    folder = rig.run(1, 50).runs[1].folder
    assert rig.run(1, 50).counts == (0, 2, 0)
    assert str(folder) in why_unknown(rig.simulator, np.array([50.0]))
    np.testing.assert_equal(known_runs(rig.simulator), ([[1], [50]], [[1], [np.nan]]))
    shutil.rmtree(folder)
    assert rig.run(1, 50).counts == (1, 1, 1)


def test_failures_of_an_outage_are_tried_again(tmp_path):
    rig, licence = Rig(tmp_path, LICENSED), tmp_path / "licence"
    rig.run(1, 2)
    licence.touch()
    with rig.session() as session:
        rig.evaluate(1, 2)
        licence.unlink()
        rig.evaluate(*range(3, 9))
    assert session.counts == (8, 0, 6)
    licence.touch()
    assert rig.run(*range(1, 9)).counts == (6, 2, 0)


def test_a_timeout_is_tried_again_only_with_more_time(tmp_path):
    rig = Rig(tmp_path, "time.sleep(x); give(y=1)", timeout=1)
    assert rig.run(0, 1.1).counts == (2, 0, 1)
    assert rig.run(1.1).counts == (0, 1, 0)
    rig.define(timeout=30)
    assert rig.run(1.1).counts == (1, 0, 0)
