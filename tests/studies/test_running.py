import os
import re
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import core
from core.studies import pool
from core.studies.plan import Study, read_entries
from core.studies.running import run_study
from core.studies.store import open_store

CHECKOUT = Path(__file__).parents[2]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(CHECKOUT)}
# Has no main guard. It hangs halfway, with its workers alive, until it is killed.
HALFWAY = """
import sys, time
from core.studies.running import run_study
from core.studies.store import open_store

def pause(outcome, seen=[]):
    seen.append(outcome)
    if len(seen) == 6:
        print("halfway", flush=True)
        time.sleep(100)

run_study(open_store(sys.argv[1])[0], store=sys.argv[1], on_outcome=pause, **{how!r})
"""


@pytest.fixture(scope="module")
def study():
    problems = (core.load("spring"), core.load("classic:rastrigin", dimension=4))
    return Study(problems=problems, entries=read_entries("de,auto"), runs=3, evaluations=600)


@pytest.fixture(scope="module")
def straight(study):
    return run_study(study, workers=1)


@pytest.fixture
def workers(monkeypatch):
    started = []

    class Noted(pool.Worker):
        def __init__(self):
            super().__init__()
            started.append(self)

    monkeypatch.setattr(pool, "Worker", Noted)
    return started


@pytest.mark.parametrize("where", [1, 2, "dask"])
def test_killed_halfway_and_resumed_equals_straight_through(
    where, study, straight, tmp_path, request
):
    how = {"workers": where}
    if where == "dask":
        how = {"scheduler": request.getfixturevalue("cluster").scheduler_address}
    store, script = tmp_path / "a.study", tmp_path / "halfway.py"
    run_study(study, store=store, workers=1, stop=lambda: True)
    script.write_text(HALFWAY.format(how=how))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, script, store], env=ENVIRONMENT, **pipes) as process:
        said = process.stdout.readline()
        process.kill()
        # Workers share its standard error, which closes only when they have ended too.
        errors = process.communicate(timeout=30)[1]
    assert said.strip() == b"halfway", errors
    assert len(open_store(store)[1]) == 6
    assert run_study(study, store=store, **how) == straight
    assert len(store.read_bytes().splitlines()) == 1 + study.size


def test_stopping_frees_the_cluster(study, straight, cluster):
    def busy():
        return any(worker.processing for worker in list(cluster.scheduler.workers.values()))

    address, endless = cluster.scheduler_address, replace(study, evaluations=10**11)
    polls = iter(range(20))
    stopped = run_study(
        replace(endless, entries=study.entries[:1]),
        scheduler=address,
        stop=lambda: busy() and next(polls, None) is None,
    )
    assert stopped == []
    assert run_study(study, scheduler=address) == straight


def test_a_stuck_callback_of_another_client_holds_up_no_study(study, straight, cluster):
    stuck, freed, gave_up = threading.Event(), threading.Event(), []

    def stick(_):
        stuck.set()
        freed.wait(600)  # only so that a failure ends
        gave_up.append(not freed.is_set())

    with cluster.get_client() as other:
        other.submit(int).add_done_callback(stick)
        try:
            assert stuck.wait(600)
            outcomes = run_study(study, scheduler=cluster.scheduler_address)
        finally:
            freed.set()
    assert outcomes == straight
    assert not any(gave_up)


def test_a_lost_worker_costs_no_result(study, straight, workers):
    seen, results = [], []

    def lose_them(outcome):
        seen.append(outcome)
        if len(seen) == 1:
            for worker in list(workers):
                worker.kill()

    thread = threading.Thread(
        target=lambda: results.extend(run_study(study, workers=2, on_outcome=lose_them))
    )
    thread.start()
    thread.join()
    assert results == straight
    assert len(seen) == study.size
    assert len(workers) > 2


@pytest.mark.parametrize("count", [1, 2, None])
def test_stop_does_not_wait_for_a_run_or_keep_half_of_one(study, count):
    threads, polls = threading.active_count(), iter(range(5))
    endless = replace(study, entries=study.entries[:1], evaluations=10**11)
    assert run_study(endless, workers=count, stop=lambda: next(polls, None) is None) == []
    assert threading.active_count() <= threads


def test_a_small_study_starts_no_process(study, straight, workers, monkeypatch):
    monkeypatch.setattr(pool, "_PATIENCE", 10_000)
    assert run_study(study) == straight
    assert not workers


def test_a_run_is_the_run_that_solve_makes(study, straight):
    outcome = straight[4]
    result = core.solve("spring", "de", seed=2, evaluations=600)
    assert (outcome.seed, outcome.objective, outcome.evaluations) == (2, result.objective, 600)
    for spent, value in zip(study.grid, outcome.curve, strict=True):
        known = [s.objective for s in result.history if s.feasible and s.evaluations <= spent]
        assert value == (known[-1] if known else None)
    # Uniform points lie a quarter of the range from their middle, on average.
    assert np.mean([run.diversity[0] for run in straight[::2]]) == pytest.approx(0.25, abs=0.03)


def test_the_script_in_the_manual(capsys):
    page = (CHECKOUT / "docs/studies.md").read_text(encoding="utf-8")
    exec(re.search("```python\n(.*?)```", page, re.DOTALL)[1].replace("workers=2", "workers=1"), {})
    assert capsys.readouterr().out.startswith("de 0.01")
