import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SENTE = str(Path(os.environ.get("SENTE_BUILD", ROOT / "build")) / "sente")


def call(*command, script=b"", **options):
    data = script.encode() if isinstance(script, str) else script
    done = subprocess.run(
        list(map(str, command)),
        input=data,
        capture_output=True,
        timeout=600,
        check=False,
        **options,
    )
    return subprocess.CompletedProcess(
        command,
        done.returncode,
        done.stdout.decode(errors="replace"),
        done.stderr.decode(errors="replace"),
    )


def must(*command, **options):
    done = call(*command, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def sente(script, *flags):
    return call(SENTE, "--check-model", "--timeout", 100, "--memory", 8000, *flags, script=script)


def replies(script, *flags):
    done = sente(script, *flags)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    return done.stdout.splitlines()


def z3(script):
    return call("z3", "-in", "-T:60", script=script).stdout.split()


def cvc5(script):
    return call(
        "cvc5", "--lang=smt2", "--tlimit=60000", "--arrays-exp", "-q", script=script
    ).stdout.split()


def definitions(reply):
    """A model or strategy, without its outer parentheses."""
    return "\n".join(reply[1:-1])


def text(expression):
    if isinstance(expression, str):
        return expression + "|" * expression.startswith("|")
    return "(" + " ".join(map(text, expression)) + ")"
