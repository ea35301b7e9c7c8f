"""Runs a batch of jobs one after another, and prints a line of JSON for each.

GNU parallel pipes this file's text, with a call to `work` appended, into `python3 -` on whichever
host is free. So it needs nothing but Linux and the standard library, and Python starts once for many
short jobs. It adopts every orphan of a solver, so limits and accounts cover the whole process tree.
"""

from __future__ import annotations

import base64
import contextlib
import ctypes
import json
import os
import re
import select
import signal
import sys
import tempfile
import time
from typing import Any

SET_CHILD_SUBREAPER = 36
POLL_SECONDS = 0.02
OUTPUT_LIMIT = 64 << 20
EXCERPT = 300
ANSWER = re.compile(r"(sat|unsat|unknown)(\s*[(;].*)?")  # some solvers add a reason


def read(path: str) -> str:
    try:
        with open(path, errors="replace") as file:
            return file.read()
    except OSError:  # the process has just ended
        return ""


def descendants() -> list[int]:
    parents: dict[int, list[int]] = {}
    if not os.path.exists("/proc/thread-self/children"):
        for name in filter(str.isdigit, os.listdir("/proc")):
            fields = read(f"/proc/{name}/stat").rpartition(")")[2].split()
            parents.setdefault(int(fields[1]) if fields else 0, []).append(int(name))
    found = [os.getpid()]
    for process in found:
        found += parents.get(process, [])
        with contextlib.suppress(OSError):
            for thread in [] if parents else os.listdir(f"/proc/{process}/task"):
                found += map(int, read(f"/proc/{process}/task/{thread}/children").split())
    return found[1:]


def resident_mebibytes() -> float:
    pages = sum(
        int((read(f"/proc/{process}/statm") or "0 0").split()[1]) for process in descendants()
    )
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20


def reap_all() -> tuple[float, float]:
    """Ends what is left of the tree. Returns its CPU seconds and its largest peak in MiB."""
    seconds = peak = 0.0
    with contextlib.suppress(ChildProcessError):
        while True:
            process, _, usage = os.wait4(-1, os.WNOHANG)
            seconds, peak = (
                seconds + usage.ru_utime + usage.ru_stime,
                max(peak, usage.ru_maxrss / 1024),
            )
            for survivor in [] if process else descendants():
                with contextlib.suppress(ProcessLookupError):
                    os.kill(survivor, signal.SIGKILL)
            time.sleep(0 if process else 0.001)
    return seconds, peak


def watch(process: int, output: int, deadline: float, memory: float) -> tuple[str, float]:
    """Waits for the process or a limit. Returns the cause, and the most memory seen."""
    ended, peak = os.pidfd_open(process), 0.0
    try:
        while not select.select(
            [ended], [], [], max(0, min(POLL_SECONDS, deadline - time.monotonic()))
        )[0]:
            peak = max(peak, resident_mebibytes())
            if peak > memory:
                return "memory", peak
            if time.monotonic() >= deadline:
                return "timeout", peak
            if os.fstat(output).st_size > OUTPUT_LIMIT:
                return "output", peak
        return "exit", peak
    finally:
        os.close(ended)


def measure(
    command: list[str], timeout: float, memory: float, keep: int = EXCERPT
) -> dict[str, Any]:
    with open(os.memfd_create("output"), "rb") as file:
        output = file.fileno()
        files = [
            (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
            (os.POSIX_SPAWN_DUP2, output, 1),
            (os.POSIX_SPAWN_DUP2, output, 2),
        ]
        start, code = time.monotonic(), 0
        process = os.posix_spawnp(
            command[0],
            command,
            os.environ,
            file_actions=files,
            setsid=True,
            setsigdef=[signal.SIGPIPE],
        )
        try:
            cause, seen = watch(process, output, start + timeout, memory)
            wall = time.monotonic() - start
            status = (
                os.waitid(os.P_PID, process, os.WEXITED | os.WNOWAIT) if cause == "exit" else None
            )
            if status:
                cause, code = (
                    ("exit" if status.si_code == os.CLD_EXITED else "signal"),
                    status.si_status,
                )
        finally:
            cpu, peak = reap_all()
        file.seek(0)
        lines = [
            line.strip() for line in file.read(OUTPUT_LIMIT).decode(errors="replace").splitlines()
        ]
    return {
        "answers": [found[1] for found in map(ANSWER.fullmatch, lines) if found],
        "error": any(line.startswith("(error") for line in lines),
        "output": "\n".join(line for line in lines if line not in ("sat", "unsat", "unknown"))[
            :keep
        ],
        "cause": cause,
        "code": code,
        "wall": round(wall, 5),
        "cpu": round(cpu, 5),
        "memory": round(max(seen, peak), 1),
    }


def describe_machine() -> dict[str, Any]:
    models = [
        line.partition(":")[2].strip()
        for line in read("/proc/cpuinfo").splitlines()
        if line.startswith("model name")
    ]
    system = os.uname()
    return {
        "host": system.nodename,
        "processor": models[0] if models else system.machine,
        "cores": os.cpu_count(),
        "memory": os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") >> 20,
        "system": f"{system.sysname} {system.release}",
    }


def work(order: str) -> None:
    batch = json.loads(order)
    ctypes.CDLL(None).prctl(SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: sys.exit(1))
    print(json.dumps({"machine": describe_machine()}), flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for job in batch["jobs"]:
            path = job["path"]
            if path in batch["contents"]:
                with open(os.path.join(folder, "problem.smt2"), "wb") as file:
                    file.write(base64.b64decode(batch["contents"][path]))
                path = file.name
            try:
                keep = OUTPUT_LIMIT if batch["whole_output"] else EXCERPT
                result = measure([*job["command"], path], batch["timeout"], batch["memory"], keep)
            except OSError as error:
                sys.exit(f"{os.uname().nodename}: cannot run {job['command'][0]}: {error.strerror}")
            print(
                json.dumps(
                    {
                        "solver": job["solver"],
                        "file": job["file"],
                        "host": os.uname().nodename,
                        **result,
                    }
                ),
                flush=True,
            )
