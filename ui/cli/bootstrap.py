"""Setting a checkout up on a fresh machine. Standard library only: nothing is installed yet."""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Sequence
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

from ui.cli import launch, status
from ui.cli.setup_steps import run_logged
from ui.cli.system_libraries import FOR_QT, FOR_X11, missing

CHECKOUT = Path(__file__).resolve().parents[2]
_NEEDED_BY_EVERY_COMMAND = ("numpy", "scipy", "sympy", "lark", "tomlkit", "tqdm")


def start(words: Sequence[str]) -> int:
    """Run the program; in the checkout's own environment if the first word is --setup."""
    if list(words[:1]) == ["--setup"]:
        try:
            return hand_over([str(set_up()), str(CHECKOUT / "main.py"), *words[1:]])
        except KeyboardInterrupt:
            return launch.interrupted()
    _require_python()
    if absent := [name for name in _NEEDED_BY_EVERY_COMMAND if not find_spec(name)]:
        _say(f"Error: this Python lacks {', '.join(absent)}. Run: python main.py --setup")
        return status.BAD_INPUT
    return launch.main(words)


def set_up(extra: str = "") -> Path:
    """Install whatever is missing, with an extra of pyproject.toml, and give the Python to use.

    The environment is .venv in the checkout, or the folder that TRUNNION_VENV names.
    """
    _require_python()
    _install_system_packages()
    folder = _environment()
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists() or not python.with_stem("pip").exists():
        _step(
            f"Making a Python environment in {folder}", [sys.executable, "-m", "venv", str(folder)]
        )

    lists = [(CHECKOUT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")]
    wanted = sha256(b"".join([*lists, os.fsencode(CHECKOUT)])).hexdigest()
    stamp = folder / f"trunnion-{extra or 'base'}.stamp"
    if not stamp.exists() or stamp.read_text(encoding="ascii") != wanted:
        project = f"{CHECKOUT}[{extra}]" if extra else str(CHECKOUT)
        # An older wheel is better than a newer release that has to be compiled.
        options = ["--disable-pip-version-check", "--prefer-binary"]
        install = [str(python), "-m", "pip", "install", *options, "-e", project]
        _step("Installing the Python packages, which can take a few minutes", install)
        stamp.write_text(wanted, encoding="ascii")
        _say("Ready.")
    return python


def hand_over(command: Sequence[str]) -> int:
    """Run a program to its end, and leave Ctrl+C to it."""
    if os.name == "posix":
        os.execv(command[0], list(command))
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def _environment() -> Path:
    return Path(os.environ.get("TRUNNION_VENV") or CHECKOUT / ".venv").absolute()


def _require_python() -> None:
    if sys.hexversion < 0x030B0000:
        _say(f"Error: Trunnion needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
        raise SystemExit(status.BAD_INPUT)


def _install_system_packages() -> None:
    """Only apt is driven. Elsewhere, the window names the libraries that it lacks."""
    if not sys.platform.startswith("linux") or not shutil.which("apt-get"):
        return
    packages = list(missing(FOR_QT | FOR_X11).values())
    # With no font Qt draws no text, even off screen.
    if not any(Path("/usr/share/fonts").rglob("*.[ot]tf")):
        packages.append("fonts-dejavu-core")
    if not find_spec("ensurepip"):
        packages.append(f"python3.{sys.version_info.minor}-venv")
    if not packages:
        return
    install = ["apt-get", "install", "--yes", "--no-install-recommends", *packages]
    root = ["env", "DEBIAN_FRONTEND=noninteractive"]
    if os.geteuid() != 0:
        root.insert(0, "sudo")
    _say(f"Installing system packages: {' '.join(packages)}")
    _succeeds([*root, "apt-get", "update"])  # one dead source need not stop the install
    if not _succeeds([*root, *install]):
        _say(
            f"Warning: that failed. For the window, have an administrator run: {' '.join(install)}"
        )


def _step(words: str, command: Sequence[str]) -> None:
    _say(f"{words}...")
    if not _succeeds(command):
        _say("Error: the set-up failed, for the reason above. Mend that and run this again.")
        raise SystemExit(status.BAD_INPUT)


def _succeeds(command: Sequence[str]) -> bool:
    log = _environment() / "setup.log"
    reasons = run_logged(command, log)
    for line in reasons or ():
        _say(f"  {line}")
    if reasons is not None and log.exists():
        _say(f"The full log is {log}")
    return reasons is None


def _say(text: str) -> None:
    sys.stderr.write(f"{text}\n")
    sys.stderr.flush()
