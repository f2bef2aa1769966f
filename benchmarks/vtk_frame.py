"""VTK's fastest route from frame.vtu to vtk.ppm: resample to a grid, then cast rays through that.

Reads the JSON that `frame --json` printed, plus "grid" and "repeats", from standard input, and prints
the median seconds and the added memory as JSON. Reading the file is not counted.
"""

import json
import math
import re
import statistics
import sys
import time
from pathlib import Path

import vtk


def memory(key):
    return 1024 * int(re.search(key + r":\s*(\d+)", Path("/proc/self/status").read_text())[1])


def volume_property(knots):
    """VTK takes the opacity of a slab. For a thin one, that is nearly linear in the extinction."""
    thickness = 1e-2 / max(extinction for _, _, extinction in knots)
    colors, opacities = vtk.vtkColorTransferFunction(), vtk.vtkPiecewiseFunction()
    for value, color, extinction in knots:
        colors.AddRGBPoint(value, *color)
        opacities.AddPoint(value, 1 - math.exp(-extinction * thickness))
    result = vtk.vtkVolumeProperty()
    result.SetColor(colors)
    result.SetScalarOpacity(opacities)
    result.SetScalarOpacityUnitDistance(thickness)
    result.SetInterpolationTypeToLinear()
    return result


def draw(mesh, case, renderer):
    resample = vtk.vtkResampleToImage()
    resample.SetInputDataObject(mesh)
    resample.SetSamplingDimensions([case["grid"]] * 3)
    resample.Update()
    image = resample.GetOutput()
    image.GetPointData().SetActiveScalars("u0")

    mapper = vtk.vtkFixedPointVolumeRayCastMapper()
    mapper.SetInputData(image)
    mapper.SetNumberOfThreads(2)
    mapper.AutoAdjustSampleDistancesOff()
    mapper.SetImageSampleDistance(1)
    mapper.SetSampleDistance(image.GetSpacing()[0])
    volume = vtk.vtkVolume()
    volume.SetMapper(mapper)
    volume.SetProperty(volume_property(case["knots"]))
    renderer.RemoveAllViewProps()
    renderer.AddVolume(volume)
    renderer.ResetCameraClippingRange()
    renderer.GetRenderWindow().Render()


def main():
    case = json.load(sys.stdin)
    vtk.vtkSMPTools.Initialize(2)
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName("frame.vtu")
    reader.Update()

    renderer, window = vtk.vtkRenderer(), vtk.vtkRenderWindow()
    camera = renderer.GetActiveCamera()
    camera.SetPosition(case["position"])
    camera.SetFocalPoint(0, 0, 0)
    camera.SetViewUp(0, 0, 1)
    camera.SetViewAngle(case["angle"])
    window.AddRenderer(renderer)
    window.SetSize(case["size"], case["size"])
    window.SetMultiSamples(0)
    window.Render()

    Path("/proc/self/clear_refs").write_text("5")
    seconds, added = [], None
    for _ in range(case["repeats"]):
        mesh = vtk.vtkUnstructuredGrid()
        mesh.DeepCopy(reader.GetOutput())  # Without the search structures of the last frame.
        before = memory("VmRSS")
        start = time.perf_counter()
        draw(mesh, case, renderer)
        seconds.append(time.perf_counter() - start)
        added = added or memory("VmHWM") - before

    grab, writer = vtk.vtkWindowToImageFilter(), vtk.vtkPNMWriter()
    grab.SetInput(window)
    grab.ReadFrontBufferOff()
    writer.SetInputConnection(grab.GetOutputPort())
    writer.SetFileName("vtk.ppm")
    writer.Write()
    print(json.dumps({"seconds": statistics.median(seconds), "bytes": added}))


if __name__ == "__main__":
    main()
