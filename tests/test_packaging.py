"""The parts of the installer's and the bundle's build that need no network."""

import io
import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from PySide6.QtGui import QImage

import icon
import notices
import selection
import tools
import user_path
import windows
from core.base import processes


def test_a_missing_tool_is_named_with_its_package(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: name == "git")
    with pytest.raises(SystemExit, match=r"needs makensis \(Debian's package nsis\)\."):
        tools.require("git", "makensis")


def test_qt_is_cut_down_to_what_its_used_modules_load():
    kept = {
        "PySide6/QtWidgets.pyd": b"\0Qt6Widgets.dll\0KERNEL32.dll\0",
        "PySide6/Qt6Widgets.dll": b"\0QT6CORE.DLL\0opengl32sw.dll\0",
        "PySide6/Qt6Core.dll": b"\0Qt6Widgets.dll\0",
        "PySide6/Qt/plugins/platforms/libqxcb.so": b"\0libQt6XcbQpa.so.6\0",
        "PySide6/Qt/lib/libQt6XcbQpa.so.6": b"",
        "PySide6/__init__.py": b"",
        "numpy/testing/utils.py": b"",
        "numpy-2.dist-info/METADATA": b"",
        "share/trunnion/docs/window.md": b"",
    }
    dropped = [
        "PySide6/QtQml.pyd",
        "shiboken6/msvcp140.dll",
        "PySide6/Qt6Qml.dll",
        "PySide6/opengl32sw.dll",
        "PySide6/translations/qt_de.qm",
        "PySide6/plugins/sqldrivers/qsqlite.dll",
        "numpy/linalg/tests/test_linalg.py",
        "numpy/include/ufunc.h",
        "trunnion-1.dist-info/direct_url.json",
    ]
    assert selection.wanted_packages([*kept, *dropped], kept.__getitem__) == sorted(kept)


def test_python_goes_without_its_tests_tk_and_readline():
    kept = ["Lib/unittest/case.py", "DLLs/_ctypes.pyd", "lib/python3.12/rlcompleter.py"]
    dropped = ["Lib/test/a.py", "DLLs/_tkinter.pyd", "lib-dynload/readline.cpython-312.so"]
    assert [*filter(selection.wanted_in_python, kept + dropped)] == kept


def test_the_uninstaller_names_each_file_and_removes_only_empty_folders():
    names = ["a$b.txt", "lib/x.py", "lib/__pycache__/x.pyc"]
    assert windows.removal(names).replace('"$INSTDIR\\', '"').splitlines() == [
        'Delete "a$$b.txt"',
        r'Delete "lib\x.py"',
        r'Delete "lib\__pycache__\*.pyc"',
        r'Delete "lib\__pycache__\*.nb?"',
        r'RMDir "lib\__pycache__"',
        'RMDir "lib"',
    ]


def test_the_launcher_is_a_program_then_a_shebang_then_a_zip():
    made = windows.launcher(b"MZ")
    assert made.startswith(b"MZ#!<launcher_dir>\\..\\python\\python.exe -I\r\nPK")
    assert b"ui.cli.launch" in zipfile.ZipFile(io.BytesIO(made)).read("__main__.py")


@pytest.mark.parametrize("path", ["", r"%HOME%\a", r"C:\a;;C:\T\bin2;"])
def test_the_path_gets_the_folder_once_and_is_then_put_back(path):
    added = user_path.changed(path, r"C:\T\bin", add=True)
    assert added.split(";")[-1] == r"C:\T\bin"
    assert user_path.changed(added, r"c:\t\BIN", add=True) == added
    assert user_path.changed(added, r"C:\T\bin", add=False) == path


def test_qt_reads_the_icon_back(qapp):
    svg = str(tools.CHECKOUT / "ui/window/images/trunnion.svg")
    image = QImage.fromData(icon.icon({size: icon.picture(svg, size) for size in (256, 16)}))
    assert (image.width(), image.pixelColor(128, 116).name()) == (256, "#f0a254")


def test_notices_cover_what_is_shipped_and_nothing_else(tmp_path):
    def write(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    write("site/a_b-1.dist-info/METADATA", "Name: A_b\nVersion: 1\nLicense-Expression: MIT\n")
    write("site/a_b-1.dist-info/licenses/LICENSE", "terms of a-b")
    write("site/trunnion-1.dist-info/METADATA", "Name: trunnion\nVersion: 1\n")
    for name in ("ffi", "tk"):
        write(f"{name}/info/licenses/COPYING", f"terms of {name}")
        record = {"name": name, "version": "2", "license": "BSD", "files": [f"{name}.dll"]}
        record["extracted_package_dir"] = str(tmp_path / name)
        write(f"conda-meta/{name}.json", json.dumps(record))

    used = notices.owners(notices.conda_packages(tmp_path).values(), {"ffi.dll"})
    notices.write_notices(used + notices.wheels(tmp_path / "site"), tmp_path)
    assert tools.files_in(tmp_path / "licences") == ["a-b/LICENSE", "ffi/COPYING"]
    listed = (tmp_path / "THIRD-PARTY-NOTICES.txt").read_text().split()[-6:]
    assert listed == ["a-b", "1", "MIT", "ffi", "2", "BSD"]


def test_an_isolated_python_has_isolated_children(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('heeded')")
    code = (
        f"import subprocess, sys; sys.path.insert(0, {str(tools.CHECKOUT)!r})\n"
        "from core.base.processes import python_command\n"
        "subprocess.run(python_command('print(sys.flags.no_user_site)'))"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-I", "-c", code], env=environment)
    assert printed.split() == [b"1"]


def test_the_window_runs_scripts_with_the_terminals_python(monkeypatch, tmp_path):
    (tmp_path / "python.exe").touch()
    monkeypatch.setattr(sys, "executable", str(tmp_path / "pythonw.exe"))
    assert processes.own_python() == str(tmp_path / "python.exe")
