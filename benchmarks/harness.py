"""Runs the programs of the benchmark, and prints their results as Markdown."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path


class Benchmark:
    def __init__(self, options):
        self.options = options
        self.folder = options.build / "benchmark"
        self.folder.mkdir(exist_ok=True)
        cache = (options.build / "CMakeCache.txt").read_text()
        self.mpiexec = re.search(r"RAYCAST_MPIEXEC:INTERNAL=(.*)", cache)[1]
        self.figures = []
        self.known = {}

    def output_of(self, command, **more):
        print("running", *command, file=sys.stderr)
        environment = {**os.environ, "OMPI_MCA_hwloc_base_binding_policy": "none",
                       "LP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "1"}
        return subprocess.check_output(command, cwd=self.folder, env=environment, text=True, **more)

    def frames(self, arguments, ranks=2, variant="", repeats=None):
        """What the program `frame` reports for each view. No case is run twice."""
        command = (self.mpiexec, "-n", str(ranks), f"{self.options.build}{variant}/benchmarks/frame",
                   *arguments.split(), "--json", "--repeat", str(repeats or self.options.repeat))
        if command not in self.known:
            self.known[command] = [json.loads(line) for line in self.output_of(command).splitlines()]
        return self.known[command]

    def frame(self, arguments, **more):
        return self.frames(arguments, **more)[0]

    def vtk(self, cases):
        """What VTK takes for the same pictures of frame.vtu. See vtk_frame.py."""
        command = ["xvfb-run", "-a", "-s", "-screen 0 1920x1280x24", sys.executable,
                   str(Path(__file__).with_name("vtk_frame.py"))]
        cases = [{**case, "repeats": self.options.repeat} for case in cases]
        return json.loads(self.output_of(command, input=json.dumps(cases)).splitlines()[-1])

    def keep(self, file, name):
        """Renames a picture, so that the next case does not overwrite it."""
        return (self.folder / file).replace(self.folder / name)

    def figure(self, name, value, detail, at_most=None, at_least=None):
        """Adds a line to the last table."""
        met = value <= at_most if at_least is None else value >= at_least
        target = f"≤ {at_most:.3g}" if at_least is None else f"≥ {at_least:.3g}"
        self.figures.append([name, f"{value:.3g}", target, "yes" if met else "**no**", detail])

    def ratio(self, name, a, b, **target):
        self.figure(name, a / b, f"{a:.3g} s ÷ {b:.3g} s", **target)

    def memory_budget(self, name, run):
        budget = 150 * run["width"] * run["height"] + 300 * run["visible_cells"]
        self.figure(f"{name}: memory ÷ (150 B a pixel + 300 B a visible cell)", run["bytes"] / budget,
                    f"{megabytes(run)} ÷ {budget / 1e6:.0f} MB", at_most=1)


def megabytes(run):
    return f"{run['bytes'] / 1e6:.0f} MB"


def table(head, rows):
    for row in [head, ["---"] * len(head), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def phase_table(runs):
    """runs maps names to what `frame` reported."""
    phases = ("cull", "extract", "repartition", "trace", "coarsen", "composite")
    rows = []
    for name, run in runs.items():
        times = [sum(t for phase, t in run["phases"].items() if phase.startswith(start))
                 for start in phases] + [run["writing"]]
        rows.append([name, *(f"{1e3 * t:.0f}" for t in [*times, run["seconds"] - sum(times)])])
    table(["Milliseconds", *phases, "the file", "the rest"], rows)


def largest_error(run):
    return max(pixel[3] for pixel in run["pixels"])
