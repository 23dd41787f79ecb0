"""Times the import of the Python package and one solve on raw CSR arrays, and prints JSON. Usage: cold_call.py FOLDER"""
import json
import sys
import time
from pathlib import Path

import numpy as np
import scipy.sparse

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))


def read(name, kind):
    return np.fromfile(Path(sys.argv[1], name), kind)


b = read("rhs", "f8")
A = scipy.sparse.csr_matrix((read("values", "f8"), read("columnIndices", "i4"), read("rowPointers", "i4")))
nodes = read("coordinates", "f8").reshape(-1, len(b)).T.copy()

start = time.perf_counter()
from ldg_multigrid import MatrixSolver

with MatrixSolver(A, coordinates=nodes if nodes.size else None) as solver:
    x = solver.solve(b)
seconds = time.perf_counter() - start
residual = np.linalg.norm(b - A @ x) / (np.linalg.norm(b) or 1)
print(json.dumps({"seconds": seconds, "iterations": solver.report.iterations, "residual": residual}))
