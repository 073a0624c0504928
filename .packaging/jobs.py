"""What an installed Trunnion must be able to do, on either system."""

import json
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tools import run, say

_PATIENCE = 600  # seconds
_IMPORT_ALL = """
import importlib, pkgutil, core, trunnion, ui
for top in (core, ui):
    for module in pkgutil.walk_packages(top.__path__, top.__name__ + "."):
        importlib.import_module(module.name)
from ui.window.help.pages import FOLDER
print(*(path.name for path in FOLDER.rglob("*")))
"""
_COPY_EXAMPLES = """
import designs, shutil
examples = designs.__path__[0] + "/examples"
shutil.copytree(examples, ".", dirs_exist_ok=True, copy_function=shutil.copy)
"""
# It leaves a child, and a grandchild whose parent has ended. Each of the three beats for a while.
_HANGS = """
import os, subprocess, sys, time
role = sys.argv[1]
for child in {"first": ["child", "between"], "between": ["orphan"]}.get(role, []):
    subprocess.Popen([sys.executable, "-I", __file__, child], start_new_session=True)
for _ in range(0 if role == "between" else 1500):
    with open(os.path.join(os.environ["BEATS"], role), "a") as file:
        file.write(".")
    time.sleep(0.1)
"""
_HANGING_DESIGN = """
format = 1
name = "Hangs"
variables.x = { min = 0, max = 1 }
minimize.f = { formula = "slow.y" }

[simulations.slow]
command = ["python", "hangs.py", "first"]
files = ["hangs.py"]
timeout = "%s"
inputs.x = { formula = "x" }
outputs.y = {}
"""
_KILL = """
import os, subprocess, sys, time
run = subprocess.Popen([sys.executable, "-I", "-m", "ui.cli", *sys.argv[1:]])
while len(os.listdir(os.environ["BEATS"])) < 3 and run.poll() is None:
    time.sleep(0.2)
run.kill()
"""


@dataclass(frozen=True)
class Installed:
    program: Sequence[str]
    python: Sequence[str]
    folder: Path  # where the jobs' files go
    environment: dict[str, str]

    def call(self, *command: str) -> subprocess.CompletedProcess[str]:
        """All three streams are pipes, which Python needs under Wine."""
        options: dict[str, Any] = {"cwd": self.folder, "env": self.environment, "input": ""}
        return subprocess.run(
            command, capture_output=True, errors="replace", timeout=_PATIENCE, **options
        )

    def output(self, *command: str) -> str:
        done = self.call(*command)
        expect(done.returncode == 0, f"{command} gave {done.returncode}:\n{done.stderr[-3000:]}")
        return done.stdout

    def answer(self, words: str) -> Any:
        return json.loads(self.output(*self.program, *words.split(), "--json"))


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {otherwise}")


