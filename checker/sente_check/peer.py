"""Puts the queries to a solver: in batches, since starting one is slow, and several batches at once."""

import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

from .queries import LOGIC, Obligation
from .syntax import RejectedError

BATCH_QUERIES, BATCH_BYTES = 400, 1_000_000
QUICK_MILLISECONDS = 200
OLDER_ARITHMETIC = "(set-option :timeout 3000)(set-option :smt.arith.solver 2)"


@dataclass(frozen=True)
class Peer:
    command: list[str]
    deadline: float | None = None  # by time.monotonic
    jobs: int = 1
    progress: bool = False


def ask(peer: Peer, text: str) -> list[str]:
    """The solver's replies, one a line."""
    seconds = None if peer.deadline is None else max(peer.deadline - time.monotonic(), 0)
    with tempfile.NamedTemporaryFile("w+", suffix=".smt2") as script:
        script.write(text)
        script.seek(0)
        words = peer.command if "-in" in peer.command else [*peer.command, script.name]
        try:
            output = subprocess.run(
                words, stdin=script, capture_output=True, timeout=seconds, check=False
            ).stdout
        except subprocess.TimeoutExpired as expired:
            output = (expired.stdout or b"") + b"nothing in time"
    return output.decode(errors="replace").splitlines()


def in_scopes(obligations: list[Obligation]) -> str:
    return "".join(f"(push 1)\n{each.query.removeprefix(LOGIC)}(pop 1)\n" for each in obligations)


def not_refuted(batch: list[Obligation], replies: list[str]) -> list[Obligation]:
    if len(replies) != len(batch) or not {*replies} <= {"sat", "unsat", "unknown"}:
        return batch
    return [each for each, reply in zip(batch, replies, strict=True) if reply != "unsat"]


def drop_easy(peer: Peer, batch: list[Obligation]) -> list[Obligation]:
    """z3 takes longer to reset than to answer most queries, so each first gets a moment in a scope.
    Its older arithmetic then refutes at once some nests of `div` on which the default stalls."""
    if Path(peer.command[0]).name != "z3":
        return batch
    quick = f"(set-option :timeout {QUICK_MILLISECONDS})\n{LOGIC}{in_scopes(batch)}"
    batch = not_refuted(batch, ask(peer, quick))
    older = "(reset)\n".join(OLDER_ARITHMETIC + each.query for each in batch)
    return not_refuted(batch, ask(peer, older)) if batch else []


def confirm_batch(peer: Peer, batch: list[Obligation]) -> int:
    """Anything but `unsat`, an error too, fails."""
    left = drop_easy(peer, batch)
    replies = ask(peer, "(reset)\n".join(each.query for each in left)) if left else []
    for obligation, reply in zip(left, replies + ["nothing"] * len(left), strict=False):
        if reply == "sat" and obligation.exact:
            raise RejectedError(f"{obligation.label}: its claim is false")
        if reply == "sat":
            raise RejectedError(f"{obligation.label}: it is false, or a quantifier needs a witness")
        if reply != "unsat":
            raise RejectedError(f"{obligation.label}: the solver answered {reply!r}")
    if len(replies) > len(left):
        raise RejectedError(f"the solver said more than it was asked: {replies[-1]!r}")
    return len(batch)


def split_batches(obligations: list[Obligation], jobs: int) -> list[list[Obligation]]:
    limit = min(BATCH_QUERIES, max(40, len(obligations) // jobs + 1))
    batches: list[list[Obligation]] = []
    size = 0
    for obligation in obligations:
        if not batches or len(batches[-1]) == limit or size > BATCH_BYTES:
            batches.append([])
            size = 0
        batches[-1].append(obligation)
        size += len(obligation.query)
    return batches


def confirm(peer: Peer, obligations: list[Obligation]) -> None:
    """Raises for the earliest batch that fails."""
    with ThreadPoolExecutor(peer.jobs) as pool:
        batches = split_batches(obligations, peer.jobs)
        futures, done = [pool.submit(confirm_batch, peer, batch) for batch in batches], 0
        try:
            for future in as_completed(futures):
                if future.exception():
                    break
                done += future.result()
                if peer.progress:
                    print(f"{done} of {len(obligations)} queries", end="\r", file=sys.stderr)
        finally:
            pool.shutdown(cancel_futures=True)
            if peer.progress:
                print(end="\033[K", file=sys.stderr, flush=True)
    for future in futures:
        future.result()
