import getpass
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from generate import generate, render
from helpers import SENTE, must, replies
from sente_bench.results import load
from sente_bench.scramble import scramble

pytestmark = pytest.mark.tooling


def verdicts(folder):
    run = load(folder)
    return {pair: run.verdict(result) for pair, result in run.results.items()}


def wait_for_lines(path, count):
    for _ in range(3000):
        if path.exists() and path.read_bytes().count(b"\n") >= count:
            return
        time.sleep(0.02)
    pytest.fail("the run makes no progress")


def test_stand_ins_are_classed_rightly(bench):
    bench.add(1)
    glutton = f"{sys.executable} -c 'import time; kept = b\"x\" * (60 << 20); time.sleep(60)'"
    stand_ins = {
        "honest": ("", "solved"),
        "liar": ("echo unsat; exit", "wrong"),
        "hanger": ("trap '' TERM; sleep 60", "timeout"),
        "crasher": ("kill -SEGV $$", "crash"),
        "quitter": ("exit 3", "crash"),
        "forker": (f"(setsid sleep 60 & echo $! > {bench.folder}/orphan)", "solved"),
        "gluttons": (f"{glutton} & {glutton} & {glutton}", "memout"),
        "babbler": ("yes", "crash"),
        "modest": ("echo unknown; exit", "unknown"),
        "confused": ("echo '(error \"no\")'", "error"),
    }
    done = bench.run(
        "out",
        "--timeout",
        4,
        "--memory",
        150,
        "-j",
        2,
        *(
            bench.solver(name, f'[ "$1" = --version ] && exit\n{code}')
            for name, (code, _) in stand_ins.items()
        ),
    )
    assert done.returncode == 1 and "liar: unsat" in done.stdout
    assert verdicts(bench.folder / "out") == {
        (name, "problems/p000.smt2"): verdict for name, (_, verdict) in stand_ins.items()
    }
    assert not Path("/proc", (bench.folder / "orphan").read_text().strip()).exists()


def test_a_killed_run_resumes(bench):
    bench.add(30)
    solver, log = bench.solver("slow", "sleep 0.05"), bench.folder / "out/results.jsonl"
    with subprocess.Popen(
        bench.command("run", bench.problems, "--out", log.parent, solver), start_new_session=True
    ) as process:
        wait_for_lines(log, 12)
        os.killpg(process.pid, signal.SIGKILL)
    kept = log.read_bytes()
    assert len(verdicts(log.parent)) < 30
    log.write_bytes(kept + b'{"solver": "sl')
    assert bench.run("out", solver).returncode == bench.run("whole", solver).returncode == 0
    assert log.read_bytes().startswith(kept) and log.read_bytes().count(b"\n") == 31
    assert verdicts(log.parent) == verdicts(bench.folder / "whole")


def test_clear_messages(bench):
    def complaint(done):
        assert done.returncode == 2 and "Traceback" not in done.stderr
        return done.stderr

    assert "holds no .smt2 file" in complaint(bench.run("out", bench.solver("a")))
    bench.add(2)
    assert "cannot find the program 'no-such-solver'" in complaint(
        bench.run("out", "--solver", "x=no-such-solver")
    )
    assert "holds no results" in complaint(bench("report", "out"))
    bench.run("out", bench.solver("a"))
    assert "another timeout" in complaint(bench.run("out", bench.solver("a"), "--timeout", 3))
    log = bench.folder / "out/results.jsonl"
    log.write_text(log.read_text().replace('"wall": ', '"wall": "", "was": ', 1))
    assert "results.jsonl:2: this line is damaged" in complaint(bench("report", "out"))


def test_a_table_overrides_the_status(bench):
    bench.add(2)
    (bench.folder / "expected.tsv").write_text(
        "file\tanswer\r\nproblems/p000.smt2\tunsat\r\n", encoding="utf-16"
    )
    bench.run("out", bench.solver("a"))
    assert list(verdicts(bench.folder / "out").values()) == ["wrong", "solved"]


def test_the_samples_need_no_download(bench):
    assert bench("run", "--solver", f"sente={SENTE}", "--scramble", "--out", "out").returncode == 0
    assert list(verdicts(bench.folder / "out").values()) == ["solved"] * 24


def test_scrambling_keeps_answers_and_nothing_else():
    scripts = [
        "(set-info :status sat)" + render(generate(seed, profile))
        for profile in ("ground", "LIA")
        for seed in range(40)
    ]
    scrambled = [scramble(script.encode(), 1).decode() for script in scripts]
    assert [
        word for word in (":status", "radius", "Shape", "n_1 ") if word in "".join(scrambled)
    ] == []
    assert replies("(reset)".join(scrambled)) == replies("(reset)".join(scripts))


