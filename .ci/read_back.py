"""Reads the command's files back with VTK's and NumPy's own readers.

Usage: read_back.py LAPWING FOLDER, with the command and a folder for its results.
"""

import json
import math
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import VTK_DOUBLE
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkMultiBlockDataSet, vtkPlane, vtkStructuredGrid
from vtkmodules.vtkFiltersCore import vtkArrayCalculator, vtkCutter
from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLStructuredGridReader


@dataclass(frozen=True)
class Example:
    name: str
    changes: list[str]
    times: list[float]
    grids: list[str]
    volume: float
    # The flow rate through every plane of constant x, and some such planes that cut the overlaps.
    flux: float
    planes: list[float]


def example_of(name: str, dimensions: int, body: str, grids: list[str], volume: float) -> Example:
    """A stream of speed 1 past a body, in a box of side 3 with slip sides."""
    ranges = "".join(f"{axis}=[-1.5,1.5]," for axis in "xyz"[:dimensions])
    sides = "".join(f"{side}='slip'," for side in ["bottom", "top", "back", "front"][: 2 * dimensions - 2])
    changes = [
        f"domain={{{ranges}spacing=0.1}}",
        f"boundary={{{sides}left.velocity={[1, 0, 0][:dimensions]},right='outflow'}}",
        f"body={{name='b',{body}}}",
        "fluid={viscosity=0.1}",
        "initial={}",
        "solve={end_time=0.02}",
        "output={every=0.01,plots=false}",
    ]
    planes = [0.07 * k + 0.003 for k in range(-17, 18)]
    return Example(name, changes, [0, 0.01, 0.02], grids, 3**dimensions - volume, 3 ** (dimensions - 1), planes)


EXAMPLES = [
    example_of("cylinder", 2, "shape='circle',center=[0,0.03],radius=0.5", ["domain", "b"], math.pi * 0.25),
    example_of(
        "sphere",
        3,
        "shape='ellipsoid',center=[0,0.03,0],radii=[0.5,0.4,0.3]",
        ["domain", "b (lower cap)", "b (upper cap)"],
        math.pi * 0.08,
    ),
]
# Of a volume and of a flux, as the manual gives them.
TOLERANCES = (1e-3, 5e-3)


def require(holds: bool | np.bool_, claim: str) -> None:
    if not holds:
        sys.exit(f"It is not true that {claim}")


def run(lapwing: str, folder: Path, example: Example) -> Path:
    case, out = folder / f"{example.name}.toml", folder / f"{example.name}.out"
    case.write_bytes(subprocess.check_output([lapwing, "new", example.name]))
    changes = [f"--set={change}" for change in example.changes]
    subprocess.check_call([lapwing, "run", str(case), f"--out={out}", "--overwrite", "-q", *changes])
    return out


def read_piece(path: Path) -> vtkStructuredGrid:
    require(ElementTree.parse(path).find("AppendedData") is None, f"{path} is plain XML")
    reader = vtkXMLStructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid: vtkStructuredGrid = reader.GetOutput()
    require(grid.GetNumberOfPoints() > 0, f"VTK reads {path}")
    return grid


def compare(grid: vtkStructuredGrid, arrays: Path, number: int) -> int:
    """Holds one grid of the last frame to the .npz file, and counts its blanked points."""
    points = vtk_to_numpy(grid.GetPoints().GetData())
    with np.load(arrays) as stored:
        # A left-handed grid is written with its first index reversed.
        is_mirrored = any(stored[f"{axis}_{number}"].flat[0] != points[0][d] for d, axis in enumerate("xy"))

        def flat(name: str) -> NDArray[np.float64]:
            key = f"{name}_{number}"
            if key not in stored:
                return np.zeros(grid.GetNumberOfPoints())
            return np.ravel(stored[key][:: -1 if is_mirrored else 1], "F")

        in_use, pressure = flat("in_use") != 0, flat("p")
        position, velocity = (np.stack([flat(k) for k in keys], 1) for keys in ["xyz", "uvw"])
    data = grid.GetPointData()
    visible = np.array([bool(grid.IsPointVisible(k)) for k in range(grid.GetNumberOfPoints())])
    require(np.array_equal(visible, in_use), "exactly the holes are blanked")
    require(np.array_equal(points, position), "points agree")
    require(np.array_equal(vtk_to_numpy(data.GetVectors()), velocity), "velocities agree")
    require(np.array_equal(vtk_to_numpy(data.GetArray("pressure")), pressure), "pressures agree")
    used = pressure[in_use]
    require(
        used.min() <= pressure.min() and pressure.max() <= used.max(),
        "holes leave the colour range alone",
    )
    return int((~visible).sum())


