"""The Linux bundle."""

import shutil
from pathlib import Path

from staging import LINUX, PYTHON, stage
from tools import CHECKOUT, HERE, run, say


def build_bundle(version: str, work: Path, output: Path, fast: bool) -> Path:
    root = work / f"trunnion-{version}"
    stage(LINUX, work, root)
    (root / "python/bin" / f"python{PYTHON}").rename(root / "python/bin/python")
    shutil.copy(CHECKOUT / "ui/window/images/trunnion.svg", root)
    for name in ("trunnion", "add-to-menu"):
        shutil.copyfile(HERE / f"{name}.sh", root / name)
        (root / name).chmod(0o755)

    say("Packing the bundle...")
    bundle = output / f"{root.name}-linux-x86_64.tar.xz"
    packing = f"--use-compress-program=xz -T0 {'-0' if fast else '-6'}"
    run(
        "tar",
        "-cf",
        bundle,
        packing,
        "--owner=0",
        "--group=0",
        "--mode=go=u-w",
        root.name,
        cwd=work,
    )
    return bundle
