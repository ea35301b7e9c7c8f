"""get-qe beside z3's qe2 and cvc5's get-qe, with every result checked by z3 where it finishes.

usage: python3 bench/measure/elimination.py SENTE Z3 CVC5 EVERY FOLDER...

Each file gives two tasks: its formula with the outermost block made free, and a quantified subformula.
Those that Sente reduces to `true` or `false` are left out.
"""

import random
import shlex
import statistics
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from common import solve, text
from sente_check.syntax import Expression, parse

LIMIT = 2.0
Task = tuple[str, str]  # declarations, formula


def quantifiers(
    term: Expression, lets: list[Expression], free: list[Expression]
) -> Iterator[tuple[list[Expression], list[Expression], Expression]]:
    """Each quantifier, outermost first, with the lets and the binders around it."""
    match term:
        case ["forall" | "exists", [*binders], body]:
            yield lets, free, term
            yield from quantifiers(body, lets, free + binders)
        case ["let", [*bindings], body]:
            for binding in bindings:
                yield from quantifiers(binding[1], lets, free)
            yield from quantifiers(body, [*lets, bindings], free)
        case [_, *arguments]:
            for argument in arguments:
                yield from quantifiers(argument, lets, free)


def tasks(path: Path) -> Iterator[Task]:
    commands = parse(path.read_bytes())
    declared = "(set-logic ALL)" + "".join(
        text(c) for c in commands if c[0] in ("declare-fun", "declare-const")
    )
    formula: Expression = ["and", "true", *(c[1] for c in commands if c[0] == "assert")]
    found = list(quantifiers(formula, [], []))
    inner = [entry for entry in found if entry[1]]
    if found and "declare" in declared:
        yield declared, text(formula)
    chosen = inner[:1] if "declare" not in declared else []
    for lets, free, term in chosen + random.Random(path.name).sample(found, min(1, len(found))):
        for bindings in reversed(lets):
            term = ["let", bindings, term]
        if len({text(binder[0]) for binder in free}) == len(free):
            yield (
                declared + "".join(text(["declare-const", *binder]) for binder in free),
                text(term),
            )


def size(formula: str) -> int:
    """Nodes and edges of the shared graph, so that the use of `let` makes no difference."""
    nodes: dict[tuple[str, ...], str] = {}

    def visit(term: Expression, scope: dict[str, str]) -> str:
        if isinstance(term, str):
            return scope.get(term, term)
        if term[0] == "let":
            return visit(term[2], scope | {str(b[0]): visit(b[1], scope) for b in term[1]})
        return nodes.setdefault(tuple([visit(item, scope) for item in term]), f"#{len(nodes)}")

    visit(parse(formula.encode("latin-1"))[0], {})
    return 1 + sum(map(len, nodes))


def eliminate(name: str, command: list[str], task: Task) -> tuple[str, float]:
    declared, formula = task
    query = (
        f"(assert {formula})(apply qe2)"
        if name == "z3"
        else f"(get-qe (exists ((idle Bool)) {formula}))"
        if name == "cvc5" and formula.startswith("(and")
        else f"(get-qe {formula})"
    )
    output, seconds = solve(command, declared + query, LIMIT)
    if not output.strip() or any(word in output for word in ("(error", "(forall", "(exists")):
        return "", LIMIT
    if name == "z3":
        output = text(["and", "true", *parse(output.encode("latin-1"))[0][1][1:-4]]).replace(
            "(and true)", "true"
        )
    return output, seconds


def main(commands: dict[str, list[str]], files: list[Path]) -> None:
    start = {
        name: min(solve(command, "(set-logic ALL)", LIMIT)[1] for _ in range(9))
        for name, command in commands.items()
    }
    rows, checks = [], Counter[str]()
    for path in files:
        for task in tasks(path):
            row = {"sente": eliminate("sente", commands["sente"], task)}
            if row["sente"][0].strip() in ("true", "false"):
                continue
            row |= {name: eliminate(name, commands[name], task) for name in ("z3", "cvc5")}
            rows.append(row)
            if row["sente"][0]:
                reference = row["z3"][0] or row["cvc5"][0] or task[1]
                verdict = solve(
                    commands["z3"],
                    f"{task[0]}(assert (distinct {reference} {row['sente'][0]}))(check-sat)",
                    LIMIT,
                )[0].strip()
                checks[
                    {"unsat": "confirmed", "sat": f"REFUTED {path}"}.get(verdict, "unconfirmed")
                ] += 1
    print(len(rows), "tasks;", dict(checks))
    for name in commands:
        both = [row for row in rows if row[name][0] and row["sente"][0]]
        times = [sum(row[n][1] - start[n] for row in both) for n in (name, "sente")]
        sizes = [statistics.median(size(row[n][0]) for row in both) for n in (name, "sente")]
        larger = sum(size(row["sente"][0]) > size(row[name][0]) for row in both)
        total = sum(row[name][1] - start[name] for row in rows)
        print(
            f"{name}: {sum(bool(row[name][0]) for row in rows)} done, {total:.2f} s in all; "
            f"where both are done, {times[0]:.2f} s against Sente's {times[1]:.2f} s, "
            f"median size {sizes[0]} against {sizes[1]}, and Sente's is larger {larger} times"
        )


if __name__ == "__main__":
    sys.setrecursionlimit(1_000_000)
    main(
        {name: shlex.split(sys.argv[i]) for i, name in enumerate(("sente", "z3", "cvc5"), 1)},
        [
            file
            for folder in sys.argv[5:]
            for file in sorted(Path(folder).rglob("*.smt2"))[:: int(sys.argv[4])]
        ],
    )
