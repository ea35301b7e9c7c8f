"""Hands batches of jobs to GNU parallel, on local cores or over SSH, and takes in the results."""

import base64
import contextlib
import fcntl
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, replace
from itertools import islice
from pathlib import Path
from typing import IO

from .certify import certify, wants_certificate
from .errors import BenchError
from .results import TRACKS, Result, Run, Validation, load, save_settings
from .tracks import pose, script_of, validate

# A batch spreads the start of Python over its jobs, but a slow one holds up the end of the run.
BATCH_LIMIT, BATCHES_PER_SLOT = 24, 6
SSH_OPTIONS = "-o BatchMode=yes -o ConnectTimeout=10 -o ServerAliveInterval=5"


@dataclass(frozen=True)
class Machines:
    jobs: int = 1  # at once, on each host
    hosts: tuple[str, ...] = ()  # GNU parallel's sshlogins; none means this machine
    ssh: str = "ssh"
    validator: tuple[str, ...] = ("z3",)  # of cores, models and certificates; it runs here


def missing_pairs(run: Run) -> list[tuple[str, str]]:
    """The solvers take turns on each file, and in going first, so that noise falls on all alike."""
    names = list(run.solvers)
    turns = (
        (names[(i + k) % len(names)], file)
        for i, file in enumerate(run.problems)
        for k in range(len(names))
    )
    return [pair for pair in turns if pair not in run.results]


def programs(run: Run, pairs: list[tuple[str, str]], machines: Machines) -> Iterator[bytes]:
    """One Python program for each batch. Data enters it only as a string literal."""
    worker = Path(__file__).with_name("worker.py").read_text()
    size = max(
        1,
        min(
            BATCH_LIMIT,
            len(pairs) // (BATCHES_PER_SLOT * machines.jobs * max(1, len(machines.hosts))),
        ),
    )
    for start in range(0, len(pairs), size):
        jobs = [
            {
                "solver": s,
                "file": f,
                "path": run.problems[f].path,
                "command": run.solvers[s].command,
            }
            for s, f in pairs[start : start + size]
        ]
        contents, tracked = {}, run.track != TRACKS[0]
        if machines.hosts or run.scramble is not None or tracked:
            for _, file in pairs[start : start + size]:
                data = pose(script_of(run, file), run.track) if tracked else script_of(run, file)
                contents[run.problems[file].path] = base64.b64encode(data).decode()
        limits = {"timeout": run.timeout, "memory": run.memory, "whole_output": tracked}
        order = json.dumps({"jobs": jobs, "contents": contents, **limits})
        yield f"{worker}\nwork({order!r})\n\0".encode()


def parallel_command(machines: Machines) -> list[str]:
    if not shutil.which("parallel"):
        raise BenchError("GNU parallel is missing; on Debian, install the package parallel")
    command = [
        "parallel",
        "--plain",
        "--pipe",
        "-N1",
        "--recend",
        r"\0",
        "--removerecsep",
        "--block",
        "64k",
        "--line-buffer",
        "--jobs",
        str(machines.jobs),
    ]
    if not machines.hosts:
        return [*command, f"exec {shlex.quote(sys.executable)} -I -S -"]
    return [
        *command,
        "--ssh",
        f"{machines.ssh} {SSH_OPTIONS}",
        "--sshlogin",
        ",".join(machines.hosts),
        "python3 -I -S -",
    ]


def reachable(machines: Machines) -> Machines:
    def answers(host: str) -> bool:
        login = host.partition("/")[2] if host.partition("/")[0].isdigit() else host
        probe = [*shlex.split(machines.ssh), *SSH_OPTIONS.split(), "--", login, "true"]
        return (
            login == ":"
            or not subprocess.run(
                probe, stdin=subprocess.DEVNULL, capture_output=True, check=False
            ).returncode
        )

    hosts = tuple(filter(answers, machines.hosts))
    if machines.hosts and not hosts:
        raise BenchError(
            "no host answers over SSH; the results so far are kept, so run again to resume"
        )
    for host in sorted(set(machines.hosts) - set(hosts)):
        print(f"sente-bench: {host} does not answer; its jobs go to the others", file=sys.stderr)
    return replace(machines, hosts=hosts)


