"""Finishes a wheel that auditwheel has repaired: finish_wheel.py WHEEL

It adds the licence of each bundled library, as Debian ships it. And it makes the command `sente` the
program itself again, where auditwheel has put a Python script that starts it.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

COMMON_LICENCES = Path("/usr/share/common-licenses")
# CaDiCaL is linked in, or is conda-forge's; its licence is the same in every version.
CADICAL_PACKAGE = "libcadical-dev"


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def package_of(library: Path) -> str:
    """auditwheel has added a hash to the name of the file."""
    name = re.sub(r"-[0-9a-f]{8}(?=\.so)", "", library.name)
    if name.startswith("libcadical"):
        return CADICAL_PACKAGE
    return run("dpkg", "--search", f"*/{name}").partition(":")[0]


def add_licences(tree: Path) -> None:
    folder = next(tree.glob("*.dist-info")) / "licenses"
    folder.mkdir(exist_ok=True)
    shutil.copy(Path(__file__).parent.parent / "LICENSE", folder)
    for package in {CADICAL_PACKAGE, *map(package_of, tree.glob("sente.libs/*"))}:
        notice = Path("/usr/share/doc", package, "copyright").read_text(encoding="utf-8")
        (folder / f"{package}.txt").write_text(notice, encoding="utf-8")
        for name in re.findall(rf"{COMMON_LICENCES}/([\w.-]*\w)", notice):
            shutil.copy(COMMON_LICENCES / name, folder)


def restore_program(tree: Path) -> None:
    program = next(tree.glob("*.data/scripts/sente"))
    (tree / "sente.scripts/sente").replace(program)
    (tree / "sente.scripts").rmdir()
    python = f"python{sys.version_info.major}.{sys.version_info.minor}"
    places = [
        f"$ORIGIN/../{folder}/{python}/{packages}/{libraries}"
        for folder in ("lib", "lib64")
        for packages in ("site-packages", "dist-packages")
        for libraries in ("sente.libs", "sente")
    ]
    run("patchelf", "--force-rpath", "--set-rpath", ":".join(places), program)


def main(wheel: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run(sys.executable, "-m", "wheel", "unpack", "--dest", folder, wheel)
        tree = next(Path(folder).iterdir())
        add_licences(tree)
        restore_program(tree)
        wheel.unlink()
        run(sys.executable, "-m", "wheel", "pack", "--dest-dir", wheel.parent, tree)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
