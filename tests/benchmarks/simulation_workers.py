"""Four workers against one, on a program that sleeps: a batch of runs, and a whole search.

Run with: python -m tests.benchmarks.simulation_workers
"""

from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import core
from tests.simulations.rigs import Rig

SECONDS, RUNS = 1.0, 24

SEARCH = """
[variables]
x = { min = -2, max = 2 }
z = { min = -1, max = 3 }
[simulations.fea]
command = ["python", "model.py"]
inputs = { x = "x", z = "z" }
outputs = { y = {} }
[minimize]
f = "fea.y"
"""


def batch(folder, workers):
    rig = Rig(folder, f"time.sleep({SECONDS}); give(y=x)")
    return rig.run(*range(RUNS), workers=workers).counts.runs


def search(folder, workers):
    rig = Rig(folder, f"time.sleep({SECONDS}); give(y=1 + (1-x)**2 + 100*(given['z'] - x*x)**2)")
    rig.file.write_text(SEARCH)
    result = core.solve(rig.file, allow_run=True, simulations=RUNS, workers=workers, seed=1)
    return result.simulations.runs


def main():
    for work in (batch, search):
        seconds = {}
        for workers in (4, 1):
            with TemporaryDirectory() as folder:
                started = perf_counter()
                runs = work(Path(folder), workers)
                seconds[workers] = perf_counter() - started
            print(f"{work.__name__}, {workers} at once: {runs} runs in {seconds[workers]:.1f} s")
        print(f"{work.__name__}: {seconds[1] / seconds[4]:.2f} times sooner")


if __name__ == "__main__":
    main()
