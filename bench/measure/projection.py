"""get-mbp and get-qel on files that define a formula `image`, with the results checked by z3.

usage: python3 bench/measure/projection.py SENTE Z3 FOLDER
"""

import sys
from collections import Counter
from pathlib import Path

from common import solve

LIMIT = 1.0


def confirm(z3: str, definitions: str, counterexample: str) -> str:
    for check in ("(check-sat)", "(check-sat-using qsat)"):
        verdict = solve([z3], f"{definitions}(assert {counterexample}){check}", LIMIT)[0].strip()
        if verdict in ("sat", "unsat"):
            return "confirmed" if verdict == "unsat" else f"REFUTED by {check}"
    return "unconfirmed"


def main(sente: str, z3: str, folder: Path) -> None:
    tally, slowest = Counter[str](), 0.0
    for path in sorted(folder.rglob("*.smt2")):
        script = path.read_text()
        definitions = script[: script.index("(assert image)")]
        output, seconds = solve([sente], f"{script}(get-qel image)(get-mbp image)", 10)
        answer, reduced, cube = output.splitlines()
        slowest = max(slowest, seconds)
        verdicts = ["qel " + confirm(z3, definitions, f"(distinct image {reduced})")]
        if answer == "sat":
            verdicts.append("mbp " + confirm(z3, definitions, f"(and {cube} (not image))"))
        tally.update(
            f"{verdict} {path.name}" if "REFUTED" in verdict else verdict for verdict in verdicts
        )
        tally["errors"] += reduced.startswith("(error") or (
            answer == "sat" and cube.startswith("(error")
        )
    print(dict(tally), f"slowest: {slowest:.2f} s")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]))
