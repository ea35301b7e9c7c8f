"""Has Sente certify its answers to generated scripts, and checks the certificates."""

import subprocess
import tempfile
from pathlib import Path

from batches import OPPOSITE, answers
from sente_check.obligations import build_obligations
from sente_check.peer import in_scopes
from sente_check.syntax import RejectedError


def write_certificate(sente, script, folder):
    """The answers, and the certificate or None."""
    problem, certificate = folder / "problem.smt2", folder / "certificate"
    problem.write_text(script)
    certificate.unlink(missing_ok=True)
    done = subprocess.run(
        [*sente.command, "--certificate", certificate, problem], capture_output=True, check=False
    )
    replies = done.stdout.decode(errors="replace").splitlines() + ["crash"] * (done.returncode < 0)
    return replies, certificate.read_bytes() if certificate.exists() else None


def judge_queries(obligations, replies, solvers):
    """A query that z3 finds satisfiable gets a second opinion."""
    if replies == ["unsat"] * len(obligations):
        return "confirmed"
    if len(replies) != len(obligations) and "timeout" not in replies:
        return f"z3 says {[reply for reply in replies if reply != 'unsat'][:1]}"
    doubted = [o for o, reply in zip(obligations, replies, strict=False) if reply == "sat"]
    for obligation in doubted:
        if all(
            solvers[peer].answers([obligation.query]) != [["unsat"]] for peer in ("cvc5", "sente")
        ):
            return f"{obligation.label} is false"
    return "open"


def certified_answers(script, solvers):
    """Sente's answers, if their certificate is confirmed; else none."""
    with tempfile.TemporaryDirectory() as folder:
        _, certificate = write_certificate(solvers["sente"], script, Path(folder))
    if not certificate:
        return []
    claimed, obligations = build_obligations(script.encode(), certificate)
    (replies,) = solvers["z3"].run([in_scopes(obligations)])
    return claimed if replies == ["unsat"] * len(obligations) else []


def check_certificates(scripts, solvers, tally):
    """Takes scripts by seed, and yields (seed, script, fault)."""
    pending = []
    with tempfile.TemporaryDirectory() as folder:
        for seed, script in scripts.items():
            replies, certificate = write_certificate(solvers["sente"], script, Path(folder))
            if "crash" in replies:
                yield seed, script, "a crash with --certificate"
            if not certificate:
                tally["certificate not written"] += any(a in OPPOSITE for a in answers(replies))
                continue
            try:
                claimed, obligations = build_obligations(script.encode(), certificate)
            except RejectedError as error:
                yield seed, script, f"its certificate is rejected: {error}"
                continue
            if claimed != answers(replies):
                yield seed, script, "its certificate is for other answers"
            pending.append((seed, obligations))
    verdicts = solvers["z3"].run([in_scopes(obligations) for _, obligations in pending])
    for (seed, obligations), replies in zip(pending, verdicts, strict=True):
        verdict = judge_queries(obligations, replies, solvers)
        if verdict in ("confirmed", "open"):
            tally[f"certificate {verdict}"] += 1
        else:
            yield seed, scripts[seed], f"in its certificate, {verdict}"
