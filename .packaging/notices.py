"""Third-party notices and licence texts, gathered from what is in a build."""

import json
import re
import shutil
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from importlib.metadata import Distribution
from pathlib import Path

from tools import files_in

# Wheels that hold libraries without their licences, and a conda package that has each text.
BORROWED = {
    "pyside6-essentials": {"Qt": "qt6-main", "GPL-3.0": "readline"},
    "pyscipopt": {"SCIP": "scip", "Ipopt": "ipopt", "MUMPS": "mumps-seq", "METIS": "metis"},
}
BORROWED_ON_WINDOWS = {"pyscipopt": {"Intel": "intel-cmplr-lic-rt", "MKL": "mkl-include"}}
_LICENCE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)
_OPENING = """\
Third-party software in Trunnion
================================

Trunnion comes with the software listed below, unchanged but for files left out. The texts of the
licences are in the folder "licences". The source of each Python package is at pypi.org, under
its name and version.

Qt, PySide6 and Shiboken are copyright The Qt Company Ltd and others, and are used under the GNU
Lesser General Public License, version 3, which adds to the GNU General Public License, version 3.
They are separate shared libraries, in the folders PySide6 and shiboken6 of site-packages. You may
replace them with your own builds, and reverse-engineer Trunnion to debug such changes. Their
source is at download.qt.io, and the third-party code within Qt is listed at
doc.qt.io/qt-6/licenses-used-in-qt.html.

PySCIPOpt holds SCIP and SoPlex (source at scipopt.org), Ipopt (github.com/coin-or/Ipopt), MUMPS
(mumps-solver.org), METIS, and the run-time libraries of its compilers: Intel's on Windows, and
GCC's on Linux (the terms are in numpy's text). The other texts, and Qt's, are taken from
conda-forge's packages, whose versions may differ.

"""


@dataclass(frozen=True)
class Component:
    name: str
    version: str
    licence: str
    texts: dict[str, Path]  # by the names that they are given
    files: frozenset[str] = frozenset()


def conda_packages(prefix: Path) -> dict[str, Component]:
    """Those installed in this environment."""
    found = {}
    for path in sorted(prefix.glob("conda-meta/*.json")):
        record = json.loads(path.read_text(encoding="utf-8"))
        folder = Path(record["extracted_package_dir"], "info", "licenses")
        texts = {name: folder / name for name in files_in(folder)}
        about = record["name"], record["version"], record.get("license", "")
        found[record["name"]] = Component(*about, texts, frozenset(record["files"]))
    return found


def owners(packages: Iterable[Component], shipped: Collection[str]) -> list[Component]:
    """The conda packages that any of these files came from."""
    return [package for package in packages if not package.files.isdisjoint(shipped)]


def wheels(site: Path) -> list[Component]:
    """The Python packages in this folder, but Trunnion."""
    found = []
    for folder in sorted(site.glob("*.dist-info")):
        about = Distribution.at(folder).metadata
        name = re.sub(r"[_.]", "-", about["Name"].lower())
        kinds = [each for each in about.get_all("Classifier", []) if each.startswith("License")]
        stated = [*about.get_all("License-Expression", []), *about.get_all("License", [])]
        short = [each for each in stated if len(each) < 80 and "\n" not in each]
        licence = [*short, *(each.split(" :: ")[-1] for each in kinds), "see its text"][0]
        texts = {each: folder / each for each in files_in(folder) if _LICENCE.search(each)}
        texts = {each.removeprefix("licenses/"): path for each, path in texts.items()}
        if name != "trunnion":
            # Some state their licence only in their metadata.
            texts = texts or {"METADATA.txt": folder / "METADATA"}
            found.append(Component(name, about["Version"], licence, texts))
    return found


def write_notices(components: Iterable[Component], root: Path) -> None:
    lines = []
    for each in sorted(components, key=lambda each: each.name):
        lines.append(f"{each.name} {each.version}".strip().ljust(36) + f" {each.licence}\n")
        for name, path in each.texts.items():
            target = root / "licences" / each.name / name
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
    (root / "THIRD-PARTY-NOTICES.txt").write_text(_OPENING + "".join(lines), encoding="utf-8")
