"""`--dxf`, `--cad` and `--schedule`, which `solve` and `check` share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from functools import partial

from core.base.errors import InputError
from core.present.cad import files
from core.present.cad.programs import PROGRAMS, Program
from core.problem.design import Design
from core.problem.problem import Problem
from core.scripting.arguments import blaming, inputs_of, refuse_overwriting
from ui.cli import running

_OTHER_FILES = ("csv", "history", "report")


def add_cad(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--dxf", metavar="FILE", help="Write the drawing or the structure at full size."
    )
    parser.add_argument(
        "--cad",
        metavar="PROGRAM=FILE",
        action="append",
        default=[],
        help=f"Write a parameter file for one of {', '.join(PROGRAMS)}. May be repeated.",
    )
    parser.add_argument("--schedule", metavar="FILE", help="Write a structure's members as CSV.")


def check_cad(arguments: Namespace, problem: Problem) -> None:
    """Refuse what cannot be written, before any search."""
    table = getattr(arguments, "designs", None)
    asked = [
        name for name in ("cad", "dxf", "schedule") if getattr(arguments, name) not in (None, [])
    ]
    if table is not None and asked:
        cause = "It is of one design. Give that design's values, and not --designs."
        raise InputError(cause, entry=f"--{asked[0]}")
    if arguments.schedule is not None:
        files.require_structure(problem)
    if arguments.dxf is not None:
        files.require_drawing(problem)
    if arguments.cad:
        files.require_parameters(problem)
    outputs = {name: getattr(arguments, name, None) for name in (*_OTHER_FILES, "dxf", "schedule")}
    for given, (_, path) in zip(arguments.cad, _asked(arguments), strict=True):
        outputs[f"cad {given}"] = path
    refuse_overwriting(*inputs_of(problem), **outputs)


def export_cad(
    arguments: Namespace, problem: Problem, design: Design, remarks: Sequence[str] = ()
) -> tuple[list[str], list[InputError]]:
    """The notes and the failures. A file withheld from an infeasible design is only a note."""

    def parameters(program: Program, path: str) -> Sequence[str]:
        if cause := files.why_withheld(design):
            return [cause]
        return files.write_parameters(path, problem, design, program, remarks)

    def schedule(path: str) -> Sequence[str]:
        from core.present.structures.schedule import write_schedule

        return write_schedule(path, problem, design, decimal_comma=arguments.decimal_comma)

    drawing = partial(files.write_drawing, problem=problem, design=design, remarks=remarks)
    writers = [(path, partial(parameters, program)) for program, path in _asked(arguments)]
    return running.export([(arguments.dxf, drawing), (arguments.schedule, schedule), *writers])


def _asked(arguments: Namespace) -> list[tuple[Program, str]]:
    asked = []
    with blaming("cad"):
        for given in arguments.cad:
            name, _, path = given.partition("=")
            if not path:
                raise InputError(f"Write PROGRAM=FILE, as in openscad=part.scad, not '{given}'.")
            asked.append((files.program_named(name), path))
    return asked