def integral(data: vtkDataObject, formula: str) -> float:
    """As ParaView's Calculator and Integrate Variables do."""
    calculator = vtkArrayCalculator()
    calculator.SetInputData(data)
    calculator.AddScalarArrayName("share")
    calculator.AddScalarVariable("velocity_X", "velocity", 0)
    calculator.SetFunction(formula)
    calculator.SetResultArrayName("result")
    calculator.SetResultArrayType(VTK_DOUBLE)
    integrator = vtkIntegrateAttributes()
    integrator.SetInputConnection(calculator.GetOutputPort())
    integrator.Update()
    return float(integrator.GetOutput().GetPointData().GetArray("result").GetValue(0))


def sliced(blocks: vtkMultiBlockDataSet, x: float) -> vtkDataObject:
    plane, cutter = vtkPlane(), vtkCutter()
    plane.SetOrigin(x, 0, 0)
    plane.SetNormal(1, 0, 0)
    cutter.SetCutFunction(plane)
    cutter.SetInputData(blocks)
    cutter.Update()
    return cutter.GetOutputDataObject(0)


def check_integrals(grids: list[vtkStructuredGrid], example: Example) -> None:
    blocks = vtkMultiBlockDataSet()
    for number, grid in enumerate(grids):
        blocks.SetBlock(number, grid)
        sizes = vtkCellSizeFilter()
        sizes.SetInputData(grid)
        sizes.Update()
        require(sizes.GetOutput().GetCellData().GetArray("Volume").GetRange()[0] >= 0, "cells are right-handed")
    volume = abs(integral(blocks, "share") / example.volume - 1)
    fluxes = [integral(sliced(blocks, x), "share*velocity_X") for x in example.planes]
    flux = float(np.abs(np.array(fluxes) / example.flux - 1).max())
    print(f"{example.name}: the volume is off by {volume:.3%}, and the worst flux by {flux:.3%}")
    require(volume < TOLERANCES[0] and flux < TOLERANCES[1], "overlaps count once")


def check(out: Path, example: Example) -> None:
    sets = list(ElementTree.parse(out / "flow.pvd").iter("DataSet"))
    times = [float(entry.attrib["timestep"]) for entry in sets]
    require(np.allclose(times, np.repeat(example.times, len(example.grids))), "each time has each grid")
    require([entry.attrib["name"] for entry in sets] == example.grids * len(example.times), "grids have names")
    require(not any(Path(entry.attrib["file"]).is_absolute() for entry in sets), "paths are relative")
    last = [read_piece(out / entry.attrib["file"]) for entry in sets][-len(example.grids) :]
    blanked = sum(compare(grid, out / "flow.npz", number) for number, grid in enumerate(last))
    require(blanked > 0, "the body cuts a hole")
    check_integrals(last, example)
    points = json.loads((out / "summary.json").read_text())["points"]
    print(f"{example.name}: {len(sets)} pieces read, {points} points in use, {blanked} blanked")


def main() -> None:
    lapwing, folder = sys.argv[1], Path(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    for example in EXAMPLES:
        check(run(lapwing, folder, example), example)


if __name__ == "__main__":
    main()
