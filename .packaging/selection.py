"""Which files of Python, Qt and the other packages are shipped."""

import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import PurePosixPath

_FOR_COMPILERS = {".a", ".c", ".cpp", ".h", ".hpp", ".lib", ".pdb", ".pxd", ".pxi", ".pyi", ".pyx"}
# The last two hold the paths of the machine that built them.
_UNUSED_IN_PACKAGES = re.compile(
    r"^(bin|share/man|pyqtgraph/examples)/|^\.lock$|(^|/)(tests|testsuite|__pycache__)/"
    r"|\.dist-info/(RECORD|direct_url\.json|uv_\w+\.json)$"
)
# readline is under the GPL. _wmi, which `platform` can do without, crashes under Wine.
_UNUSED_IN_PYTHON = re.compile(
    r"(^|/)(__pycache__|site-packages|test|idlelib|tkinter|turtledemo|ensurepip|lib2to3|curses"
    r"|pydoc_data|venv|config-3[^/]*)/"
    r"|(^|/)(_test\w*|_ctypes_test|_?xx\w+|_tkinter|_curses\w*|_crypt|_msi|_wmi|nis|readline)"
    r"\.[^/]*(so|pyd)$|\.(ico|orig)$"
)
# pyqtgraph imports the last three.
_QT_MODULES = re.compile(r"PySide6/Qt(Core|Gui|Widgets|Svg|OpenGL|OpenGLWidgets|Test)\.(pyd|abi3)")
_QT_PLUGINS = re.compile(
    r"/plugins/(iconengines|styles|wayland-decoration-client)/"
    r"|/plugins/.*/(lib)?(q(windows|offscreen|xcb|wayland-generic|svg|jpeg|ico|xdgdesktopportal)"
    r"|xdg-shell|(compose|ibus)platforminputcontextplugin)\.(dll|so)$"
)
# Python's copy is newer, and a library built for that one can crash if an older is loaded first.
_OLDER_RUNTIME = re.compile(r"(PySide6|shiboken6)/(msvcp|concrt|vc\w+)140\w*\.dll$")
_QT_PYTHON = re.compile(r"PySide6/(support/)?\w+\.py$")
_LIBRARY = re.compile(rb"\0([\w+.-]{3,60}\.(?:dll|so(?:\.\d+)*))(?=\0)", re.IGNORECASE)


def wanted_in_python(name: str) -> bool:
    """For a file of the standard library."""
    return not _UNUSED_IN_PYTHON.search(name)


def wanted_packages(names: Iterable[str], read: Callable[[str], bytes]) -> list[str]:
    """Of the files in site-packages. Of Qt: the modules in use, and the libraries they load."""
    kept, qt = [], []
    for name in names:
        if _OLDER_RUNTIME.match(name):
            continue
        if name.startswith("PySide6/"):
            qt.append(name)
        elif not (PurePosixPath(name).suffix in _FOR_COMPILERS or _UNUSED_IN_PACKAGES.search(name)):
            kept.append(name)
    roots = [name for name in qt if _QT_MODULES.match(name) or _QT_PLUGINS.search(name)]
    # Qt falls back on this software OpenGL, and the plots use none.
    libraries = [name for name in qt if "/plugins/" not in name and "opengl32sw" not in name]
    return sorted({*kept, *filter(_QT_PYTHON.match, qt), *with_libraries(roots, libraries, read)})


def with_libraries(
    roots: Iterable[str], libraries: Iterable[str], read: Callable[[str], bytes]
) -> set[str]:
    """The binaries `roots`, and those of `libraries` that they name, directly or in turn."""
    by_name: Mapping[str, str] = {PurePosixPath(each).name.lower(): each for each in libraries}
    found, waiting = set(), list(roots)
    while waiting:
        if (binary := waiting.pop()) not in found:
            found.add(binary)
            named = {name.decode().lower() for name in _LIBRARY.findall(read(binary))}
            waiting += [by_name[name] for name in named & by_name.keys()]
    return found
