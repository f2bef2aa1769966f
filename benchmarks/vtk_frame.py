"""VTK's fastest route from frame.vtu to the pictures of one mesh.

Reads from standard input a JSON list of what `frame --json` printed, each with "grid", "merge",
"repeats" and "file" added, and prints a list of the median seconds and the added memory. Reading the
VTU file and merging its points are not counted, nor is the first picture, which compiles shaders.
Writing a PNG file is counted, and writing a PPM file is not.
"""

import json
import math
import re
import statistics
import sys
import time
from pathlib import Path

import vtk

FIELD, VECTOR = "u0", "displacement"


def memory(key):
    return 1024 * int(re.search(key + r":\s*(\d+)", Path("/proc/self/status").read_text())[1])


def color_function(knots):
    colors = vtk.vtkColorTransferFunction()
    for value, color, _ in knots:
        colors.AddRGBPoint(value, *color)
    return colors


def volume_property(knots):
    """VTK takes the opacity of a slab. For a thin one, that is nearly linear in the extinction."""
    thickness = 1e-2 / max(extinction for _, _, extinction in knots)
    opacities = vtk.vtkPiecewiseFunction()
    for value, _, extinction in knots:
        opacities.AddPoint(value, 1 - math.exp(-extinction * thickness))
    # Voxels outside the mesh hold zero, the least value, and must be clear.
    least, just_above = knots[0][0], knots[0][0] + 1e-3 * (knots[-1][0] - knots[0][0])
    opacities.AddPoint(just_above, opacities.GetValue(just_above))
    opacities.AddPoint(least, 0)
    result = vtk.vtkVolumeProperty()
    result.SetColor(color_function(knots))
    result.SetScalarOpacity(opacities)
    result.SetScalarOpacityUnitDistance(thickness)
    result.SetInterpolationTypeToLinear()
    return result


def volume(mesh, case):
    """Resamples to a grid, and casts rays through that with one sample for each voxel."""
    resample = vtk.vtkResampleToImage()
    resample.SetInputDataObject(mesh)
    resample.SetSamplingDimensions([case["grid"]] * 3)
    resample.Update()
    image = resample.GetOutput()
    image.GetPointData().SetActiveScalars(FIELD)

    mapper = vtk.vtkFixedPointVolumeRayCastMapper()
    mapper.SetInputData(image)
    mapper.SetNumberOfThreads(2)
    mapper.AutoAdjustSampleDistancesOff()
    mapper.SetImageSampleDistance(1)
    mapper.SetSampleDistance(image.GetSpacing()[0])
    result = vtk.vtkVolume()
    result.SetMapper(mapper)
    result.SetProperty(volume_property(case["knots"]))
    if case["lit"]:
        result.GetProperty().ShadeOn()
        result.GetProperty().SetAmbient(0.35)
    return result


def actor_of(source, case):
    source.Update()
    mapper = vtk.vtkPolyDataMapper()
    mapper.SetInputData(source.GetOutput())
    mapper.SetLookupTable(color_function(case["knots"]))
    actor = vtk.vtkActor()
    actor.SetMapper(mapper)
    actor.GetProperty().SetOpacity(case["opacity"])
    return actor


def isosurfaces(mesh, case):
    contour = vtk.vtkContourFilter()
    contour.SetInputData(mesh)
    for i, level in enumerate(case["levels"]):
        contour.SetValue(i, level)
    return actor_of(contour, case)


def cutaway(mesh, case):
    plane = vtk.vtkPlane()
    plane.SetOrigin(case["clip"][0])
    plane.SetNormal(case["clip"][1])
    clip = vtk.vtkTableBasedClipDataSet()
    clip.SetInputData(mesh)
    clip.SetClipFunction(plane)
    clip.InsideOutOn()
    boundary = vtk.vtkGeometryFilter()
    boundary.SetInputConnection(clip.GetOutputPort())
    actor = actor_of(boundary, case)
    actor.GetProperty().EdgeVisibilityOn()
    return actor


def streamlines(mesh, case):
    """The default integrator, with steps of half a cell, and tubes of six sides."""
    seeds = vtk.vtkPolyData()
    seeds.SetPoints(vtk.vtkPoints())
    for seed in case["seeds"]:
        seeds.GetPoints().InsertNextPoint(seed)
    mesh.GetPointData().SetActiveVectors(VECTOR)
    tracer = vtk.vtkStreamTracer()
    tracer.SetInputData(mesh)
    tracer.SetSourceData(seeds)
    tracer.SetIntegrationDirectionToBoth()
    tracer.SetMaximumPropagation(case["max_length"])
    tracer.SetComputeVorticity(False)
    tubes = vtk.vtkTubeFilter()
    tubes.SetInputConnection(tracer.GetOutputPort())
    tubes.SetRadius(case["radius"])
    tubes.SetNumberOfSides(6)
    return actor_of(tubes, case)


def make_window(case):
    renderer, window = vtk.vtkRenderer(), vtk.vtkRenderWindow()
    renderer.SetBackground(case["background"])
    camera = renderer.GetActiveCamera()
    camera.SetPosition(case["position"])
    camera.SetFocalPoint(case["focal_point"])
    camera.SetViewUp(case["up"])
    camera.SetViewAngle(case["angle"])
    window.AddRenderer(renderer)
    window.SetSize(case["width"], case["height"])
    window.SetMultiSamples(case["rays"] ** 2 if case["rays"] > 1 else 0)
    window.Render()
    return renderer, window


def write(window, writer, file):
    grab = vtk.vtkWindowToImageFilter()
    grab.SetInput(window)
    grab.ReadFrontBufferOff()
    grab.ShouldRerenderOff()
    writer.SetInputConnection(grab.GetOutputPort())
    writer.SetFileName(file)
    writer.Write()


def measure(source, case):
    route = (streamlines if "seeds" in case else volume if "lit" in case else
             isosurfaces if case["levels"] else cutaway)
    renderer, window = make_window(case)
    window.SwapBuffersOff()
    Path("/proc/self/clear_refs").write_text("5")
    seconds, added = [], None
    for _ in range(1 + case["repeats"]):
        mesh = vtk.vtkUnstructuredGrid()
        mesh.DeepCopy(source)  # Without the search structures of the last frame.
        mesh.GetPointData().SetActiveScalars(FIELD)
        before = memory("VmRSS")
        start = time.perf_counter()
        renderer.RemoveAllViewProps()
        renderer.AddViewProp(route(mesh, case))
        renderer.ResetCameraClippingRange()
        window.Render()
        if case["file"].endswith(".png"):
            write(window, vtk.vtkPNGWriter(), case["file"])
        seconds.append(time.perf_counter() - start)
        added = added or memory("VmHWM") - before
    if case["file"].endswith(".ppm"):
        write(window, vtk.vtkPNMWriter(), case["file"])
    window.Finalize()
    return {"seconds": statistics.median(seconds[1:]), "bytes": added}


def main():
    cases = json.load(sys.stdin)
    vtk.vtkSMPTools.Initialize(2)
    source = vtk.vtkXMLUnstructuredGridReader()
    source.SetFileName("frame.vtu")
    if cases[0]["merge"]:
        reader, source = source, vtk.vtkAppendFilter()
        source.AddInputConnection(reader.GetOutputPort())
        source.MergePointsOn()
    source.Update()
    print(json.dumps([measure(source.GetOutput(), case) for case in cases]))


if __name__ == "__main__":
    main()
