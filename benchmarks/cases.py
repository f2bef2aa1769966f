"""The cases of the benchmark. Each prints its results as Markdown, beside the project's targets."""

import argparse
import math
import sys
from pathlib import Path

from everyday import MESHES, OTHER_MESHES, VIEWS, demo, everyday, other_meshes, patches, plots, rays
from flow import flow
from harness import Benchmark, largest_error, megabytes, phase_table, table
from plot import write_plot

# For each scene: VTK's grid, and the targets for frame / DataOut and frame / VTK.
SCENES = {"cube": (65, 0.25, 0.5), "shell": (128, 0.5, 0.4), "q4": (65, 0.5, 0.6),
          "peak": (256, None, 0.1)}


def file_error(path, run):
    """The 99.9th percentile, over the checked pixels, of a PPM file's error in 8-bit steps."""
    size = run["width"]
    data = path.read_bytes()[-3 * size * size:]
    errors = sorted(max(abs(data[3 * (row * size + column) + c] - 255 * min(max(exact[c], 0), 1))
                        for c in range(3)) for column, row, exact, _ in run["pixels"])
    return errors[math.ceil(0.999 * len(errors)) - 1]


def scenes(b):
    """The four scenes beside DataOut and VTK."""
    rows, runs, bars = [], {}, {}
    for name in b.options.scene or SCENES:
        grid, data_out_target, vtk_target = SCENES[name]
        run = b.frame(f"{name} --data-out --error {b.options.pixels or 4000}")
        theirs = b.folder / f"{name}-vtk.ppm"
        vtk, = b.vtk([{**run, "grid": grid, "merge": False, "file": theirs.name}])
        ours = b.keep("frame.ppm", f"{name}.ppm")
        peer = run["data_out"]
        rows.append([name, f"{run['cells']:,}",
                     f"{run['seconds']:.3f} s, {megabytes(run)}, error {file_error(ours, run):.1f}",
                     f"{peer['seconds']:.3f} s, {megabytes(peer)}",
                     f"{vtk['seconds']:.3f} s, {megabytes(vtk)}, error {file_error(theirs, run):.1f}"])
        runs[name] = run
        bars[name] = {"dealii-raycast: a picture": run["seconds"],
                      "DataOut: only the VTU file": peer["seconds"],
                      "VTK: resample and render": vtk["seconds"]}
        if data_out_target:
            b.ratio(f"{name}: frame ÷ DataOut", run["seconds"], peer["seconds"], at_most=data_out_target)
        b.ratio(f"{name}: frame ÷ VTK", run["seconds"], vtk["seconds"], at_most=vtk_target)
        b.figure(f"{name}: largest float error", largest_error(run),
                 f"{len(run['pixels'])} pixels", at_most=2e-3)
    table(["Scene", "Cells", "Frame", "DataOut", "VTK"], rows)
    phase_table(runs)
    write_plot(b.folder / "performance.svg", bars)


def simd(b):
    """The tracer with the best instruction set and with AVX2, beside the scalar one."""
    for scene, kind in (("cube", "affine"), ("shell", "curved")):
        best = b.frame(scene)
        scalar = b.frame(f"{scene} --target {best['targets'][-1]}", repeats=1)
        for target in dict.fromkeys([best["targets"][0], *(t for t in best["targets"] if t == "AVX2")]):
            run = best if target == best["targets"][0] else b.frame(f"{scene} --target {target}")
            b.ratio(f"tracer, {kind} cells: {best['targets'][-1]} ÷ {target}", scalar["phases"]["trace"],
                    run["phases"]["trace"], at_least=4 if run is best else 1)


def surfaces(b):
    """A million cells in 2D, an isosurface and a slice, beside DataOut."""
    for name, arguments in (("2D, a million cells", "plane"), ("isosurface", "cube --layer isosurface"),
                            ("slice", "cube --layer slice")):
        run = b.frame(arguments + " --data-out")
        b.ratio(f"{name}: frame ÷ DataOut", run["seconds"], run["data_out"]["seconds"], at_most=0.25)


