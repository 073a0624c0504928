"""The Windows installer."""

import io
import shutil
import zipfile
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from staging import PYTHON, WINDOWS, stage
from tools import CHECKOUT, HERE, files_in, run, say


def build_installer(version: str, work: Path, output: Path, fast: bool) -> Path:
    root, tools = work / "Trunnion", work / "tools"
    stage(WINDOWS, work, root)
    stub = tools / f"lib/python{PYTHON}/site-packages/distlib/t64.exe"
    (root / "bin").mkdir()
    (root / "bin/trunnion.exe").write_bytes(launcher(stub.read_bytes()))
    shutil.copy(HERE / "user_path.py", root / "python")
    qt = ["--with=PySide6-Essentials", f"--python={tools / 'bin/python'}", "--system-certs"]
    drawing = [HERE / "icon.py", CHECKOUT / "ui/window/images/trunnion.svg", root / "trunnion.ico"]
    run(tools / "bin/uv", "run", "--no-project", *qt, "python", "-I", *drawing)

    say("Packing the installer...")
    names = files_in(root)
    (work / "removal.nsh").write_text(removal(names), encoding="utf-8")
    installer = output / f"Trunnion-{version}-setup.exe"
    defined = {
        "VERSION": version,
        "ROOT": root,
        "REMOVAL": work / "removal.nsh",
        "OUTPUT": installer,
        "COMPRESSOR": "zlib" if fast else "/SOLID lzma",
        "KILOBYTES": sum((root / name).stat().st_size for name in names) // 1024,
    }
    options = [f"-D{name}={value}" for name, value in defined.items()]
    run("makensis", "-V2", "-WX", "-INPUTCHARSET", "UTF8", *options, HERE / "installer.nsi")
    return installer


def launcher(stub: bytes) -> bytes:
    """trunnion.exe, made as pip makes commands. A batch file would mangle ^ and % in formulas."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as contents:
        contents.writestr("__main__.py", "from ui.cli.launch import main\nraise SystemExit(main())")
    return stub + b"#!<launcher_dir>\\..\\python\\python.exe -I\r\n" + archive.getvalue()


def removal(names: Sequence[str]) -> str:
    """NSIS commands that delete these files and their caches, then the folders left empty."""
    paths = [PureWindowsPath(name.replace("$", "$$")) for name in names]
    folders = sorted({folder for path in paths for folder in path.parents[:-1]}, reverse=True)
    lines = [f'Delete "$INSTDIR\\{path}"' for path in paths if path.parent.name != "__pycache__"]
    for folder in folders:
        if folder.name == "__pycache__":  # numba adds its own .nbi and .nbc
            lines += [f'Delete "$INSTDIR\\{folder}\\*.{end}"' for end in ("pyc", "nb?")]
        lines.append(f'RMDir "$INSTDIR\\{folder}"')
    return "\n".join(lines) + "\n"
