"""The command sente-bench. It exits 0, 1 on a wrong answer or a regression, and 2 on other trouble."""

import argparse
import math
import re
import shlex
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from . import regress
from .compare import Side, Threshold, compare, pair_solvers
from .engine import Machines, run_into
from .errors import BenchError
from .problems import find_problems
from .report import summary, write_files
from .results import TRACKS, Run, load
from .samples import write_samples
from .scores import Scores
from .shrink import shrink
from .solvers import PRESETS, find_solver, find_solvers
from .stability import describe, measure_stability
from .tables import printable
from .tracks import suited_problems


def measure(options: argparse.Namespace, solvers: list[str], out: Path) -> Run:
    hosts = tuple(host for host in options.hosts.split(",") if host)
    wanted = Run(
        options.timeout,
        options.memory,
        options.seed if options.scramble else None,
        find_solvers(solvers, must_exist=not hosts),
    )
    wanted.problems = find_problems(
        options.folders or [write_samples(out / "samples")], options.match, options.every
    )
    machines = Machines(options.jobs, hosts, options.ssh)
    wanted.track = getattr(options, "track", TRACKS[0])
    wanted.certified = getattr(options, "certify", False)
    if wanted.certified and wanted.track != TRACKS[0]:
        raise BenchError(f"--certify goes only with the track {TRACKS[0]}")
    if wanted.certified and not any(s.version.startswith("Sente") for s in wanted.solvers.values()):
        raise BenchError("--certify needs Sente among the solvers, and on this machine")
    if wanted.track != TRACKS[0]:
        wanted.problems = suited_problems(wanted)
    if wanted.track != TRACKS[0] or wanted.certified:
        machines = replace(machines, validator=tuple(find_solver(options.validator).command))
    return run_into(wanted, out, machines)


def run_command(options: argparse.Namespace) -> bool:
    scores = Scores(measure(options, options.solver or ["sente"], options.out))
    print(summary(scores))
    return bool(scores.disagreements)


def report_command(options: argparse.Namespace) -> bool:
    scores = Scores(load(options.folder))
    print(summary(scores))
    print("\nwrote", *write_files(scores, options.folder))
    return False


def judge(options: argparse.Namespace, old: Side, new: Side) -> bool:
    text, regressed = compare(old, new, Threshold(options.ratio, options.seconds))
    print(printable(f"{old.solver} -> {new.solver}"), text, sep="\n")
    return regressed


def compare_command(options: argparse.Namespace) -> bool:
    old, new = load(options.old), load(options.new)
    if (old.timeout, old.memory, old.scramble) != (new.timeout, new.memory, new.scramble):
        print("sente-bench: the two runs differ in their limits or scrambling", file=sys.stderr)
    return (
        sum(
            judge(options, Side(old, first), Side(new, second))
            for first, second in pair_solvers(old, new)
        )
        > 0
    )


def regress_command(options: argparse.Namespace) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        program, *flags = shlex.split(options.program)
        trees = regress.build_both(options.revision, Path(scratch), options.build)
        solvers = [f"{tree.name}={shlex.join([str(tree / program), *flags])}" for tree in trees]
        run = measure(options, solvers, options.out or Path(scratch) / "results")
        return judge(options, Side(run, "old"), Side(run, "new"))


def stability_command(options: argparse.Namespace) -> bool:
    wanted = Run(options.timeout, options.memory, None, find_solvers(options.solver or ["sente"]))
    wanted.problems = find_problems(options.folders, options.match, options.every)
    found = measure_stability(wanted, int(options.ways), Machines(options.jobs))
    print(describe(found))
    return any(each.contradictory for each in found.values())


def shrink_command(options: argparse.Namespace) -> bool:
    solvers = list(find_solvers(options.solver or ["sente", "z3"]).values())
    print(
        shrink(
            options.file,
            options.out or Path(options.file.stem + ".small.smt2"),
            solvers,
            options.timeout,
            options.memory,
        )
    )
    return False


def positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def positive_number(text: str) -> float:
        if not 0 < kind(text) < math.inf:
            raise ValueError(text)
        return kind(text)

    return positive_number


def add_limits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--timeout",
        metavar="S",
        type=positive(float),
        default=10.0,
        help="wall-clock seconds for each job (10)",
    )
    parser.add_argument(
        "--memory",
        metavar="MIB",
        type=positive(float),
        default=4096.0,
        help="resident memory for each job (4096)",
    )


def add_solvers(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--solver",
        metavar="NAME[=COMMAND]",
        action="append",
        help=f"repeatable; COMMAND gets the file last; presets: {', '.join(PRESETS)} ({default})",
    )


