"""Runs scripts on a solver in batches, as starting one costs the most."""

import hashlib
import re
import shlex
import subprocess
from dataclasses import dataclass, field

ANSWERS = ("sat", "unsat", "unknown")
OPPOSITE = {"sat": "unsat", "unsat": "sat"}


@dataclass
class Solver:
    command: list
    preamble: str = ""
    patience: float = 30  # seconds for a batch; a peer may ignore its own limit
    memory: dict = field(default_factory=dict)  # replies by script, which may be a shelf

    def run(self, scripts):
        """The replies to each script. One that ends the solver gets the reply "crash"."""
        results = []
        while len(results) < len(scripts):
            rest = scripts[len(results) :]
            source = "".join(f'{self.preamble}{script}(echo "next")\n(reset)\n' for script in rest)
            try:
                done = subprocess.run(
                    self.command,
                    input=source.encode(),
                    capture_output=True,
                    timeout=self.patience,
                    check=False,
                )
                output, ending = done.stdout, "crash"
            except subprocess.TimeoutExpired as expired:
                output, ending = expired.stdout or b"", "timeout"
            parts = re.split(r'^"?next"?\n', output.decode(errors="replace"), flags=re.MULTILINE)
            results += [part.splitlines() for part in parts[:-1]]
            if len(results) < len(scripts) and (ending == "crash" or len(parts) == 1):
                results.append([*parts[-1].splitlines(), ending])
        return results

    def answers(self, scripts):
        """The answers to each script, remembered from call to call."""
        keys = [hashlib.sha1(f"{self.command[0]}{s}".encode()).hexdigest() for s in scripts]
        new = {
            key: script for key, script in zip(keys, scripts, strict=True) if key not in self.memory
        }
        for key, replies in zip(new, self.run(list(new.values())), strict=True):
            self.memory[key] = answers(replies)
        return [self.memory[key] for key in keys]


def is_error(reply):
    """Not counting queries that the last answer, the formula or the time limit rules out."""
    excuses = (
        "no result:",
        "this needs a check",
        "no quantifier-free",
        "false in the model",
        "no term of the input names",
        "strategies do not cover",
    )
    return reply.startswith("(error") and not any(excuse in reply for excuse in excuses)


def answers(replies):
    """Up to the first error, after which a peer may be solving another problem."""
    found = []
    for reply in replies:
        if is_error(reply):
            break
        found += [reply] * (reply in ANSWERS)
    return found


def make_solvers(sente, z3="z3", cvc5="cvc5 --lang=smt2", milliseconds=50):
    limits = ["--check-model", "--timeout", str(milliseconds / 1000), "--memory", "2000"]
    options = {"incremental": "true", "tlimit-per": milliseconds, "arrays-exp": "true"}
    preamble = "".join(f"(set-option :{name} {value})" for name, value in options.items())
    patience = 1.5 + milliseconds / 100
    return {
        "sente": Solver([*shlex.split(str(sente)), *limits], patience=10 * patience),
        "z3": Solver([*shlex.split(z3), "-in", f"-t:{milliseconds}", "-memory:2000"], "", patience),
        "cvc5": Solver(shlex.split(cvc5), preamble, patience),
    }
