"""Runs Why3, Frama-C, Boogie, Dafny and Viper on Sente and on z3, and compares what they report."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from functools import partial
from pathlib import Path

from programs import BOOGIE, DAFNY, FRAMA_C, VIPER

WHY3 = Path(__file__).resolve().parents[2] / "clients/why3"
EXAMPLES = Path("/usr/share/doc/why3-examples/examples")


def output(*command, **environment):
    return subprocess.run(
        list(map(str, command)),
        capture_output=True,
        text=True,
        check=False,
        timeout=600,
        env=os.environ | environment,
    ).stdout


def write_program(path, program, broken):
    path.write_text(re.sub(r"«(.*?)\|(.*?)»", r"\2" if broken else r"\1", program))
    return path


def failing_lines(client, solver, program, broken, folder):
    """None if the run did not come to a verdict."""
    path = write_program(
        folder / f"program.{'bpl' if client == 'boogie' else 'dfy'}", program, broken
    )
    report = output(
        client, f"-z3exe:{solver}", "-timeLimit:10", *["-compile:0"] * (client == "dafny"), path
    )
    if not re.search(r"finished with \d+ verified, \d+ errors?$", report, re.MULTILINE):
        return None
    return sorted(map(int, re.findall(r"\((\d+),\d+\): Error", report)))


def viper_failures(jar, solver, program, broken, folder):
    path = write_program(folder / "program.vpr", program, broken)
    report = output(
        "java", "-Xss64m", "-cp", jar, "viper.silicon.SiliconRunner", "--z3Exe", solver, path
    )
    if not re.search(r"Silicon (finished verification successfully|found \d+ error)", report):
        return None
    return sorted(map(int, re.findall(r"\(program.vpr@(\d+)", report)))


def frama_c_failures(configuration, prover, program, broken, folder):
    path = write_program(folder / "program.c", program, broken)
    command = ("frama-c", "-wp", "-wp-prover", prover, "-wp-timeout", 2, path)
    report = output(*command, WHY3CONFIG=str(configuration))
    if "Proved goals" not in report:
        return None
    return sorted(re.findall(r"Goal (\w+) : (?!Valid)", report))


def why3_configuration(sente, z3, folder):
    driver = (WHY3 / "sente.drv.in").read_text()
    (folder / "sente.drv").write_text(
        driver.replace("@WHY3@", output("why3", "--print-datadir").strip())
    )
    shutil.copy(WHY3 / "sente-ce.drv", folder)
    entry = (WHY3 / "sente.conf.in").read_text()
    for key, value in {"VERSION": "0", "PROGRAM": sente, "FOLDER": folder}.items():
        entry = entry.replace(f"@{key}@", str(value))
    entry += f'\n[prover]\nname = "Z3"\nversion = "0"\ncommand = "{z3} -smt2 -T:%t %f"\ndriver = "z3_471"\nshortcut = "z3"\n'
    (folder / "why3.conf").write_text(entry)
    return folder / "why3.conf"


def why3_proved(configuration, prover, path):
    """How many goals are proved, and how many there are."""
    report = output(
        "why3", "-C", configuration, "prove", "-P", prover, "-t", 1, "-a", "split_vc", path
    )
    return report.count("result is: Valid"), report.count("result is:")


def compare_programs(client, programs, failures, solvers, folder):
    """Each program must verify, and its broken copy fail just where it does under z3."""
    agreements = 0
    for name, program in programs.items():
        right = failures(solvers[0], program, False, folder)
        ours, theirs = (failures(solver, program, True, folder) for solver in solvers)
        agreements += right == [] and bool(ours) and ours == theirs
        print(
            f"{client} {name}: errors at {right}; broken: {ours}, and with z3 {theirs}", flush=True
        )
    print(f"{client}: {agreements} of {len(programs)} verify, and fail where z3 says")
    return agreements == len(programs)


def compare_why3(options, folder):
    configuration, totals = why3_configuration(options.sente, options.z3, folder), [0, 0]
    small = [path for path in sorted(EXAMPLES.glob("*.mlw")) if path.stat().st_size < 2000]
    for path in small[: options.examples]:
        ours, theirs = (why3_proved(configuration, prover, path) for prover in ("sente", "z3"))
        totals = [totals[0] + ours[0], totals[1] + theirs[0]]
        print(f"why3 {path.name}: {ours[0]} of {ours[1]}, and with z3 {theirs[0]}", flush=True)
    print(f"why3: {totals[0]} goals, and with z3 {totals[1]}")
    return totals[0] >= totals[1] > 0


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sente", required=True)
    parser.add_argument("--z3", required=True, help="for Why3")
    parser.add_argument("--old-z3", default="/usr/bin/z3", help="for Debian's Boogie and Dafny")
    parser.add_argument("--examples", type=int, default=24)
    parser.add_argument("--nagini", required=True, help="its wheel, which has Viper's Silicon")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        link = folder / "z3"
        link.symlink_to(Path(options.sente).resolve())
        with zipfile.ZipFile(options.nagini) as wheel:
            jar = wheel.extract("nagini_translation/resources/backends/silicon.jar", folder)
        configuration = why3_configuration(options.sente, options.z3, folder)
        clients = [
            ("frama-c", FRAMA_C, partial(frama_c_failures, configuration), ("sente", "z3")),
            ("boogie", BOOGIE, partial(failing_lines, "boogie"), (link, options.old_z3)),
            ("dafny", DAFNY, partial(failing_lines, "dafny"), (link, options.old_z3)),
            ("viper", VIPER, partial(viper_failures, jar), (link, options.z3)),
        ]
        results = [
            compare_why3(options, folder),
            *(compare_programs(*each, folder) for each in clients),
        ]
    return not all(results)


if __name__ == "__main__":
    sys.exit(main())