def add_files(parser: argparse.ArgumentParser, has_default: bool) -> None:
    parser.add_argument(
        "folders",
        metavar="FOLDER",
        type=Path,
        nargs="*" if has_default else "+",
        help="searched for .smt2 files; or a .set or .yml file"
        + " (the built-in samples)" * has_default,
    )
    add_limits(parser)
    parser.add_argument("--match", metavar="REGEX", default="", help="only files whose names match")
    parser.add_argument(
        "--every", metavar="N", type=positive(int), default=1, help="only every Nth file"
    )
    parser.add_argument(
        "--jobs",
        "-j",
        metavar="N",
        type=positive(int),
        default=1,
        help="jobs at once on each host (1)",
    )


def add_measuring(parser: argparse.ArgumentParser) -> None:
    add_files(parser, has_default=True)
    parser.add_argument(
        "--scramble", action="store_true", help="rename symbols, shuffle assertions, strip :status"
    )
    parser.add_argument("--seed", type=int, default=1, help="of the scrambling (1)")
    parser.add_argument(
        "--hosts", metavar="LOGIN,...", default="", help="run there over SSH; ':' is this machine"
    )
    parser.add_argument(
        "--ssh", metavar="COMMAND", default="ssh", help="how to reach the hosts (ssh)"
    )


def add_threshold(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ratio",
        type=positive(float),
        default=Threshold.ratio,
        help="slower means this many times as long (%(default)s)",
    )
    parser.add_argument(
        "--seconds",
        type=positive(float),
        default=Threshold.seconds,
        help="and this much longer (%(default)s)",
    )


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sente-bench", description="Benchmarks SMT-LIB solvers, and finds regressions."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, action: Callable[[argparse.Namespace], bool], text: str
    ) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=text, description=text)
        subparser.set_defaults(action=action)
        return subparser

    run = command(
        "run", run_command, "measure solvers on files; the same command resumes a killed run"
    )
    add_solvers(run, "sente")
    run.add_argument(
        "--out", metavar="DIR", type=Path, required=True, help="the folder for the results"
    )
    add_measuring(run)
    run.add_argument(
        "--track", choices=TRACKS, default=TRACKS[0], help="what is scored (%(default)s)"
    )
    run.add_argument(
        "--validator",
        metavar="NAME[=COMMAND]",
        default="z3",
        help="the solver that checks cores, models and certificates (z3)",
    )
    run.add_argument(
        "--certify", action="store_true", help="check each answer of Sente from its certificate"
    )
    command("report", report_command, "rank the solvers, and write CSV and HTML").add_argument(
        "folder", metavar="DIR", type=Path
    )
    comparison = command("compare", compare_command, "list wrong, lost, slower and gained files")
    comparison.add_argument("old", metavar="OLD", type=Path)
    comparison.add_argument("new", metavar="NEW", type=Path)
    add_threshold(comparison)
    regression = command(
        "regress", regress_command, "build a git revision and the working tree, and compare them"
    )
    regression.add_argument("revision", metavar="REV")
    add_measuring(regression)
    add_threshold(regression)
    regression.add_argument(
        "--build",
        metavar="COMMAND",
        default=regress.BUILD,
        help="run by sh in each tree (%(default)s)",
    )
    regression.add_argument(
        "--program",
        metavar="COMMAND",
        default=regress.PROGRAM,
        help="relative to each tree (%(default)s)",
    )
    regression.add_argument(
        "--out", metavar="DIR", type=Path, help="keep the results in this new folder"
    )
    stability = command(
        "stability", stability_command, "count the goals whose answer changes under scrambling"
    )
    add_solvers(stability, "sente")
    add_files(stability, has_default=False)
    stability.add_argument(
        "--ways", metavar="N", type=positive(int), default=10, help="to scramble each file (10)"
    )
    shrinking = command(
        "shrink", shrink_command, "reduce a file on which solvers disagree, or one crashes"
    )
    shrinking.add_argument("file", metavar="FILE", type=Path)
    add_solvers(shrinking, "sente and z3")
    add_limits(shrinking)
    shrinking.add_argument("--out", metavar="FILE", type=Path, help="(NAME.small.smt2, here)")
    return parser


def main() -> int:
    options = make_parser().parse_args()
    try:
        return int(options.action(options))
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"sente-bench: {place}{error.strerror or error}", file=sys.stderr)
    except (BenchError, re.error) as error:
        print(f"sente-bench: {error}", file=sys.stderr)
    except ModuleNotFoundError as error:
        print(f"sente-bench: {error.name} is missing; install sente[bench]", file=sys.stderr)
    except KeyboardInterrupt:
        print("sente-bench: interrupted; the results so far are kept", file=sys.stderr)
        return 130
    return 2
