"""The CalculiX example, optimised from the window, killed halfway and resumed.

    xvfb-run python tests/benchmarks/simulation_window.py [--workers N] [--pictures FOLDER]

It needs a screen, ccx and a POSIX shell. A search that is left alone comes first, to find where
halfway is. Runs are counted by a wrapper round ccx, by the checksum of each deck, and not by the
journal. The exit status is 1 if a finished run was repeated, or the answer is not feasible.
"""

import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
WRAPPER = """#!/bin/sh
deck=$(cksum < bracket.inp | tr ' ' -)
echo "began $deck" >> {tally}
{ccx} "$@" && echo "ended $deck" >> {tally}
"""


def work_the_window(file, workers, pictures):
    """Press Run, allow it, and print the outcome."""
    sys.path.insert(0, str(ROOT))
    from PySide6.QtCore import QSettings, QTimer
    from PySide6.QtWidgets import QApplication

    from ui.window.app import run_window
    from ui.window.main_window import MainWindow

    app, outcome = QApplication([]), {"asked": 0}
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(file.parent))

    def picture(widget, name):
        if pictures:
            widget.grab().save(str(pictures / f"{name}.png"))

    def steps():
        [window] = (each for each in app.topLevelWidgets() if isinstance(each, MainWindow))
        solve = window.solve
        while not solve.run_button.isEnabled():
            yield
        solve.settings.programs.editors["workers"].setText(str(workers))
        QTimer.singleShot(0, solve.run_button.click)
        while not (solve.task.running or window.banner.isVisible()):
            if dialog := app.activeModalWidget():
                outcome["asked"] += 1
                picture(dialog, "consent")
                dialog.allow.click()
            yield
        while solve.task.running:
            if "running" in (row[1].text for row in solve.programs.page.table.rows):
                picture(window, "searching")
            yield
        picture(window, "answer")
        if result := window.session.result:
            outcome.update(result.simulations._asdict(), kg=result.objective, ok=result.feasible)
        print(json.dumps(outcome | {"error": window.banner.message.text()}))
        window.close()

    script, timer = steps(), QTimer(interval=200)
    timer.timeout.connect(lambda: next(script, None))
    timer.start()
    run_window(str(file))


class Bench:
    def __init__(self, folder, options):
        self.options, self.tally = options, folder / "tally"
        self.file, wrapper = folder / "design" / "bracket.toml", folder / "bin" / "ccx"
        for each in (self.file, wrapper):
            each.parent.mkdir(parents=True)
        for name in ("bracket.toml", "bracket.inp", "bracket-mesh.inp"):
            shutil.copy(ROOT / "designs" / "examples" / name, self.file.parent)
        paths = {"tally": str(self.tally), "ccx": shutil.which("ccx")}
        wrapper.write_text(WRAPPER.format(**{k: shlex.quote(v) for k, v in paths.items()}))
        wrapper.chmod(0o755)
        self.tally.touch()
        path = f"{wrapper.parent}{os.pathsep}{os.environ['PATH']}"
        self.environment = os.environ | {"PATH": path, "TRUNNION_CONFIG": str(folder / "settings")}

    def start(self):
        command = [sys.executable, __file__, *self.options, "--window", str(self.file)]
        return subprocess.Popen(command, env=self.environment, stdout=subprocess.PIPE, text=True)

    def search(self):
        return json.loads(self.start().communicate()[0])

    def decks(self, event):
        lines = map(str.split, self.tally.read_text().splitlines())
        return [line[1] for line in lines if line[0] == event]


def main(folder, options):
    alone = Bench(folder / "alone", options)
    print("Left alone:", alone.search(), f"ccx ended {len(alone.decks('ended'))} runs", flush=True)
    bench = Bench(folder / "killed", options)
    window, half = bench.start(), len(alone.decks("ended")) // 2
    while (
        window.poll() is None and not len(bench.decks("began")) > len(bench.decks("ended")) >= half
    ):
        time.sleep(0.01)
    time.sleep(0.1)
    window.kill()
    finished, begun = bench.decks("ended"), len(bench.decks("began"))
    print(f"Killed (status {window.wait()}): {len(finished)} runs finished, of {begun} begun")
    outcome = bench.search()
    later = bench.decks("began")[begun:]
    repeated = len(set(finished) & set(later))
    print("Resumed:", outcome, f"ccx began {len(later)} runs; finished runs repeated: {repeated}")
    return int(bool(repeated) or not finished or not outcome.get("ok"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--pictures", type=Path)
    parser.add_argument("--window", type=Path, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.window:
        work_the_window(given.window, given.workers, given.pictures)
    elif not shutil.which("ccx"):
        sys.exit("CalculiX (ccx) is not installed.")
    else:
        with tempfile.TemporaryDirectory() as scratch:
            sys.exit(main(Path(scratch), sys.argv[1:]))
