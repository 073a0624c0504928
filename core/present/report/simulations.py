"""A simulation in the report: its command and files, and what went in and came out."""

from collections.abc import Sequence

import numpy as np

from core.base.wording import figure, quoted
from core.blocks.simulations.sources import find_sources
from core.compile.model import compile_model
from core.compile.simulations import PlacedSimulation
from core.present.report.blocks import Block, Cell, Text, section, table
from core.problem.design import Design
from core.problem.problem import Problem, Simulation
from core.problem.wording import NEVER_PROVEN
from core.tape.program import Program

_DIGITS = 16  # of a file's SHA-256


def sections(problem: Problem, design: Design) -> list[Block]:
    """From the known runs alone."""
    blocks: list[Block] = []
    for entry in problem.simulations:
        body = _simulation(problem, design, compile_model(problem).simulations[entry.name])
        blocks += section(f"The simulation {entry.name}", body)
    return blocks


def _simulation(problem: Problem, design: Design, placed: PlacedSimulation) -> list[Block]:
    from core.blocks.simulations.journal import known_runs

    entry, tape = placed.simulator.entry, compile_model(problem).tape
    point = np.array([[v.number(design.variables[v.name]) for v in problem.variables]], dtype=float)
    by_name, given = {each.name: each for each in entry.inputs}, placed.given(point)[0].tolist()
    inputs: list[Sequence[Cell]] = [
        (slot.key, own.label, Text(own.text, "code"), figure(number, digits=12), own.unit)
        for slot, number in zip(placed.simulator.slots, given, strict=True)
        for own in (by_name[slot.name],)
    ]
    outputs: list[Sequence[Cell]] = []
    for symbol, output in zip(entry.results, entry.outputs, strict=True):
        elements = tape.elements(symbol, placed.results[symbol])
        numbers = Program(tape, list(elements.values()))(point)[:, 0].tolist()
        outputs += [
            (name, output.label, output.file, _number(number), output.unit)
            for name, number in zip(elements, numbers, strict=True)
        ]
    results = known_runs(placed.simulator)[1]
    failed = int((~np.isfinite(results).all(axis=1)).sum())
    fault = placed.fault(point[0])
    standing = f"There are no outputs: {fault}." if fault else "This design was run, as follows."
    counts = f"Runs on record: {len(results):,}, of which {failed:,} failed. {NEVER_PROVEN}"
    return [
        Text(f"{entry.label}. " * bool(entry.label) + standing, "alarm" if fault else "plain"),
        Text(" ".join(map(quoted, entry.command)), "code"),
        *table(("File", "Use", f"SHA-256, first {_DIGITS} digits"), _files(entry)),
        *table(("Input", "Meaning", "Formula", "Value", "Unit"), inputs, {3}),
        *table(("Output", "Meaning", "Read from", "Value", "Unit"), outputs, {3}),
        Text(counts, "note"),
    ]


def _number(number: float) -> str:
    return figure(number, digits=12) if np.isfinite(number) else "none"


def _files(entry: Simulation) -> list[Sequence[Cell]]:
    sources = find_sources(entry)
    uses = dict.fromkeys(sources.outside, "Installed") | dict.fromkeys(entry.templates, "Template")
    return [
        (name, uses.get(name, "Copied"), Text(own[:_DIGITS] or "cannot be read", "code"))
        for name, own in sources.hashes().items()
    ]
