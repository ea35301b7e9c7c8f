"""SMT-COMP's unsat-core and model-validation tracks: what a solver is asked, and how a second solver
checks its reply. Both take files with one check."""

import re
import subprocess
import tempfile
from itertools import accumulate, pairwise
from pathlib import Path

from .errors import BenchError
from .results import Problem, Result, Run, Validation
from .scramble import decode, scramble, split_commands

Command = list[str]


def suited_problems(run: Run) -> dict[str, Problem]:
    answers = (["unsat" if run.track == "unsat-core" else "sat"], ["unknown"])
    suited = {name: p for name, p in run.problems.items() if p.expected in answers}
    if not suited:
        raise BenchError(
            f"the {run.track} track needs files with one check that may be {answers[0][0]}"
        )
    return suited


def up_to_check(data: bytes) -> list[Command]:
    commands = split_commands(decode(data))
    names = [command[1] if len(command) > 1 else "" for command in commands]
    end = names.index("check-sat") if "check-sat" in names else len(names)
    return [c for c, name in zip(commands[:end], names, strict=False) if name != "set-info"]


def write(commands: list[Command], before: str = "", after: str = "") -> bytes:
    lines = [before, *map(" ".join, commands), "(check-sat)", after]
    return "\n".join(lines).encode("latin-1", "replace")


def label(position: int) -> str:
    return f"assertion!{position}"


def pose(data: bytes, track: str) -> bytes:
    """The script that a solver gets."""
    commands = up_to_check(data)
    if track == "model-validation":
        return write(commands, "(set-option :produce-models true)", "(get-model)")
    named = [
        [*c[:2], "(", "!", *c[2:-1], ":named", label(i), ")", ")"] if c[1:2] == ["assert"] else c
        for i, c in enumerate(commands)
    ]
    return write(named, "(set-option :produce-unsat-cores true)", "(get-unsat-core)")


def first_list(output: str) -> Command:
    """The tokens inside it."""
    lists = [command for command in split_commands(decode(output.encode())) if command[0] == "("]
    return lists[0][1:-1] if lists else []


def with_core(commands: list[Command], output: str) -> tuple[list[Command], int]:
    """The script cut down to the core, and how many assertions that drops."""
    core = {token.strip("|") for token in first_list(output)}
    kept = [c for i, c in enumerate(commands) if c[1:2] != ["assert"] or label(i) in core]
    return kept, len(commands) - len(kept)


def declare_abstract_values(model: Command) -> Command:
    """The model with a declared constant for each element that it writes as `(as @U_0 U)`."""
    sorts: dict[str, Command] = {}
    for place, token in enumerate(model):
        if model[place - 2 : place] == ["(", "as"] and token.lstrip("|").startswith("@"):
            depths = accumulate((each == "(") - (each == ")") for each in model[place + 1 :])
            length = next((i for i, depth in enumerate(depths) if depth < 0), 0)
            sorts[token] = model[place + 1 : place + 1 + length]
    declared = {name for head, name in pairwise(model) if head == "declare-fun"}
    for name in sorted(sorts.keys() - declared):
        model = ["(", "declare-fun", name, "(", ")", *sorts[name], ")", *model]
    # A script may not declare a name that starts with @.
    return [f"|element!{token.strip('|')}|" if token in sorts else token for token in model]


def with_model(commands: list[Command], output: str) -> list[Command] | None:
    """The script with definitions for its declarations; None if the model leaves one out."""
    model = declare_abstract_values(first_list(output))
    items = [c for c in split_commands(" ".join(model)) if len(c) > 3]
    definitions = [c for c in items if c[1] == "define-fun"]
    declared = {c[2].strip("|") for c in commands if c[1:2] in (["declare-fun"], ["declare-const"])}
    if not declared <= {c[2].strip("|") for c in definitions}:
        return None
    # Elements are declared as constants, and differ from each other.
    elements = [c for c in items if c[1] == "declare-fun" and c[3:5] == ["(", ")"]]
    sorts = {tuple(c[5:]) for c in elements}
    groups = [[c[2] for c in elements if tuple(c[5:]) == sort] for sort in sorted(sorts)]
    apart = [["(assert (distinct", *group, "))"] for group in groups if len(group) > 1]
    heads = re.compile(r"set-.*|(declare|define)-(sort|datatypes?)")
    first = [c for c in commands if len(c) > 1 and heads.fullmatch(c[1])]
    rest = [
        c for c in commands if c not in first and c[1:2] not in (["declare-fun"], ["declare-const"])
    ]
    return [*(c for c in first if c[1] != "set-logic"), *elements, *apart, *definitions, *rest]


def ask(validator: list[str], commands: list[Command], seconds: float) -> str:
    with tempfile.NamedTemporaryFile(suffix=".smt2") as script:
        script.write(write(commands))
        script.flush()
        try:
            done = subprocess.run(
                [*validator, script.name],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=seconds,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return "unknown"
    lines = done.stdout.decode(errors="replace").splitlines()
    return "unknown" if not lines or any(line.startswith("(error") for line in lines) else lines[-1]


def validate(run: Run, result: Result, data: bytes, validator: list[str]) -> Validation:
    commands, wanted = up_to_check(data), "unsat" if run.track == "unsat-core" else "sat"
    script, points = (
        with_core(commands, result.output)
        if wanted == "unsat"
        else (with_model(commands, result.output), 1)
    )
    replied = result.answers == [wanted] and result.output.rstrip().endswith(")")
    answer = ask(validator, script, run.timeout) if replied and script is not None else "unknown"
    state = (
        "valid" if answer == wanted else "invalid" if answer in ("sat", "unsat") else "unconfirmed"
    )
    return Validation(result.solver, result.file, state, points * (state == "valid"))


def script_of(run: Run, file: str) -> bytes:
    """The problem as it is before the track's changes."""
    data = Path(run.problems[file].path).read_bytes()
    return data if run.scramble is None else scramble(data, run.scramble)