def test_scrambling_leaves_keywords_alone():
    script = "(declare-const |let| Bool)(declare-const |:named| Bool)(declare-const p Bool)(assert (! p:named a))(assert (let ((q |let|)) (and q |:named| (not a))))(check-sat)"
    assert replies(scramble(script.encode(), 1)) == ["unsat"]


@pytest.fixture
def hosts(tmp_path):
    """Two SSH servers on loopback, and the command to reach them."""
    for key in ("host", "user"):
        must("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / key)
    if os.getuid() == 0:
        os.makedirs("/run/sshd", exist_ok=True)
    servers, configuration = {}, ""
    for name in ("steady", "flaky"):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        settings = [
            f"ListenAddress=127.0.0.1:{port}",
            f"HostKey={tmp_path}/host",
            f"AuthorizedKeysFile={tmp_path}/user.pub",
            "StrictModes=no",
            "PasswordAuthentication=no",
            "UsePAM=yes",
            "PidFile=none",
            f"SetEnv=WHERE={name}",
        ]
        servers[name] = subprocess.Popen(
            [
                "/usr/sbin/sshd",
                "-D",
                "-E",
                tmp_path / f"{name}.log",
                "-f",
                "/dev/null",
                *(f"-o{s}" for s in settings),
            ]
        )
        wait_for_lines(tmp_path / f"{name}.log", 1)
        configuration += f"Host {name}\nHostName 127.0.0.1\nPort {port}\n"
    (tmp_path / "config").write_text(
        f"{configuration}Host *\nUser {getpass.getuser()}\nIdentityFile {tmp_path}/user\nStrictHostKeyChecking no\nUserKnownHostsFile /dev/null\nLogLevel ERROR\n"
    )
    yield servers, f"ssh -F {tmp_path}/config"
    for server in servers.values():
        server.kill()
        server.wait()


def test_a_host_that_drops_out_costs_no_result(bench, hosts):
    servers, ssh = hosts
    bench.add(24)
    # On its third job the flaky host loses its server, and its worker with the batch in hand.
    visits = bench.folder / "visits"
    code = f'case "$1" in {bench.problems}/*) exit 9;; esac\nif [ "$WHERE" = flaky ]; then echo >> {visits}; [ $(wc -l < {visits}) -lt 3 ] || kill -9 {servers["flaky"].pid} $PPID; fi; sleep 0.05'
    done = bench.run("out", bench.solver("a", code), "--hosts", "steady,flaky", "--ssh", ssh)
    assert done.returncode == 0 and "flaky does not answer" in done.stderr
    assert list(verdicts(bench.folder / "out").values()) == ["solved"] * 24


def test_benchexec_module():
    from benchexec.tools.template import BaseTool2
    from benchexec.util import ProcessExitCode
    from sente_bench.benchexec_tool import Tool

    tool = Tool()
    executable = tool.executable(BaseTool2.ToolLocator(tool_directory=os.path.dirname(SENTE)))
    command = tool.cmdline(
        executable,
        [],
        BaseTool2.Task.with_files([Path(__file__).parent.parent / "scripts/exact-decimals.smt2"]),
        None,
    )
    run = BaseTool2.Run(
        list(map(str, command)),
        ProcessExitCode.create(value=0),
        BaseTool2.RunOutput(must(*command).splitlines(True)),
        None,
    )
    assert (
        tool.determine_result(run) == "false"
        and tool.version(executable).startswith("0.")
        and shutil.which(executable)
    )


def test_stability_counts_the_goals_that_change(bench):
    (bench.problems / "two.smt2").write_text("(declare-const p Bool)(check-sat)(reset)(check-sat)")
    steady = bench.solver("steady", "echo sat; echo unknown; exit")
    # Its second answer rests on the seed, which must be set again after the reset.
    moody = bench.solver(
        "moody",
        """echo sat; [ "$(grep -c 'seed 2' "$1")" = 2 ] && echo sat || echo unknown; exit""",
    )
    done = bench("stability", bench.problems, steady, moody, "--ways", 3)
    assert done.returncode == 0 and "moody: 1 unstable in problems/two.smt2" in done.stdout
    rows = [line.split() for line in done.stdout.splitlines()[-2:]]
    assert rows == [["steady", "2", "1", "0", "1"], ["moody", "2", "1", "1", "0"]]
    fickle = bench.solver("fickle", """grep -q 'seed 2' "$1" && echo sat || echo unsat; exit""")
    done = bench("stability", bench.problems, fickle, "--ways", 2)
    assert done.returncode == 1 and "fickle: WRONG in problems/two.smt2" in done.stdout
