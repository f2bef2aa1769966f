"""The cases that draw glyphs. See glyphs.cc."""

import json


def run_glyphs(b, kind, count, repeats=None):
    command = [b.mpiexec, "-n", "2", f"{b.options.build}/benchmarks/glyphs", kind, str(count),
               str(repeats or b.options.repeat)]
    return json.loads(b.output_of(command))


def flow(b):
    """Arrows, streamlines beside VTK's, particles beside their DataOut, and ten times as many."""
    arrows = run_glyphs(b, "arrows", 1000, repeats=3 * b.options.repeat)
    b.ratio("cube with 1,000 arrows ÷ without", arrows["seconds"], arrows["without"], at_most=1.1)

    lines = run_glyphs(b, "streamlines", 200)
    vtk, = b.vtk([{**lines, "merge": True, "rays": 1, "background": [1, 1, 1], "opacity": 1,
                   "knots": [[0, [0.27, 0, 0.33], 0], [1, [0.99, 0.91, 0.14], 0]],
                   "file": "streamlines-vtk.png"}])
    b.ratio("200 streamlines ÷ VTK", lines["seconds"], vtk["seconds"], at_most=1)

    particles = run_glyphs(b, "particles", 10 ** 6)
    b.ratio("a million particles ÷ Particles::DataOut", particles["seconds"], particles["data_out"],
            at_most=1)

    for kind, count, run in [("arrows", 1000, arrows), ("streamlines", 200, lines),
                             ("particles", 10 ** 6, particles)]:
        many = run_glyphs(b, kind, 10 * count)
        b.ratio(f"ten times the {kind}", many["seconds"], run["seconds"], at_most=10)
