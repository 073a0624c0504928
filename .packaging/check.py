"""Try an installer under Wine, or a Linux bundle, as a user would. Run it with .venv's Python."""

import os
import subprocess
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from jobs import JOBS, Installed, do_jobs, expect, screen, set_traps, use_window, wait_for
from tools import files_in, require, run, say

_APPS = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Trunnion"
_FOLDER = "Mine Ø Maß"  # Wine's shortcuts keep only the letters of its code page
# Wine 8 lacks UISettings, which Qt asks for the desktop's colours and font. Never shipped.
_FOR_WINE = """import sys
if sys.executable.endswith("pythonw.exe"):
    from PySide6.QtGui import QFont, QGuiApplication
    QGuiApplication.setDesktopSettingsAware(False)
    QGuiApplication.setFont(QFont("DejaVu Sans", 9))
    QFont.insertSubstitution("sans-serif", "DejaVu Sans")
"""


def check_bundle(bundle: Path, work: Path, display: str, only: Sequence[str]) -> None:
    run("tar", "-xf", bundle, "-C", work)
    root = next(work.glob("trunnion-*")).rename(work / "Mine Ø 設計")
    folder, home = work / "jobs", work / "home"
    environment = set_traps(folder, str) | {"HOME": str(home), "PATH": str(work / "nothing")}
    python = str(root / "python/bin/python")
    installed = Installed([str(root / "trunnion")], [python], folder, environment)
    say(f"ok  unpacked: {_size(root)}")
    do_jobs(installed, only)

    run("env", "-u", "XDG_DATA_HOME", f"HOME={home}", root / "add-to-menu")
    entry = (home / ".local/share/applications/trunnion.desktop").read_text(encoding="utf-8")
    expect(f'Exec="{root}/trunnion"' in entry, "the desktop entry names another program")
    if not only or "window" in only:
        with subprocess.Popen(installed.program, env=environment | {"DISPLAY": display}) as window:
            try:
                use_window(display, bundle.parent, "linux")
            finally:
                window.kill()


def check_installer(installer: Path, work: Path, display: str, only: Sequence[str]) -> None:
    drive = work / "wine/drive_c"
    environment = os.environ | {
        "WINEPREFIX": str(drive.parent),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "ucrtbase=n,b;winedbg.exe=d;mscoree=d;mshtml=d;winemenubuilder.exe=d",
        "DISPLAY": display,
        "LC_ALL": "C.UTF-8",
    }
    environment |= set_traps(work / "jobs", lambda path: f"Z:{path}".replace("/", "\\"))
    python = ["wine", str(drive / _FOLDER / "python/python.exe")]
    # By its name alone, as in a terminal.
    wine = Installed(["wine", "trunnion"], python, work / "jobs", environment)
    try:
        _install_and_use(installer, drive, wine, only)
    finally:
        wine.call("wineserver", "-k")  # ends the processes of this prefix alone


def _install_and_use(installer: Path, drive: Path, wine: Installed, only: Sequence[str]) -> None:
    def registry(key: str) -> str:
        return wine.call("wine", "reg", "query", key).stdout

    def set_path(path: str) -> None:
        setting = ["/v", "Path", "/t", "REG_EXPAND_SZ", "/d", path, "/f"]
        wine.output("wine", "reg", "add", r"HKCU\Environment", *setting)

    def end_processes() -> None:
        """As signing out does: the next program gets the PATH anew."""
        wine.call("wineserver", "-k")
        wine.call("wineserver", "-w")
        # Wine's own services would otherwise hold on to the first program's pipes.
        quiet = subprocess.DEVNULL
        for command in (["wineserver", "-p"], ["wine", "winecfg", "-v", "win10"]):
            subprocess.run(command, env=wine.environment, stdout=quiet, stderr=quiet, check=True)

    drive.parent.mkdir()
    end_processes()
    long_path = ";".join(rf"%USERPROFILE%\tool{number}" for number in range(80))
    set_path(long_path)
    wine.output("wine", str(installer), "/S")
    first = next(drive.glob("users/*/AppData/Local/Programs/Trunnion"))
    expect(f"{long_path};C:" in registry(r"HKCU\Environment"), "a long PATH was not kept")
    set_path(r"%USERPROFILE%\tools")  # Wine itself reads only 1,024 letters
    path_before = registry(r"HKCU\Environment")
    say(f"ok  installed: {_size(first)}")
    (first / "python/mine.toml").write_text("mine")
    # /D takes the rest of the line, and no quotes.
    wine.output("wine", str(installer), "/S", *f"/D=C:\\{_FOLDER}".split())
    root = drive / _FOLDER
    expect(files_in(first) == ["python/mine.toml"], f"the upgrade left {files_in(first)[:9]}")
    expect("DisplayVersion" in registry(_APPS), "there is no entry in Apps")
    (shortcut,) = drive.glob("users/**/Start Menu/Programs/Trunnion.lnk")
    say("ok  upgrade: the first copy is gone, but for the user's file in it")
    end_processes()
    do_jobs(wine, only)

    mine = ["mine.toml", "python/Lib/site-packages/sitecustomize.py"]
    (root / mine[0]).write_text("mine")
    (root / mine[1]).write_text(_FOR_WINE)
    if not only or "window" in only:
        quiet = subprocess.DEVNULL
        start = ["wine", "start", "/unix", str(shortcut)]
        subprocess.run(start, env=wine.environment, stdout=quiet, stderr=quiet, timeout=120)
        use_window(wine.environment["DISPLAY"], installer.parent, "windows")
        before = files_in(root)
        refused = wine.call("wine", str(installer), "/S").returncode
        expect(refused == 2 and {*before} <= {*files_in(root)}, "it replaced a running program")
        say("ok  the installer leaves a running Trunnion alone")
        end_processes()
    wine.output("wine", str(installer), "/S")
    expect(all((root / name).exists() for name in mine), "the upgrade took the user's files")
    say(f"ok  upgrade in place: {wine.output(*wine.program, '--version').strip()}")

    settings = first.parents[1] / "Trunnion/settings.toml"
    settings.parent.mkdir(exist_ok=True)
    settings.write_text("mine")
    wine.output("wine", str(root / "uninstall.exe"), "/S")
    wait_for(lambda: not (root / "uninstall.exe").exists(), "the uninstaller")
    expect(files_in(root) == mine, f"the uninstaller left {files_in(root)[:9]}")
    expect(settings.exists(), "the uninstaller took the settings")
    expect(not shortcut.exists() and "DisplayVersion" not in registry(_APPS), "entries are left")
    expect(registry(r"HKCU\Environment") == path_before, "the PATH is not as it was")
    say("ok  uninstalled: only the user's files and settings are left, and the PATH is as it was")


def _size(folder: Path) -> str:
    sizes = [(folder / name).stat().st_size for name in files_in(folder)]
    return f"{sum(sizes) / 1e6:.0f} MB in {len(sizes)} files"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("built", type=Path, help="Pictures of the window are saved beside it.")
    jobs = [*(job.__name__ for job in JOBS), "window"]
    parser.add_argument("--only", nargs="+", choices=jobs, default=[], help="Do only these jobs.")
    arguments = parser.parse_args()
    expect(arguments.built.is_file(), f"there is no file {arguments.built}")
    windows = arguments.built.suffix == ".exe"
    require("Xvfb", "xdotool", *(("wine",) if windows else ("tar", "xz")))
    with TemporaryDirectory(prefix="trunnion-") as work, screen() as display:
        check = check_installer if windows else check_bundle
        check(arguments.built.resolve(), Path(work), display, arguments.only)


if __name__ == "__main__":
    main()
