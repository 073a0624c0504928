"""Trunnion for scripts. Once it is installed, `import trunnion` gives the same names.

    import core

    problem = core.load("welded-beam")
    result = core.solve(problem, algorithm="de", seed=3)
    design = core.check(problem, result.variables)

The names here are the public interface. The modules below are internal and may change.
"""

from core.base.errors import InputError
from core.base.version import __version__ as __version__
from core.problem.design import Design
from core.problem.problem import Problem
from core.scripting.alternatives import alternatives
from core.scripting.cad import write_cad, write_dxf, write_schedule
from core.scripting.drilling import drill
from core.scripting.exploring import sweep, tolerance, tradeoff
from core.scripting.findings import calculation_report, explain, prove, round_design
from core.scripting.importing import import_workbook
from core.scripting.library import library_table
from core.scripting.solving import check, load, loads, saved_design, solve
from core.scripting.studying import study
from core.scripting.workbook import write_xlsx
from core.scripting.write_back import write_back
from core.scripting.writing import write_csv
from core.search.result import Result

__all__ = [
    "Design",
    "InputError",
    "Problem",
    "Result",
    "alternatives",
    "calculation_report",
    "check",
    "drill",
    "explain",
    "import_workbook",
    "library_table",
    "load",
    "loads",
    "prove",
    "round_design",
    "saved_design",
    "solve",
    "study",
    "sweep",
    "tolerance",
    "tradeoff",
    "write_back",
    "write_cad",
    "write_csv",
    "write_dxf",
    "write_schedule",
    "write_xlsx",
]
