"""Reads a VTU file with VTK. Prints the measure of each cell, and the fields at a point inside it."""
import itertools
import json
import sys

from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

GAUSS = [(0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18)]


def locate(cell, parameters):
    position, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(reference(0), parameters, position, weights)
    return position, weights


def jacobian(cell, parameters, step=1e-6):
    origin = locate(cell, parameters)[0]
    rows = [[0, 0, 1]] * 3
    for axis in range(cell.GetCellDimension()):
        moved = locate(cell, [t + step * (k == axis) for k, t in enumerate(parameters)])[0]
        rows[axis] = [(to - start) / step for to, start in zip(moved, origin)]
    a, b, c = rows
    return sum(a[k] * (b[k - 2] * c[k - 1] - b[k - 1] * c[k - 2]) for k in range(3))


def measure(cell):
    across = GAUSS if cell.GetCellDimension() == 3 else [(0, 1)]
    return sum(
        u * v * w * jacobian(cell, [r, s, t]) for (r, u), (s, v), (t, w) in itertools.product(GAUSS, GAUSS, across)
    )


def read(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    probes = []
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        position, weights = locate(cell, [0.31, 0.58, 0.77 * (cell.GetCellDimension() == 3)])

        def interpolate(name):
            array = grid.GetPointData().GetArray(name)
            tuples = [array.GetTuple(cell.GetPointId(node)) for node in range(len(weights))]
            return [sum(w * value for w, value in zip(weights, column)) for column in zip(*tuples)]

        probes.append(
            {
                "position": position,
                "u": interpolate("u")[0],
                "gradient": interpolate("gradient"),
                "phase": grid.GetCellData().GetArray("phase").GetValue(index),
                "measure": measure(cell),
            }
        )
    return probes


print(json.dumps(read(sys.argv[1])))
