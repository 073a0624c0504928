"""What scripts may rely on. Names, arguments and attributes may be added, and never withdrawn."""

import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import core


def input_error(
    cause, *, file="", entry="", line=None, text="", position=None, length=1, unknown=""
):
    pass


# As at 1efb0fe.
SIGNATURES = {
    "load": lambda problem, *, set=None, objective=None, dimension=None, centred=False: None,
    "solve": lambda problem, algorithm="auto", *, population=None, options=None, **settings: None,
    "check": lambda problem, design=None, /, **values: None,
    "calculation_report": lambda result, *, explain=True, prove=True: None,
    "InputError": input_error,
}
ATTRIBUTES = {
    "": "as_json design designs evaluations feasible found_by history objective problem proven "
    "seconds settings stopped_by variables verdict warnings",
    "design": "as_json broken constraints faults feasible formulas objective objectives variables",
    "design.broken": "active familiar holds label left margin name relation right title unit",
    "history": "evaluations feasible objective seconds violation",
    "settings": "algorithm constraints evaluations exponent options penalty polish raw_violations "
    "seed target time",
    "problem": "cautions coded constraints description drawing file formulas name objective "
    "objectives parameters reference source tables units variables warnings",
    "problem.variables": "choice count current fault fixed high kind label low name nearest number "
    "rows share step table title tolerance unit value values",
    "problem.parameters": "label name title tolerance unit value",
    "problem.formulas": "label name text title unit",
    "problem.objective": "label maximize name text title unit",
    "problem.constraints": "enabled label name text title unit",
    "problem.reference": "objective point source",
}


def test_the_public_names():
    released = "Design InputError Problem Result calculation_report check load solve"
    added = "alternatives drill explain loads prove round_design study sweep tolerance tradeoff"
    added += (
        " import_workbook saved_design write_back write_cad write_dxf write_schedule write_xlsx"
    )
    assert set(core.__all__) == {*released.split(), *added.split(), "write_csv", "library_table"}
    assert isinstance(core.__version__, str)


@pytest.mark.parametrize("name", SIGNATURES)
def test_released_arguments_keep_their_place_and_default(name):
    now = inspect.signature(getattr(core, name)).parameters
    then = inspect.signature(SIGNATURES[name]).parameters
    for place, old in enumerate(then.values()):
        assert (now[old.name].kind, now[old.name].default) == (old.kind, old.default)
        assert old.kind > old.POSITIONAL_OR_KEYWORD or list(now)[place] == old.name
    assert all(now[new].default is not inspect.Parameter.empty for new in now.keys() - then.keys())


@pytest.mark.parametrize("path", ATTRIBUTES)
def test_released_attributes(path):
    found = core.solve("welded-beam", "de", evaluations=1)  # infeasible, so a limit is broken
    for name in filter(None, path.split(".")):
        found = getattr(found, name)
    found = found[0] if isinstance(found, tuple) else found
    assert set(ATTRIBUTES[path].split()) <= set(dir(found))


def test_released_settings_keys_and_errors():
    given = {"seed": "3", "evaluations": 200, "penalty": 10, "raw-violations": True, "time": None}
    result = core.solve("spring", "de", population=10, **given)
    settings = result.settings
    assert (settings.seed, settings.constraints, settings.raw_violations) == (3, "static", True)
    keys = "feasible objective variables formulas constraints faults algorithm seed evaluations"
    assert {*keys.split(), "seconds", "stopped_by", "warnings"} <= result.as_json().keys()
    with pytest.raises(core.InputError, match="Did you mean 'seed'") as caught:
        core.solve("spring", sead=3)
    assert isinstance(caught.value, ValueError)
    parts = "cause entry file length line position text unknown within"
    assert set(parts.split()) <= set(dir(caught.value))


def test_importing_loads_nothing_heavy():
    heavy = "{'sympy', 'scipy', 'pint', 'numba', 'PySide6', 'openpyxl', 'ezdxf'}"
    code = f"import sys, core; print(sorted({heavy} & set(sys.modules)))"
    checkout = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=checkout).strip() == b"[]"
