import json

import psutil
import pytest

from core.tape.blocks import Stopped
from tests.simulations.rigs import Rig, is_alive, until


@pytest.fixture(scope="module")
def address(cluster):
    return cluster.scheduler_address


def hanging_once(note):
    """The first run of x = 1 notes its process and its worker's, and hangs."""
    return (
        f"if x == 1 and not os.path.exists(note := {str(note)!r}):\n"
        "    with open(note + '.draft', 'w') as f: json.dump([os.getpid(), os.getppid()], f)\n"
        "    os.replace(note + '.draft', note); time.sleep(60)\n"
        "give(y=x * x)"
    )


def test_files_travel_there_and_a_failures_output_comes_back(address, tmp_path):
    body = "print(os.getcwd()); open('dump', 'w').write('pivot')\n"
    rig = Rig(tmp_path, body + "give(y=float(open('mesh').read()) / x)", files=["mesh"])
    (tmp_path / "mesh").write_text("6")
    with rig.session(scheduler=address) as session:
        (tmp_path / "mesh").unlink()
        assert rig.evaluate(2, 3, 0)[:2, 0].tolist() == [3, 2]
    done, _, failed = session.runs
    assert session.workers == 2 and str(tmp_path) not in done.log()
    assert "ZeroDivisionError" in failed.log() and (failed.folder / "dump").read_text() == "pivot"
    (tmp_path / "mesh").write_text("6")
    assert rig.run(2, 3, 0).counts == (0, 3, 0)


def test_stop_reaches_the_worker(address, tmp_path):
    rig = Rig(tmp_path, hanging_once(note := tmp_path / "note"))
    with rig.session(scheduler=address), pytest.raises(Stopped):
        rig.evaluate(1, stop=note.exists)
    until(lambda: not is_alive(json.loads(note.read_text())[0]))


def test_a_lost_workers_run_goes_to_another(address, tmp_path):
    rig, lost = Rig(tmp_path, hanging_once(note := tmp_path / "note")), []

    def lose_the_worker(_):
        if note.exists() and not lost:
            lost.extend(json.loads(note.read_text()))
            (worker,) = (p for p in psutil.Process().children(recursive=True) if p.pid == lost[1])
            worker.kill()

    assert rig.run(1, 2, 3, 4, scheduler=address, on_change=lose_the_worker).counts == (4, 0, 0)
    assert rig.results.ravel().tolist() == [1, 4, 9, 16]
    until(lambda: not is_alive(lost[0]))