def wait_for(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + _PATIENCE / 4
    while not condition():
        expect(time.monotonic() < deadline, f"gave up waiting for {what}")
        time.sleep(0.5)


def set_traps(folder: Path, named: Callable[[Path], str]) -> dict[str, str]:
    """Another Python's settings, which break any Python that heeds them; and our own folders."""
    for place in ("other", "user/Python312/site-packages", "user/lib/python3.12/site-packages"):
        (folder / place).mkdir(parents=True)
        for module in ("json", "usercustomize"):
            (folder / place / f"{module}.py").write_text("import os; os._exit(99)")
    (folder / "beats").mkdir()
    places = {"PYTHONPATH": "other", "PYTHONHOME": "other", "PYTHONUSERBASE": "user"}
    return {name: named(folder / place) for name, place in (places | {"BEATS": "beats"}).items()}


def modules(installed: Installed) -> str:
    shipped = installed.output(*installed.python, "-I", "-c", _IMPORT_ALL).split()
    expect({"tutorial.md", "solve.png"} <= {*shipped}, "Help does not find the manual")
    return f"all import, and Help finds {len(shipped) - 1} pages and pictures"


def template(installed: Installed) -> str:
    answer = installed.answer("solve compression-spring --report Maß.pdf --proof-time 120")
    expect(answer["feasible"] and answer["proof"]["status"] == "optimal", str(answer["proof"]))
    report = (installed.folder / "Maß.pdf").read_bytes()
    expect(report.startswith(b"%PDF") and b"/FontFile" in report, "the PDF has no text")
    return f"proven by {answer['proof']['method']}, with a PDF of {len(report) // 1000} kB"


def workbook(installed: Installed) -> str:
    answer = installed.answer("solve welded-beam --xlsx beam.xlsx --proof-time 120")
    expect(answer["proof"]["status"] == "optimal", str(answer["proof"]))
    again = installed.answer("solve beam.xlsx")
    published = 1.724852
    for each in (answer, again):
        expect(abs(each["objective"] / published - 1) < 1e-4, f"{each['objective']} is no optimum")
    return f"proven by {answer['proof']['method']}, written, and solved again from the workbook"


def structure(installed: Installed) -> str:
    answer = installed.answer(
        "solve roof-truss.toml --dxf roof.dxf --report roof.html --proof-time 1"
    )
    expect(answer["feasible"], "no feasible truss")
    expect(b"ENTITIES" in (installed.folder / "roof.dxf").read_bytes(), "the DXF is empty")
    expect(b"svg" in (installed.folder / "roof.html").read_bytes(), "the report has no picture")
    return f"objective {answer['objective']:.6g}, with a DXF and a report"


def drilling(installed: Installed) -> str:
    holes = [f"{10 * x},{10 * y}" for x in range(10) for y in range(10)]
    random.Random(1).shuffle(holes)
    (installed.folder / "holes.csv").write_text("\n".join(["x,y", *holes]))
    length = installed.answer("drill holes.csv --units mm --closed")["length"]
    expect(abs(length - 1000) < 1e-6, f"a path of {length} mm, where 100 steps of 10 mm will do")
    return "the shortest path through a grid"


def study(installed: Installed) -> str:
    installed.answer(
        "study spring --algorithms de --runs 4 --evaluations 500 --workers 2 --csv s.csv"
    )
    expect(len((installed.folder / "s.csv").read_bytes().splitlines()) == 5, "runs are missing")
    return "four runs on two workers"


def simulation(installed: Installed) -> str:
    answer = installed.answer("solve fin.toml --allow-run --simulations 25 --workers 2")
    expect(answer["feasible"], "no feasible fin")
    return f"a fin of {answer['objective']:.4g} g, by the bundled Python"


def process_trees(installed: Installed) -> str:
    (installed.folder / "hangs.py").write_text(_HANGS)
    beats = installed.folder / "beats"
    endings = {
        "timeout": (installed.program, "10 s", ()),
        "stop": (installed.program, "1 h", ("--time", "15")),
        "killed": ((*installed.python, "-I", "-c", _KILL), "1 h", ()),
    }
    for name, (program, timeout, more) in endings.items():
        (installed.folder / f"{name}.toml").write_text(_HANGING_DESIGN % timeout)
        start = time.monotonic()
        words = ["solve", f"{name}.toml", "--allow-run", "--simulations", "1", *more]
        done = installed.call(*program, *words)
        files = list(beats.iterdir())
        expect(len(files) == 3, f"{name}: the simulation did not start\n{done.stderr}")
        for _ in range(5):  # a watchdog needs a moment
            sizes = [path.stat().st_size for path in files]
            time.sleep(2)
            if not (
                alive := [p.name for p, n in zip(files, sizes, strict=True) if p.stat().st_size > n]
            ):
                break
        expect(not alive, f"{name}: still running: {alive}")
        expect(time.monotonic() - start < 140, f"{name}: the simulation ran to its own end")
        for path in files:
            path.unlink()
    return "nothing is left after a timeout, a stop, or Trunnion being killed"


JOBS = (modules, template, workbook, structure, drilling, study, simulation, process_trees)


def do_jobs(installed: Installed, only: Sequence[str]) -> None:
    installed.output(*installed.python, "-I", "-c", _COPY_EXAMPLES)
    for job in JOBS:
        if not only or job.__name__ in only:
            say(f"ok  {job.__name__}: {job(installed)}")


@contextmanager
def screen() -> Iterator[str]:
    """A virtual screen, by its name."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


def use_window(display: str, pictures: Path, name: str) -> None:
    """Wait for the window, and take a picture after F5, and another after F1."""
    on_screen = ["env", f"DISPLAY={display}", "QT_QPA_PLATFORM=xcb"]

    def shown(title: str) -> bool:
        search = [*on_screen, "xdotool", "search", "--onlyvisible", "--name", title]
        return subprocess.run(search, capture_output=True).returncode == 0

    focus = ["search", "--onlyvisible", "--name", "Trunnion", "windowfocus", "--sync"]
    wait_for(lambda: shown("Trunnion"), "the window")
    time.sleep(45)  # for the first problem to open, under Wine on a busy machine
    for key, page in (("F5", "window"), ("F1", "help")):
        run(*on_screen, "xdotool", *focus)
        run(*on_screen, "xdotool", "key", key)
        time.sleep(15)
        grab = "from PySide6.QtGui import *; QGuiApplication().primaryScreen().grabWindow(0)"
        picture = str(pictures / f"{name}-{page}.png")
        run(*on_screen, sys.executable, "-c", f"{grab}.save({picture!r})")
    expect(shown("Trunnion Help"), "F1 did not open Help")
    say(f"ok  window: it opens, and so does Help. Look at {pictures / name}-*.png")
