"""Prints what VTK finds in a .pvtu or .vtu file, as JSON."""
import json
import sys

from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

complaints = vtkStringOutputWindow()
vtkOutputWindow.SetInstance(complaints)
reader = vtkXMLGenericDataObjectReader()
reader.SetFileName(sys.argv[1])
reader.Update()
grid = reader.GetOutput()
nodes, cells = grid.GetPointData(), grid.GetCellData()
print(json.dumps({
    "complaints": complaints.GetOutput(),
    "cells": grid.GetNumberOfCells(),
    "arrays": [data.GetArrayName(at) for data in (nodes, cells) for at in range(data.GetNumberOfArrays())],
    "sums": [float(abs(vtk_to_numpy(array)).sum())
             for array in (grid.GetPoints().GetData(), nodes.GetArray("u"), nodes.GetArray("gradient"))],
}))
