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
from vtkmodules.vtkCommonCore import VTK_DOUBLE
from vtkmodules.vtkCommonDataModel import (
    vtkDataObject,
    vtkMultiBlockDataSet,
    vtkPlane,
    vtkStructuredGrid,
)
from vtkmodules.vtkFiltersCore import vtkArrayCalculator, vtkCutter
from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLStructuredGridReader

SIDE = 3.0
TIMES = [0, 0.05, 0.1]
# The places along x of slices that cut the overlaps in all ways.
PLANES = np.linspace(-1.19, 1.19, 35)
# A flux also has the error of the solver. Without `share`, all three are off by 10 % or more.
TOLERANCES = {"volume": 2e-3, "area": 1.5e-2, "flux": 3e-2}


@dataclass(frozen=True)
class Example:
    """A stream of speed 1 past an ellipse or an ellipsoid, in a box with slip sides."""

    shape: str
    radii: list[float]
    grids: list[str]

    def case(self) -> str:
        axes = "xyz"[: len(self.radii)]
        sides = ["bottom", "top", "back", "front"][: 2 * len(axes) - 2]
        lines = [
            "fluid.viscosity = 2",
            *(f"domain.{axis} = {[-SIDE / 2, SIDE / 2]}" for axis in axes),
            "domain.spacing = 0.1",
            *(f"boundary.{side} = 'slip'" for side in sides),
            f"boundary.left.velocity = {[1, 0, 0][: len(axes)]}",
            "boundary.right = 'outflow'",
            f"solve.end_time = {TIMES[-1]}",
            f"output = {{ every = {TIMES[1]}, plots = false }}",
            "[[body]]",
            "name = 'b'",
            f"shape = '{self.shape}'",
            f"center = {[0, 0.03, 0][: len(axes)]}",
            f"radii = {self.radii}",
        ]
        return "\n".join(lines)

    def volume(self) -> float:
        ball = math.pi if len(self.radii) == 2 else 4 * math.pi / 3
        return SIDE ** len(self.radii) - ball * math.prod(self.radii)

    def area(self, x: float) -> float:
        """That of the fluid in a slice."""
        scale = math.sqrt(max(0, 1 - (x / self.radii[0]) ** 2))
        ball = 2 if len(self.radii) == 2 else math.pi
        return self.flux() - ball * math.prod(scale * r for r in self.radii[1:])

    def flux(self) -> float:
        return SIDE ** (len(self.radii) - 1)


EXAMPLES = [
    Example("ellipse", [0.5, 0.5], ["domain", "b"]),
    Example("ellipsoid", [0.5, 0.4, 0.3], ["domain", "b (lower cap)", "b (upper cap)"]),
]


def require(holds: bool | np.bool_, claim: str) -> None:
    if not holds:
        sys.exit(f"It is not true that {claim}")


def run(lapwing: str, folder: Path, example: Example) -> Path:
    case, out = folder / f"{example.shape}.toml", folder / f"{example.shape}.out"
    case.write_text(example.case())
    subprocess.check_call(
        [lapwing, "run", str(case), f"--out={out}", "--overwrite", "-q"]
    )
    return out


def read_piece(path: Path) -> vtkStructuredGrid:
    require(
        ElementTree.parse(path).find("AppendedData") is None, f"{path} is plain XML"
    )
    reader = vtkXMLStructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid: vtkStructuredGrid = reader.GetOutput()
    require(grid.GetNumberOfPoints() > 0, f"VTK reads {path}")
    return grid


def compare(grid: vtkStructuredGrid, arrays: Path, number: int) -> int:
    """Holds one grid of the last frame to the .npz file, and counts its blanked points."""
    points = np.asarray(grid.GetPoints().GetData())
    with np.load(arrays) as stored:
        # A left-handed grid is written with its first index reversed.
        is_mirrored = any(
            stored[f"{axis}_{number}"].flat[0] != points[0][d]
            for d, axis in enumerate("xy")
        )

        def flat(name: str) -> NDArray[np.float64]:
            key = f"{name}_{number}"
            if key not in stored:
                return np.zeros(grid.GetNumberOfPoints())
            return np.ravel(stored[key][:: -1 if is_mirrored else 1], "F")

        in_use, pressure = flat("in_use") != 0, flat("p")
        position, velocity = (
            np.stack([flat(k) for k in keys], 1) for keys in ["xyz", "uvw"]
        )
    data = grid.GetPointData()
    visible = np.array(
        [bool(grid.IsPointVisible(k)) for k in range(grid.GetNumberOfPoints())]
    )
    require(np.array_equal(visible, in_use), "exactly the holes are blanked")
    require(np.array_equal(points, position), "points agree")
    require(np.array_equal(np.asarray(data.GetVectors()), velocity), "velocities agree")
    require(
        np.array_equal(np.asarray(data.GetArray("pressure")), pressure),
        "pressures agree",
    )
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
    cut: vtkDataObject = cutter.GetOutputDataObject(0)
    return cut


def check_integrals(grids: list[vtkStructuredGrid], example: Example) -> None:
    blocks = vtkMultiBlockDataSet()
    for number, grid in enumerate(grids):
        blocks.SetBlock(number, grid)
        sizes = vtkCellSizeFilter()
        sizes.SetInputData(grid)
        sizes.Update()
        require(
            sizes.GetOutput().GetCellData().GetArray("Volume").GetRange()[0] >= 0,
            "cells are right-handed",
        )
    slices = [(x, sliced(blocks, x)) for x in PLANES]
    ratios = {
        "volume": [integral(blocks, "share") / example.volume()],
        "area": [integral(cut, "share") / example.area(x) for x, cut in slices],
        "flux": [
            integral(cut, "share*velocity_X") / example.flux() for _, cut in slices
        ],
    }
    for name, tolerance in TOLERANCES.items():
        error = np.abs(np.array(ratios[name]) - 1).max()
        print(f"{example.shape}: the {name} is off by at most {error:.2%}")
        require(error < tolerance, "overlaps count once")


def check(out: Path, example: Example) -> None:
    sets = list(ElementTree.parse(out / "flow.pvd").iter("DataSet"))
    times = [float(entry.attrib["timestep"]) for entry in sets]
    require(
        np.allclose(times, np.repeat(TIMES, len(example.grids))),
        "each time has each grid",
    )
    require(
        [entry.attrib["name"] for entry in sets] == example.grids * len(TIMES),
        "grids have names",
    )
    require(
        not any(Path(entry.attrib["file"]).is_absolute() for entry in sets),
        "paths are relative",
    )
    last = [read_piece(out / entry.attrib["file"]) for entry in sets][
        -len(example.grids) :
    ]
    blanked = sum(
        compare(grid, out / "flow.npz", number) for number, grid in enumerate(last)
    )
    require(blanked > 0, "the body cuts a hole")
    check_integrals(last, example)
    points = json.loads((out / "summary.json").read_text())["points"]
    print(
        f"{example.shape}: {len(sets)} pieces read, {points} points in use, {blanked} blanked"
    )


def main() -> None:
    lapwing, folder = sys.argv[1], Path(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    for example in EXAMPLES:
        check(run(lapwing, folder, example), example)


if __name__ == "__main__":
    main()