class Progress:
    def __init__(self, run: Run) -> None:
        self.run, self.total, self.first = (
            run,
            len(run.solvers) * len(run.problems),
            len(run.results),
        )
        self.start = self.shown = time.monotonic()
        self.live = sys.stderr.isatty()

    def show(self) -> None:
        now, done = time.monotonic(), len(self.run.results)
        if done == self.first or (
            now - self.shown < (0.2 if self.live else 10) and done < self.total
        ):
            return
        self.shown = now
        minutes, seconds = divmod(
            round((now - self.start) * (self.total - done) / (done - self.first)), 60
        )
        ending = "\033[K\r" if self.live and done < self.total else "\n"
        print(
            f"{done}/{self.total} jobs, about {minutes}:{seconds:02} left",
            end=ending,
            file=sys.stderr,
            flush=True,
        )


def feed(pipe: IO[bytes], batches: Iterator[bytes], failures: list[str]) -> None:
    try:
        with contextlib.suppress(BrokenPipeError), pipe:
            pipe.writelines(batches)
    except OSError as error:
        failures.append(f"{error.filename}: {error.strerror}")


def record(run: Run, validation: Validation, log: IO[str]) -> None:
    run.validations[validation.solver, validation.file] = validation
    print(json.dumps({"validation": asdict(validation)}), file=log, flush=True)


def certify_all(run: Run, results: Iterable[Result], machines: Machines, log: IO[str]) -> None:
    for result in results:
        if wants_certificate(run, result):
            record(run, certify(run, result, list(machines.validator)), log)


def run_pass(run: Run, machines: Machines, log: IO[str] | None, progress: Progress | None) -> str:
    """Tries each missing job once. Returns what went wrong, if anything."""
    failures: list[str] = []
    with (
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(
            parallel_command(machines), stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors
        ) as engine,
    ):
        assert engine.stdin and engine.stdout
        threading.Thread(
            target=feed,
            args=(engine.stdin, programs(run, missing_pairs(run), machines), failures),
            daemon=True,
        ).start()
        try:
            for line in engine.stdout:
                # A line may be cut short by a host that drops out, or be a login shell's greeting.
                with contextlib.suppress(ValueError, KeyError, TypeError):
                    if run.take(json.loads(line)) and log:
                        print(line.decode().strip(), file=log, flush=True)
                if log:
                    certify_all(run, islice(reversed(run.results.values()), 1), machines, log)
                if progress:
                    progress.show()
        except BaseException:
            engine.terminate()
            raise
        errors.seek(0)
        return "; ".join(failures + errors.read().decode(errors="replace").splitlines()[-2:])


def complete(run: Run, machines: Machines, log: IO[str] | None = None) -> None:
    """Passes repeat while they bring results, so a host that drops out only costs time."""
    progress = Progress(run) if log else None
    while missing_pairs(run):
        before, working = len(run.results), reachable(machines)
        trouble = run_pass(run, working, log, progress)
        if len(run.results) == before and working == reachable(machines):
            raise BenchError(f"{len(missing_pairs(run))} jobs did not run: {trouble}")


def validate_all(run: Run, validator: list[str], log: IO[str]) -> None:
    for pair, result in run.results.items():
        if pair not in run.validations:
            record(run, validate(run, result, script_of(run, result.file), validator), log)


def resume(wanted: Run, folder: Path) -> Run:
    if not (folder / "run.json").exists():
        if (folder / "results.jsonl").stat().st_size:
            raise BenchError(f"{folder} has results but no run.json")
        return wanted
    run = load(folder)
    changed = [
        name
        for name in ("timeout", "memory", "scramble", "track", "certified")
        if getattr(run, name) != getattr(wanted, name)
    ]
    changed += [
        f"solver {name}"
        for name, solver in wanted.solvers.items()
        if run.solvers.get(name, solver) != solver
    ]
    if changed:
        raise BenchError(
            f"{folder} holds a run with another {' and '.join(changed)}; choose another --out"
        )
    run.solvers.update(wanted.solvers)
    run.problems.update(wanted.problems)
    return run


def run_into(wanted: Run, folder: Path, machines: Machines) -> Run:
    """Measures what the folder lacks, and appends each result as it comes."""
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / "results.jsonl", "a") as log:
        try:
            fcntl.flock(log, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise BenchError(f"another run is writing to {folder}") from None
        run = resume(wanted, folder)
        log.truncate((folder / "results.jsonl").read_bytes().rfind(b"\n") + 1)
        save_settings(run, folder)
        certify_all(run, run.results.values(), machines, log)
        complete(run, machines, log)
        if run.track != TRACKS[0]:
            validate_all(run, list(machines.validator), log)
    return run
