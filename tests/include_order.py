"""Checks that a folder includes only from itself and the folders before it."""

import re
import sys
from pathlib import Path

ORDER = ["core", "theories", "mbp", "solver"]


def violations(root):
    for rank, folder in enumerate(ORDER):
        for path in sorted((root / folder).rglob("*.[ch]")):
            for quote, target in re.findall(
                r'^\s*#\s*include\s*(["<])([^">]+)', path.read_text(), re.MULTILINE
            ):
                top = target.split("/")[0]
                if ".." in target or (
                    top not in ORDER[: rank + 1] and (quote == '"' or top in ORDER)
                ):
                    yield f"{path.relative_to(root)} may not include {target}"


if __name__ == "__main__":
    sys.exit("\n".join(violations(Path(__file__).resolve().parent.parent)) or 0)
