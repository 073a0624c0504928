import shutil

import numpy as np
import pytest

from core.base.errors import InputError
from core.blocks.simulations.consent import Request, grant, is_granted, revoke
from core.blocks.simulations.trial import try_run
from tests.simulations.rigs import Rig


@pytest.fixture
def rig(tmp_path, monkeypatch):
    monkeypatch.setenv("TRUNNION_CONFIG", str(tmp_path / "config"))
    return Rig(tmp_path / "design")


def asked(rig):
    return Request(rig.problem.simulations)


def test_nothing_runs_or_is_written_without_consent(rig):
    assert np.isnan(rig.evaluate(2)).all()
    with pytest.raises(InputError, match=r"(?s)-S model\.py.*--allow-run"):
        rig.run(2, allow_run=False)
    with pytest.raises(InputError, match="consent"):
        try_run(rig.simulator, np.array([2.0]))
    assert {path.name for path in rig.folder.iterdir()} == {"design.toml", "model.py"}


def test_consent_is_kept_elsewhere_and_can_be_taken_back(rig):
    grant(asked(rig))
    assert {path.name for path in rig.folder.iterdir()} == {"design.toml", "model.py"}
    assert rig.run(2, allow_run=False).counts.runs == 1
    revoke(asked(rig))
    assert not is_granted(asked(rig))


def test_allowing_one_session_grants_nothing(rig):
    rig.run(2)
    assert not is_granted(asked(rig))


def test_it_lapses_with_the_command_or_a_file_but_not_with_a_limit(rig):
    grant(asked(rig))
    rig.define(rest='[constraints]\nlow = "fea.y <= 4"', timeout=5)
    assert is_granted(asked(rig))
    rig.define(command=[*rig.problem.simulations[0].command, "--more"])
    assert not is_granted(asked(rig))
    rig.define()
    rig.program("give(y=1)")  # named by the command alone
    assert not is_granted(asked(rig))


def test_a_copy_in_another_folder_asks_again(rig, tmp_path):
    grant(asked(rig))
    shutil.copytree(rig.folder, tmp_path / "copy")
    assert not is_granted(asked(Rig(tmp_path / "copy")))


def test_the_text_hides_nothing(rig):
    rig.define(command=["python", "model.py", "a\rb\x1b[2K"], files=["mesh.inp"])
    request = asked(rig)
    assert r"a\rb\x1b[2K" in request.text
    assert f"{rig.folder / 'mesh.inp'} (missing)" in request.text
    assert set(request.files) == {rig.folder / "mesh.inp", rig.folder / "model.py"}


def test_a_session_runs_no_other_designs_program(rig, tmp_path):
    other = Rig(tmp_path / "other")
    with rig.session() as session:
        assert np.isnan(other.evaluate(2)).all()
    assert session.counts.runs == 0
