"""How soon Run can be pressed, and the longest frame of each action in the window.

    python tests/benchmarks/window.py [--problem NAME] [VISIT ...]

The visits are `runs`, `tour`, `problems`, `templates` and `structure`; `start` only starts.
It needs a screen, real or virtual. Each visit gets a fresh process, on empty preferences, with
Python's bytecode compiled as it is after installing.
Beside the clock's time stands the processor's, which other programs disturb less: that of the
process until it is ready, and that of the window's thread for a frame.
The exit status is 1 if a target is missed.
"""

import json
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
READY_MS, FRAME_MS, STOP_MS = 2000, 100, 200
VISITS = ("runs", "tour", "problems", "templates", "structure")


class Stopwatch:
    """Each turn of the event loop is a frame, and counts for the action under way."""

    def __init__(self):
        self.action, self.frames = "starting", {}
        self._last = time.perf_counter(), time.thread_time()

    def lap(self):
        now = time.perf_counter(), time.thread_time()
        clock, processor = (1000 * (a - b) for a, b in zip(now, self._last, strict=True))
        longest = self.frames.get(self.action, (0, 0))
        self.frames[self.action] = max(longest[0], clock), max(longest[1], processor)
        self._last = now


def measure(visit, problem, launched, preferences):
    sys.path.insert(0, str(ROOT))
    from PySide6.QtCore import QSettings, QTimer
    from PySide6.QtWidgets import QApplication, QMainWindow

    from ui.cli import launch

    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, preferences)
    app = QApplication([])
    figures = {"failures": []}

    def steps():
        watch = Stopwatch()
        [window] = [each for each in app.topLevelWidgets() if isinstance(each, QMainWindow)]
        window.session.failed.connect(lambda error: figures["failures"].append(repr(error)))
        window.session.may_leave = window.filing.may_leave = lambda: True
        while not (window.solve.run_button.isEnabled() and window.windowHandle().isExposed()):
            yield
            watch.lap()
        figures["ready"] = 1000 * (time.time() - float(launched)), 1000 * time.process_time()
        try:
            import window_visits

            for action in window_visits.VISITS[visit](window, figures) if visit in VISITS else ():
                watch.action = action or watch.action
                if not action:
                    yield
                    watch.lap()
        finally:
            figures["frames"] = watch.frames
            QTimer.singleShot(0, app.quit)

    walk = steps()
    pulse = QTimer(interval=5)
    pulse.timeout.connect(lambda: next(walk, None))
    pulse.start()
    launch.main(["gui", problem])
    print(json.dumps(figures))


def show(name, target, clock, processor=None):
    effort = f"{processor:6.0f} ms" if processor is not None else " " * 9
    print(f"  {name:<36}{clock:6.0f} ms {effort}  {target:6d} ms{'  MISSED' * (clock > target)}")
    return clock > target


def main():
    import argparse
    import compileall
    import subprocess
    import tempfile

    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("visits", nargs="*", metavar="VISIT", default=VISITS)
    parser.add_argument("--problem", default="welded-beam")
    given = parser.parse_args()
    if unknown := set(given.visits) - {"start", *VISITS}:
        parser.error(f"there is no visit {unknown.pop()}")
    for package in ("core", "ui"):
        compileall.compile_dir(ROOT / package, quiet=1)
    missed = False
    for visit in given.visits:
        with tempfile.TemporaryDirectory() as preferences:
            words = ["--one", visit, given.problem, str(time.time()), preferences]
            output = subprocess.check_output([sys.executable, sys.argv[0], *words], timeout=900)
        figures = json.loads(output)
        print(f"{visit:<38}{'clock':>9} {'processor':>9}  {'target':>9}", *figures["failures"])
        missed |= bool(figures["failures"]) | show(
            "Run can be pressed", READY_MS, *figures["ready"]
        )
        for action, longest in figures["frames"].items():
            missed |= show(action, FRAME_MS, *longest)
        if "stop" in figures:
            missed |= show("Stop, until it has stopped", STOP_MS, figures["stop"])
    return int(missed)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        measure(*sys.argv[2:])
    else:
        sys.exit(main())
