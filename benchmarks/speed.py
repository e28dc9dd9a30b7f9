"""Times whole commands, in units of one `python -c "import sympy"` timed in the same run.

Usage: python -m benchmarks.speed [--scale]
--scale adds 3,000 printed and 50,000 graded copies. Exits 1 if a target is missed.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from tests.simulated_class import write_answers

EXERCISES = ("spur-geometry", "gear-train", "parallel-key")
PIGNON = (sys.executable, "-m", "pignon")
UNIT = (sys.executable, "-c", "import sympy")
MOST_MEGABYTES = 500


def seconds(command):
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def timed(command, runs, fresh=None):
    """The median wall time, in seconds and in units; `fresh` is removed before each run.

    A shared machine's speed drifts by half in minutes, so the unit is timed around every run.
    """
    times, ratios, before = [], [], seconds(UNIT)
    for _ in range(runs):
        if fresh:
            shutil.rmtree(fresh, ignore_errors=True)
        times.append(seconds(command))
        after = seconds(UNIT)
        ratios.append(times[-1] / statistics.mean([before, after]))
        before = after
    return statistics.median(times), statistics.median(ratios)


def megabytes(command, fresh=None):
    """The peak resident memory of the command and all its children together, in its own run."""
    if fresh:
        shutil.rmtree(fresh, ignore_errors=True)
    process, peak = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL), 0
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.01)
    return peak / 1e6


class Bench:
    def __init__(self, scratch):
        self.scratch = scratch
        self.missed = []
        print(f"One unit is about {statistics.median(seconds(UNIT) for _ in range(5)):.2f} s.\n")
        print("| job | seconds | units | target, units | peak MB |\n|---|---|---|---|---|")

    def measure(self, job, arguments, runs, target=None, fresh=None):
        command = [*PIGNON, *map(str, arguments)]
        wall, units = timed(command, runs, fresh)
        memory = megabytes(command, fresh)
        if target and (units > target or memory > MOST_MEGABYTES):
            self.missed.append(job)
        goal = f"{target:.3g}" if target else ""
        print(f"| {job} | {wall:.2f} | {units:.1f} | {goal} | {memory:.0f} |", flush=True)
        return units

    def make_arguments(self, copies, engine):
        options = ("--copies", copies, "--seed", "speed", "--engine", engine)
        return ["make", *EXERCISES, *options, "--out", self.scratch / f"{engine}-{copies}"]

    def make(self, copies, engine, runs, target=None):
        arguments = self.make_arguments(copies, engine)
        job = f"`make`, {copies:,} copies, {engine}"
        return self.measure(job, arguments, runs, target, fresh=arguments[-1])

    def make_compact(self, copies, engine, runs, target):
        arguments = self.make_arguments(copies, engine)
        job = f"`make --compact --answer-sheets`, {copies:,} copies, {engine}"
        flags = ["--compact", "--answer-sheets"]
        self.measure(job, [*arguments, *flags], runs, target, fresh=arguments[-1])

    def exam(self, copies):
        arguments = self.make_arguments(copies, "none")
        seconds([*PIGNON, *map(str, arguments)])
        return arguments[-1]

    def grade(self, copies, runs, target=None, is_lost=False):
        folder = self.exam(copies)
        write_answers(folder, folder / "typed.csv", is_lost=is_lost)
        job = f"`grade`, {copies:,} copies" + (", two answers in three wrong" if is_lost else "")
        self.measure(job, ["grade", folder, folder / "typed.csv"], runs, target)

    def export_quiz(self, copies, runs, target):
        folder = self.exam(copies)
        arguments = ["export", "moodle", folder, "--out", folder / "quiz.mbz"]
        self.measure(f"`export`, a Moodle quiz of {copies} variants", arguments, runs, target)


def main():
    scale = "--scale" in sys.argv
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed copy is compiled, like sympy
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch))
        bench.measure("`--help`", ["--help"], 9, target=1)
        bench.measure("`list`", ["list"], 9, target=1)
        for engine in ("latex", "typst") if shutil.which("pdflatex") else ("typst",):
            thirty = bench.make(30, engine, 9, target=4)
            bench.make(300, engine, 3, target=10 * thirty)
            bench.make_compact(30, engine, 9, target=5)
            if scale:
                bench.make(3000, engine, 1)
        bench.export_quiz(30, 9, target=4)
        bench.grade(30, 9, target=1)
        bench.grade(5000, 3, target=12)
        bench.grade(5000, 7, target=8, is_lost=True)
        if scale:
            bench.grade(50_000, 1)
    if bench.missed:
        sys.exit(f"Missed: {'; '.join(bench.missed)}")


if __name__ == "__main__":
    main()
