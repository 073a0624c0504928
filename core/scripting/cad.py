"""A design's files for CAD, and a structure's schedule."""

import os

from core.base.errors import InputError
from core.base.files import FilePath
from core.problem.design import Design
from core.scripting.arguments import Source, Values, inputs_of, refuse_overwriting
from core.scripting.solving import problem_of, result_of
from core.search.result import Result


def write_dxf(
    problem: Result | Source, file: FilePath, *, design: Design | Values | None = None
) -> tuple[str, ...]:
    """Write the drawing or the structure at full size, as `--dxf` does, and give notes on it.

    Args:
        problem: A `Result`, or what `load` takes, which is solved if no design is given.
        file: Where to write. An existing file stays whole if the writing fails.
        design: Another design to draw. An infeasible one is marked as such.

    Raises:
        InputError: The problem has no drawing or structure, or the file cannot be written.

    Example:
        >>> core.write_dxf("welded-beam", "beam.dxf")
        ()
    """
    from core.present.cad import files

    files.require_drawing(problem_of(problem))
    result = result_to_write(problem, design, dxf=file)
    return files.write_drawing(file, result.problem, result.design, files.remarks_on(result))


def write_cad(
    problem: Result | Source,
    file: FilePath,
    *,
    program: str,
    design: Design | Values | None = None,
) -> tuple[str, ...]:
    """Write a parameter file, as `--cad` does, and give notes on the names that it changes.

    Args:
        problem, file, design: As for `write_dxf`.
        program: "solidworks", "fusion", "inventor", "creo", "freecad" or "openscad".

    Raises:
        InputError: The design is infeasible, the program unknown, or the file cannot be written.

    Example:
        >>> core.write_cad("welded-beam", "beam.scad", program="openscad")
        ()
    """
    from core.present.cad import files

    chosen = files.program_named(program)
    files.require_parameters(problem_of(problem))
    result = result_to_write(problem, design, cad=file)
    remarks = files.remarks_on(result)
    return files.write_parameters(file, result.problem, result.design, chosen, remarks)


def write_schedule(
    problem: Result | Source,
    file: FilePath,
    *,
    design: Design | Values | None = None,
    decimal_comma: bool = False,
) -> tuple[str, ...]:
    """Write a structure's members as CSV, as `--schedule` does, and give notes on the file.

    Args:
        problem, file, design: As for `write_dxf`.
        decimal_comma: Write decimal commas, and semicolons between the cells.

    Raises:
        InputError: The problem has no structure, or the file cannot be written.

    Example:
        >>> tie = core.loads('''
        ... variables.a = { min = 1, max = 900, unit = "mm^2" }
        ... constraints.strength = "members.stress <= 200[MPa]"
        ... [structure]
        ... type = "truss"
        ... nodes = { A = [0, 0], B = ["2[m]", 0] }
        ... supports = { A = "pinned", B = ["y"] }
        ... members.AB = { nodes = ["A", "B"], area = "a", E = "210[GPa]" }
        ... loads.pull.nodes.B = { x = "50[kN]" }
        ... ''')
        >>> core.write_schedule(tie, "members.csv", design={"a": 300})
        ()
    """
    from core.present.cad import files
    from core.present.structures import schedule

    files.require_structure(problem_of(problem))
    result = result_to_write(problem, design, schedule=file)
    return schedule.write_schedule(file, result.problem, result.design, decimal_comma=decimal_comma)


def result_to_write(
    subject: Result | Source, design: Design | Values | None, **file: FilePath
) -> Result:
    for path in file.values():
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"Give a path to write to, not a {type(path).__name__}.")
    refuse_overwriting(*inputs_of(problem_of(subject)), **file)
    return result_of(subject, design, None, None)
