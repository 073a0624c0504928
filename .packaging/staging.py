"""Putting together the folder that is shipped: Python, the packages, Trunnion and the notices."""

import shutil
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import notices
from selection import wanted_in_python, wanted_packages, with_libraries
from tools import CHECKOUT, HERE, files_in, run, say

PYTHON = "3.12"
_FONT_LICENCE = """
import sys
from fontTools.ttLib import TTFont
names = TTFont(sys.argv[1])["name"]
sys.stdout.buffer.write("\\n\\n".join(names.getDebugName(n) or "" for n in (0, 13, 14)).encode())
"""


@dataclass(frozen=True)
class Platform:
    conda: str
    wheels: str
    library: str  # the standard library's folder


WINDOWS = Platform("win-64", "x86_64-pc-windows-msvc", "Lib")
LINUX = Platform("linux-64", "x86_64-manylinux_2_28", f"lib/python{PYTHON}")


def stage(platform: Platform, work: Path, root: Path) -> None:
    """Fill `root`. It leaves in `work` the environment "tools", which runs on this machine."""
    say("Fetching Python...")
    tools = _conda(work / "tools", LINUX, f"python={PYTHON}", "uv", "distlib", "fonttools")
    prefix = _conda(work / "python", platform, f"python={PYTHON}")
    shipped = _copy_python(platform, prefix, root / "python")

    say("Fetching the packages...")
    packages, site = work / "packages", root / "python" / platform.library / "site-packages"
    _install(platform, tools, _clean_source(work / "source"), packages)
    wanted = wanted_packages(files_in(packages), lambda name: (packages / name).read_bytes())
    _copy(wanted, packages, site)

    say("Gathering the licences...")
    components = notices.owners(notices.conda_packages(prefix).values(), shipped)
    components += _with_borrowed_texts(platform, notices.wheels(site), work)
    components += [_font(path, tools, work) for path in sorted(site.rglob("*.[ot]tf"))]
    if platform is WINDOWS:  # the terminal's launcher
        components.append(notices.conda_packages(tools)["distlib"])
    notices.write_notices(components, root)

    say("Compiling to bytecode...")
    # Installers and archives change files' times, which would make ordinary bytecode stale.
    options = ["-q", "-j0", "--invalidation-mode=unchecked-hash", "-s", str(root)]
    run(tools / "bin/python", "-I", "-m", "compileall", *options, site.parent)


def _conda(prefix: Path, platform: Platform, *words: str) -> Path:
    source = ["--override-channels", "--channel=conda-forge", f"--platform={platform.conda}"]
    run("micromamba", "create", "--yes", "--quiet", "--no-pyc", "-p", prefix, *source, *words)
    return prefix


def _copy_python(platform: Platform, prefix: Path, target: Path) -> set[str]:
    """Give the names, in the conda environment, of the files that were copied."""

    def read(name: str) -> bytes:
        return (prefix / name).read_bytes()

    def named(*patterns: str) -> list[str]:
        found = (path for pattern in patterns for path in prefix.glob(pattern) if path.is_file())
        return [*filter(wanted_in_python, (path.relative_to(prefix).as_posix() for path in found))]

    own = named(f"{platform.library}/**/*")
    if platform is WINDOWS:
        # Windows 10 and later use their own ucrtbase.dll. Wine's lacks what numpy needs.
        runtime = named("*140*.dll", "ucrtbase.dll")
        binaries = named("python*.exe", "python*.dll", "DLLs/*.pyd")
        libraries = with_libraries(binaries, named("Library/bin/*.dll", "*.dll"), read)
        own += [*runtime, *(name for name in libraries if not name.startswith("api-ms-"))]
        for name in [name for name in own if name.startswith("Library/")]:
            (target / "DLLs").mkdir(parents=True, exist_ok=True)
            shutil.copy(prefix / name, target / "DLLs")  # found there without conda's PATH
        _copy((name for name in own if not name.startswith("Library/")), prefix, target)
    else:
        binaries = [f"bin/python{PYTHON}", *(name for name in own if name.endswith(".so"))]
        # The wheels are built for the system's own C++ run time.
        libraries = {name for name in named("lib/*.so.*") if "libpython" not in name}
        libraries -= {*named("lib/libgcc_s*", "lib/libstdc++*")}
        own += with_libraries(binaries, libraries, read)
        _copy(own, prefix, target)
    return set(own)


def _clean_source(folder: Path) -> Path:
    """A copy, so that nothing stale or ignored gets into the wheel."""
    listed = run("git", "ls-files", "-z", "-co", "--exclude-standard", cwd=CHECKOUT).split("\0")
    _copy((name for name in listed if (CHECKOUT / name).is_file()), CHECKOUT, folder)
    return folder


def _install(platform: Platform, tools: Path, source: Path, target: Path) -> None:
    uv, python = tools / "bin/uv", f"--python={tools / 'bin/python'}"
    run(uv, "build", "--system-certs", python, "--wheel", source)
    (wheel,) = source.glob("dist/*.whl")
    wanted = [f"--python-platform={platform.wheels}", "--only-binary=:all:", f"--target={target}"]
    run(uv, "pip", "install", "--system-certs", python, *wanted, "-cversions.txt", wheel, cwd=HERE)


def _with_borrowed_texts(
    platform: Platform, wheels: list[notices.Component], work: Path
) -> list[notices.Component]:
    more = notices.BORROWED_ON_WINDOWS if platform is WINDOWS else {}
    lenders = {name: own | more.get(name, {}) for name, own in notices.BORROWED.items()}
    names = [name for each in lenders.values() for name in each.values()]
    packages = notices.conda_packages(_conda(work / "licences", LINUX, "--no-deps", *names))
    completed = []
    for wheel in wheels:
        texts = dict(wheel.texts)
        for library, lender in lenders.get(wheel.name, {}).items():
            if not packages[lender].texts:
                raise SystemExit(f"Error: conda-forge's {lender} no longer has a licence text.")
            texts |= {f"{library}/{name}": path for name, path in packages[lender].texts.items()}
        completed.append(replace(wheel, texts=texts))
    return completed


def _font(path: Path, tools: Path, work: Path) -> notices.Component:
    """A font carries its licence within it."""
    text = work / f"{path.stem}.txt"
    text.write_text(run(tools / "bin/python", "-I", "-c", _FONT_LICENCE, path), encoding="utf-8")
    return notices.Component(path.stem, "", "a font; see its text", {"LICENSE.txt": text})


def _copy(names: Iterable[str], source: Path, target: Path) -> None:
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source / name, target / name)
