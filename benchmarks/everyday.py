"""The cases that draw everyday pictures of everyday meshes. A frame ends with a PNG file."""

import re

from harness import largest_error, megabytes, phase_table, table

MESHES = ("cube", "shell", "jittered", "tethex", "thin", "tetrahedra")
OTHER_MESHES = ("ball", "pipe", "channel", "wall", "curved-wall", "jittered-q2", "jittered-dg")

# For each view, the target for frame / VTK.
VIEWS = {"default": 0.6, "cutaway": 0.4, "nested": 2, "lit": 1}


def draw(b, mesh, views):
    """What `frame` reports for each view, with DataOut and the errors."""
    runs = b.frames(f"{mesh}:{','.join(views)} --data-out --error {b.options.pixels or 400}")
    for view in views:
        if (b.folder / f"{view}.png").exists():
            b.keep(f"{view}.png", f"{mesh}-{view}.png")
    return dict(zip(views, runs))


def error_figure(b, runs):
    worst = max(runs, key=lambda name: largest_error(runs[name]))
    b.figure("largest float error", largest_error(runs[worst]),
             f"{worst}; {len(runs[worst]['pixels'])} pixels of each picture", at_most=2e-3)


def beside_vtk(b, meshes):
    """Prints the table of meshes and views, and returns the runs by their names."""
    views = b.options.view or VIEWS
    rows, all_runs = [], {}
    for mesh in b.options.mesh or meshes:
        runs = draw(b, mesh, views)
        peers = b.vtk([{**run, "grid": 128, "merge": True, "file": f"{mesh}-{view}-vtk.png"}
                       for view, run in runs.items()])
        first = next(iter(runs.values()))
        rows.append([mesh, f"{first['cells']:,}", f"{first['data_out']['seconds']:.2f} s"])
        for (view, run), vtk in zip(runs.items(), peers):
            name = f"{mesh}, {view}"
            all_runs[name] = run
            rows[-1].append(f"{run['seconds']:.2f} s, VTK {vtk['seconds']:.2f} s, "
                            f"error {largest_error(run):.0e}")
            b.ratio(f"{name}: frame ÷ VTK", run["seconds"], vtk["seconds"], at_most=VIEWS[view])
    table(["Mesh", "Cells", "DataOut", *views], rows)
    phase_table(all_runs)
    error_figure(b, all_runs)
    return all_runs


def everyday(b):
    """Six meshes in four views, beside DataOut and VTK."""
    for name, run in beside_vtk(b, MESHES).items():
        if run["rays"] == 1:
            b.memory_budget(name, run)


def other_meshes(b):
    """Seven more meshes, and the cost of a ray in one of their cells beside the cube's."""
    def nanoseconds(run):
        return 1e9 * run["phases"]["trace"] * run["ranks"] / run["segments"]

    views = b.options.view or VIEWS
    runs = beside_vtk(b, OTHER_MESHES)
    cube = dict(zip(views, b.frames(f"cube:{','.join(views)}")))
    rows = [["cube", *(f"{nanoseconds(cube[view]):.0f}" for view in views)]]
    for mesh in b.options.mesh or OTHER_MESHES:
        costs = {view: nanoseconds(runs[f"{mesh}, {view}"]) for view in views}
        rows.append([mesh, *(f"{cost:.0f} ({cost / nanoseconds(cube[view]):.1f} ×)"
                             for view, cost in costs.items())])
    table(["Nanoseconds for a ray in a cell", *views], rows)


def plots(b):
    """A plot with contour lines and the default picture of a ring in 2D, beside DataOut."""
    targets = {"plot": 0.5, "default": 0.25}
    runs = {}
    for view, run in draw(b, "ring", targets).items():
        runs[f"ring, {view}"] = run
        b.ratio(f"ring, {view}: frame ÷ DataOut", run["seconds"], run["data_out"]["seconds"],
                at_most=targets[view])
    phase_table(runs)
    error_figure(b, runs)


def rays(b):
    """The memory of opaque and of translucent surfaces, with 1, 4 and 9 rays in a pixel."""
    rows = []
    for mesh in b.options.mesh or ("cube", "shell"):
        for side in (1, 2, 3):
            views = ("cutaway", "nested")
            for view, run in zip(views, b.frames(f"{mesh}:{','.join(views)} --rays {side}", repeats=1)):
                beyond_cells = run["bytes"] - 300 * run["visible_cells"]
                n_rays = run["width"] * run["height"] * side ** 2
                rows.append([f"{mesh}, {view}", side ** 2, f"{run['fragments']:,}", megabytes(run),
                             f"{beyond_cells / n_rays:.0f}", f"{beyond_cells / run['fragments']:.0f}"])
    table(["Picture", "Rays in a pixel", "Hits kept", "Memory",
           "Bytes for a ray, beyond 300 for a visible cell", "The same for a hit"], rows)


def patches(b):
    """Frames through attach_data_out(), beside those of the direct way."""
    views = b.options.view or ("default", "cutaway", "nested")
    for mesh in b.options.mesh or ("cube", "shell", "tetrahedra"):
        case = f"{mesh}:{','.join(views)}"
        for view, direct, patched in zip(views, b.frames(case), b.frames(case + " --patches")):
            b.ratio(f"{mesh}, {view}: patches ÷ direct", patched["seconds"], direct["seconds"], at_most=1.5)


def demo(b):
    """The pictures of the demo beside its solve."""
    text = b.output_of([b.mpiexec, "-n", "2", f"{b.options.build}/tutorial/poisson/poisson"])
    seconds = {name: float(time) for name, time in
               re.findall(r"^\| (\w[\w ]*?) +\| +\d+ \| +([\d.e+-]+)s", text, re.MULTILINE)}
    b.ratio("demo: pictures ÷ solve", seconds["Quick look"] + seconds["Composition"],
            seconds["Refine and solve"], at_most=1)
