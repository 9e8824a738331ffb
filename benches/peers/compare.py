#!/usr/bin/env python3
"""Times built peer drivers beside `analyze --format summary`, on the same generated files."""

import argparse
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

# The last assertion of this program can fail, and the others hold. A library that is built wrongly
# may empty its state at the first relation, and then it proves everything in no time.
FALSE_ASSERTION = """
n = rand(10, 100000);
i = 0;
while i < n && nondet() > 0 { i = i + 1; }
j = 3;
while j < n && nondet() > 0 { j = j + 1; }
assert i <= n;
assert j <= n;
assert i <= j;
"""


@dataclass
class Timing:
    """The best that one command has done on one file."""

    seconds: float = math.inf
    timed_out: bool = False
    failure: str = ""
    output: str = ""

    def measure(self, command: list[str], timeout: float, counts_cpu: bool = False) -> None:
        if self.timed_out or self.failure:
            return
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as child:
            # Waiting with a timeout polls, which would add to a time of a few milliseconds.
            timer = threading.Timer(timeout, child.kill)
            timer.start()
            try:
                output = child.stdout.read()
                _, status, usage = os.wait4(child.pid, 0)
                child.returncode = os.waitstatus_to_exitcode(status)
                elapsed = time.perf_counter() - start
            finally:
                timer.cancel()
        seconds = usage.ru_utime + usage.ru_stime if counts_cpu else min(elapsed, timeout)
        if elapsed >= timeout:
            if not self.output:
                self.seconds, self.timed_out = seconds, True
        elif child.returncode != 0:
            last_line = output.strip().rpartition("\n")[2]
            self.failure = f"exit status {child.returncode}: {last_line}"
        else:
            self.seconds, self.output = min(self.seconds, seconds), output

    def time(self):
        return "failed" if self.failure else f"{'> ' * self.timed_out}{self.seconds:.4g} s"


def ratio(theirs, ours):
    if theirs.failure or ours.failure or ours.timed_out:
        return ""
    return f"{'> ' * theirs.timed_out}{theirs.seconds / ours.seconds:.1f}x"


def peer_cell(theirs, ours):
    notes = [ratio(theirs, ours)]
    if theirs.output:
        try:
            counts = json.loads(theirs.output)
            if counts["proved"] < counts["checks"]:
                notes.append(f"proved {counts['proved']} of {counts['checks']}")
        except (ValueError, KeyError, TypeError):
            theirs.failure, notes = "its output is not a driver's", []
    notes = ", ".join(filter(None, notes))
    return f"{theirs.time()} ({notes})" if notes else theirs.time()


def executable(path):
    if not shutil.which(path):
        raise argparse.ArgumentTypeError(f"{path} is not an executable file")
    return path


def peer(text):
    name, separator, path = text.partition("=")
    if not (name and separator):
        raise argparse.ArgumentTypeError(f"{text} is not NAME=PATH")
    return name, executable(path)


def workload(text):
    family, _, variables = text.partition(":")
    if not variables.isdigit():
        raise argparse.ArgumentTypeError(f"{text} is not FAMILY:VARIABLES")
    return family, variables


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="+", type=workload, metavar="FAMILY:VARIABLES")
    parser.add_argument("--peer", action="append", required=True, type=peer, metavar="NAME=PATH")
    parser.add_argument("--analyze", default="target/release/analyze", type=executable, metavar="PATH")
    parser.add_argument("--runs", default=3, type=int, metavar="N", help="the least time counts")
    parser.add_argument("--timeout", default=60.0, type=float, metavar="SECONDS", help="for each run")
    parser.add_argument("--cpu", action="store_true", help="count processor time, for a busy machine")
    parser.add_argument("--seed", default="1", metavar="S")
    options = parser.parse_args()
    if options.runs < 1 or not 0 < options.timeout < threading.TIMEOUT_MAX:
        parser.error("--runs and --timeout must be positive and finite")
    return options


def generate(options, family, variables, path):
    with path.open("w") as file:
        command = [options.analyze, "gen", family, "--vars", variables, "--seed", options.seed]
        if subprocess.run(command, stdout=file).returncode != 0:
            sys.exit(2)


def fault_of(driver: str, path: Path, timeout: float) -> str:
    """Why a driver cannot be trusted, judging by the false assertion at `path`; empty if it can."""
    timing = Timing()
    timing.measure([driver, str(path)], timeout)
    if timing.failure or timing.timed_out:
        return timing.failure or "it ran out of time on a small program"
    try:
        counts = json.loads(timing.output)
        checks, proved = counts["checks"], counts["proved"]
    except (ValueError, KeyError, TypeError):
        return "its output is not a driver's"
    return "it proves a false assertion, so check how it was built" if proved == checks else ""


def refuse_unsound_peers(options: argparse.Namespace, path: Path) -> None:
    path.write_text(FALSE_ASSERTION)
    for name, driver in options.peer:
        if fault := fault_of(driver, path, options.timeout):
            sys.exit(f"{name}: {fault}")


def compare(options, path):
    """Our timing, then each peer's. The commands take turns, so that a slow spell hits them all."""
    commands = [[options.analyze, "--format", "summary"]] + [[driver] for _, driver in options.peer]
    timings = [Timing() for _ in commands]
    for _ in range(options.runs):
        for command, timing in zip(commands, timings):
            timing.measure([*command, path], options.timeout, options.cpu)
    return timings


def print_row(cells):
    print("|", " | ".join(cells), "|", flush=True)


def main():
    options = arguments()
    names = ["analyze", *(name for name, _ in options.peer)]
    header = ["family", "variables", *names, "fastest peer / analyze"]
    failures = []
    with tempfile.TemporaryDirectory() as directory:
        refuse_unsound_peers(options, Path(directory, "false.while"))
        paths = [Path(directory, f"{index}.while") for index in range(len(options.workloads))]
        for (family, variables), path in zip(options.workloads, paths):
            generate(options, family, variables, path)
        print_row(header)
        print_row("---" for _ in header)
        for (family, variables), path in zip(options.workloads, paths):
            ours, *peers = timings = compare(options, path)
            cells = [peer_cell(theirs, ours) for theirs in peers]
            fastest = min(peers, key=lambda theirs: (bool(theirs.failure), theirs.seconds))
            print_row([family, variables, ours.time(), *cells, ratio(fastest, ours)])
            failures += [
                f"{name} on {family}:{variables}: {timing.failure}"
                for name, timing in zip(names, timings)
                if timing.failure
            ]
    sys.exit("\n".join(failures) or 0)


if __name__ == "__main__":
    main()
