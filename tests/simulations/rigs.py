"""Small real programs in a design's folder, and ways to run them."""

import json
import sys
import time
from contextlib import suppress

import numpy as np
import psutil

from core.blocks.simulations.session import Session
from core.compile.model import compile_model
from core.designfile.reading import read_design_file
from core.tape.blocks import Context

START = """import json, os, sys, time
given = json.load(open("inputs.json"))
x = given["x"]
def give(**outputs):
    json.dump(outputs, open("outputs.json", "w"))
"""
SQUARE = "give(y=x * x)"


class Rig:
    """A design whose simulation `fea` runs model.py."""

    def __init__(self, folder, body=SQUARE, **options):
        self.folder, self.file = folder, folder / "design.toml"
        self.journal = folder / "design.runs.jsonl"
        folder.mkdir(exist_ok=True)
        self.program(body)
        self.define(**options)

    def program(self, body):
        (self.folder / "model.py").write_text(START + body, encoding="utf-8")

    def define(self, outputs="y = {}", inputs='x = "x"', rest="", minimize="x", **keys):
        keys = {"command": [sys.executable, "-S", "model.py"], **keys}
        lines = "\n".join(f"{key} = {json.dumps(value)}" for key, value in keys.items())
        self.file.write_text(
            f'[variables]\nx = {{ min = 0, max = 100 }}\n[minimize]\nf = "{minimize}"\n'
            f"[simulations.fea]\n{lines}\n[simulations.fea.inputs]\n{inputs}\n"
            f"[simulations.fea.outputs]\n{outputs}\n{rest}",
            encoding="utf-8",
        )
        self.problem = read_design_file(self.file)
        self.simulator = compile_model(self.problem).simulations["fea"].simulator

    def session(self, **options):
        return Session(self.problem, **{"allow_run": True, **options})

    def evaluate(self, *designs, stop=lambda: False):
        given = np.array(designs, dtype=float).reshape(len(designs), -1)
        return self.simulator.evaluate(given, Context(stop=stop))

    def run(self, *designs, **options):
        """The finished session, with its results in `self.results`."""
        with self.session(**options) as session:
            self.results = self.evaluate(*designs)
        return session


def until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.02)


def is_alive(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False
