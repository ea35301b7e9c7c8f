"""Checks that a folder includes only from itself and the folders before it."""

import re
import sys
from pathlib import Path

# A file belongs to the longest of these that its path starts with.
ORDER = [
    "core",
    "theories",
    "mbp/arith",
    "mbp/bits",
    "mbp/cells",
    "mbp/qel",
    "mbp/rules",
    "mbp",
    "solver/engine",
    "solver/schedule",
    "solver/prep",
    "solver/game",
    "solver/instances",
    "solver/induction",
    "solver/models",
    "solver/horn",
    "solver/evidence",
    "solver/api",
    "solver/smtlib",
    "solver/library",
    "solver",
]
TOPS = [folder for folder in ORDER if "/" not in folder]
INCLUDE = re.compile(r'^\s*#\s*include\s*(["<])([^">]+)', re.MULTILINE)


def rank(path):
    folders = [folder for folder in ORDER if path.startswith(folder + "/")]
    return ORDER.index(max(folders, key=len)) if folders else len(ORDER)


def violations(root):
    for top in TOPS:
        for path in sorted((root / top).rglob("*.[ch]*")):
            name = str(path.relative_to(root))
            for quote, target in INCLUDE.findall(path.read_text()):
                ours = quote == '"' or target.split("/")[0] in TOPS
                if ".." in target or (ours and rank(target) > rank(name)):
                    yield f"{name} may not include {target}"


if __name__ == "__main__":
    sys.exit("\n".join(violations(Path(__file__).resolve().parent.parent)) or 0)
