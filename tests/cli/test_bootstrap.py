import os
import sys

import pytest
from packaging.requirements import Requirement

from ui.cli import bootstrap
from ui.cli.setup_steps import progress, reasons


@pytest.fixture
def commands(monkeypatch, tmp_path):
    """The commands that the set-up would run; each is taken to succeed."""
    ran = []
    monkeypatch.setenv("TRUNNION_VENV", str(tmp_path))
    monkeypatch.setattr(bootstrap, "_succeeds", lambda command: ran.append(command) or True)
    return ran


def installs(commands):
    return [command for command in commands if "pip" in command]


def test_packages_are_installed_once_for_each_extra(commands):
    for extra in ("", "", "test", "test"):
        bootstrap.set_up(extra)
    wanted = [str(bootstrap.CHECKOUT), f"{bootstrap.CHECKOUT}[test]"]
    assert [command[-1] for command in installs(commands)] == wanted


def test_a_failed_install_is_tried_again(commands, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(bootstrap, "_succeeds", lambda command: "pip" not in command)
        with pytest.raises(SystemExit, match="2"):
            bootstrap.set_up()
    bootstrap.set_up()
    assert len(installs(commands)) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="apt is driven only on Linux")
def test_a_missing_library_is_installed_through_sudo(commands, monkeypatch):
    monkeypatch.setattr("shutil.which", lambda name: name)
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    monkeypatch.setattr("ui.cli.system_libraries._loads", lambda name: name != "libEGL.so.1")
    bootstrap.set_up()
    (install,) = (command for command in commands if "libegl1" in command)
    assert install[0] == "sudo"
    assert "libgl1" not in install


def test_a_python_without_the_packages_is_told_how_to_get_them(process):
    run = process("list", first="import sys; sys.modules['sympy'] = None")
    assert run.returncode == 2
    assert "lacks sympy. Run: python main.py --setup" in run.stderr


def test_wheels_are_preferred_to_building(commands):
    bootstrap.set_up()
    assert "--prefer-binary" in installs(commands)[0]


@pytest.mark.parametrize(
    ("system", "machine", "scip", "newest_numba"),
    [
        ("win32", "ARM64", False, True),
        ("win32", "AMD64", True, True),
        ("darwin", "x86_64", True, False),
        ("darwin", "arm64", True, True),
    ],
)
def test_each_platform_is_asked_only_for_what_it_has(system, machine, scip, newest_numba):
    lines = (bootstrap.CHECKOUT / "requirements.txt").read_text().splitlines()
    listed = [Requirement(line) for line in lines if not line.startswith("#")]
    where = {"sys_platform": system, "platform_machine": machine}
    needed = [each for each in listed if not each.marker or each.marker.evaluate(where)]
    assert any(each.name == "PySCIPOpt" for each in needed) == scip
    assert all("0.63" in each.specifier for each in needed if each.name == "numba") == newest_numba


@pytest.mark.parametrize("library", ["numpy", "sympy"])
def test_ctrl_c_while_a_library_loads_is_no_broken_installation(process, library):
    first = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Loader:
    def find_spec(self, name, *_):
        if name.startswith("{library}."):
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError("bad install") from None
sys.meta_path.insert(0, Loader())
"""
    run = process("solve spring", first=first)
    assert (run.returncode, run.stderr) == (130, "Interrupted.\n")


def test_a_step_is_quiet_and_a_failure_shows_its_reason_and_the_log(monkeypatch, tmp_path, capfd):
    monkeypatch.setenv("TRUNNION_VENV", str(tmp_path / "new"))
    chatter = "for i in range(50): print('Collecting package', i)"
    bootstrap._step("Installing", [sys.executable, "-c", chatter])
    assert tuple(capfd.readouterr()) == ("", "Installing...\n")

    with pytest.raises(SystemExit, match="2"):
        bootstrap._step("Again", [sys.executable, "-c", f"{chatter}\nexit('ERROR: disk full')"])
    log = tmp_path / "new" / "setup.log"
    assert capfd.readouterr().err.splitlines()[1:3] == [
        "  ERROR: disk full",
        f"The full log is {log}",
    ]
    assert log.read_text().count("Collecting package 49") == 2


def test_pips_steps_become_a_few_words():
    assert progress("Collecting numpy>=2.0 (from trunnion==0.1.0)") == "fetching numpy"
    assert progress("Installing collected packages: a, b, c") == "unpacking 3 packages"
    assert progress("  Using cached numpy-2.4.6.whl (16 MB)") == ""


def test_a_lost_network_is_named_once():
    tries = [f"Retrying (Retry(total={n})) after connection broken by 'DNS'" for n in range(5)]
    assert reasons([*tries, "Looking", "ERROR: No matching distribution"]) == [
        "Retrying after connection broken by 'DNS'",
        "ERROR: No matching distribution",
    ]
    assert reasons(["", "Killed"]) == ["Killed"]
