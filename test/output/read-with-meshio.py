"""Reads VTU files of u = x + 2y with meshio. Prints the counts in each, and the largest error of its fields."""
import json
import sys

import meshio


def read(path):
    mesh = meshio.read(path)
    u, gradient = mesh.point_data["u"], mesh.point_data["gradient"]
    return {
        "error": max(abs(u - mesh.points @ [1, 2, 0]).max(), abs(gradient - [1, 2, 0]).max()),
        "nodes": len(mesh.points),
        "nodesInCells": sum(block.data.size for block in mesh.cells),
        "cells": sum(len(block.data) for block in mesh.cells),
        "phases": sum(len(block) for block in mesh.cell_data["phase"]),
    }


print(json.dumps([read(path) for path in sys.argv[1:]]))
