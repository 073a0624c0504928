"""Build the Windows installer or the Linux bundle, on x86-64 Linux."""

import platform
import runpy
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory

from linux import build_bundle
from tools import CHECKOUT, require, say
from windows import build_installer


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("system", choices=("windows", "linux"))
    parser.add_argument("--output", type=Path, default=CHECKOUT / "dist", help="Default: dist.")
    parser.add_argument("--fast", action="store_true", help="Compress less, for a trial.")
    arguments = parser.parse_args()
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        raise SystemExit("Error: both are built on x86-64 Linux. On Windows, use WSL.")
    windows = arguments.system == "windows"
    require("git", "micromamba", *(("makensis",) if windows else ("tar", "xz")))

    version = runpy.run_path(str(CHECKOUT / "core/base/version.py"))["__version__"]
    output = arguments.output.resolve()
    output.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix="trunnion-") as work:
        build = build_installer if windows else build_bundle
        built = build(version, Path(work), output, arguments.fast)
    say(f"Built {built} ({built.stat().st_size / 1e6:.0f} MB)")


if __name__ == "__main__":
    main()