def cores(b):
    """Two ranks, and two threads, beside one core."""
    for scene in b.options.scene or ("cube", "shell"):
        one = b.frame(scene, ranks=1)["seconds"]
        b.ratio(f"{scene}: 1 rank ÷ 2 ranks", one, b.frame(scene)["seconds"], at_least=1.7)
        b.ratio(f"{scene}: 1 thread ÷ 2 threads", one,
                b.frame(f"{scene} --threads 2", ranks=1)["seconds"], at_least=1.7)


def debug(b):
    """The cube scene in a debug build."""
    run = b.frame("cube --data-out", variant="-debug", repeats=1)
    b.ratio("debug build: frame ÷ DataOut", run["seconds"], run["data_out"]["seconds"], at_most=1)


def memory(b):
    """The memory that the cube scene adds."""
    run = b.frame("cube")
    b.figure("cube: added memory in MB", run["bytes"] / 1e6, "over both ranks", at_most=150)
    b.memory_budget("cube", run)


def grow(b, name, run, base, factor):
    b.ratio(f"{name}: time", run["seconds"], base["seconds"], at_most=factor)
    b.figure(f"{name}: memory", run["bytes"] / base["bytes"], f"{megabytes(run)} ÷ {megabytes(base)}",
             at_most=factor)
    b.memory_budget(name, run)


def growth(b):
    """About ten times the cells, and ten times the pixels."""
    base, run = b.frame("cube"), b.frame("cube --trees 17 --refinements 3")
    factor = run["cells"] / base["cells"]
    grow(b, f"{factor:.1f} × the cells", run, base, factor)
    grow(b, "10 × the pixels", b.frame("cube --size 3238"), base, 10)


def small_cells(b):
    """Four million cells at 512 x 512 pixels, beside a tenth of them."""
    base = b.frame("cube --size 512 --trees 9 --refinements 3")
    run = b.frame("cube --size 512 --trees 5 --refinements 5")
    grow(b, "4.1 million cells at 512², over 373,248", run, base, run["cells"] / base["cells"])


def trees(b):
    """A coarse mesh of 100,000 trees, beside one of a tenth."""
    base, run = (b.frame(f"cube --trees {n} --refinements 0") for n in (22, 47))
    grow(b, "103,823 trees, over 10,648", run, base, run["cells"] / base["cells"])


def zoom(b):
    """A view of 1% of the mesh, at the same density of pixels."""
    run = b.frame("cube --crop 38")
    b.ratio(f"a view of {run['visible_cells'] / run['cells']:.1%} of the cells ÷ the full view",
            run["seconds"], b.frame("cube")["seconds"], at_most=0.1)


CASES = {case.__name__: case for case in
         (scenes, everyday, other_meshes, plots, rays, patches, flow, demo,
          simd, surfaces, cores, debug, memory, growth, small_cells, trees, zoom)}


def main():
    parser = argparse.ArgumentParser(
        "benchmarks/run", formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="cases:\n" + "\n".join(f"  {name:12} {case.__doc__}" for name, case in CASES.items()))
    parser.add_argument("cases", nargs="*", metavar="CASE", default="scenes", choices=[*CASES, "all"],
                        help="one of those below, or all (default: scenes)")
    parser.add_argument("--scene", action="append", choices=SCENES, help="only this scene")
    parser.add_argument("--mesh", action="append", choices=[*MESHES, *OTHER_MESHES],
                        help="only this everyday mesh")
    parser.add_argument("--view", action="append", choices=VIEWS, help="only this everyday view")
    parser.add_argument("--repeat", type=int, default=5, help="runs for each median (5)")
    parser.add_argument("--pixels", type=int,
                        help="where errors are measured (4000 in a scene, 400 in an everyday view)")
    parser.add_argument("--build", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    names = [options.cases] if isinstance(options.cases, str) else options.cases

    benchmark = Benchmark(options)
    for name in CASES if "all" in names else names:
        CASES[name](benchmark)
    table(["Figure", "Measured", "Target", "Met", "From"], benchmark.figures)
    print(f"The pictures and the plot are in {benchmark.folder}", file=sys.stderr)


if __name__ == "__main__":
    main()
