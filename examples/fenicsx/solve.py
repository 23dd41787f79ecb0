"""FEniCSx assembles, ldg-multigrid solves, and SciPy checks the residual.

Usage: python3 solve.py [COMMAND...]
COMMAND is ldg-multigrid by default; in a clone, give node dist/cli.js.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import scipy.sparse

import sip

COMMAND = sys.argv[1:] or ["ldg-multigrid"]


def solve(A, b, nodes):
    with tempfile.TemporaryDirectory() as folder:
        A_file, b_file, nodes_file, x_file = (Path(folder, name) for name in ("A.npz", "b.npy", "X.npy", "x.npy"))
        scipy.sparse.save_npz(A_file, A, compressed=False)
        np.save(b_file, b)
        np.save(nodes_file, nodes)
        arguments = ["solve-matrix", A_file, b_file, "--coordinates", nodes_file, "--out", x_file, "--json"]
        report = json.loads(subprocess.check_output(COMMAND + arguments))
        return np.load(x_file), report


for name, domain, degree in [("triangles", sip.triangles(24), 2), ("tetrahedra", sip.tetrahedra(6), 1)]:
    A, b, nodes = sip.assemble(domain, degree)
    x, report = solve(A, b, nodes)
    residual = np.linalg.norm(b - A @ x) / np.linalg.norm(b)
    print(f"{name}, degree {degree}: {len(b)} unknowns, {report['iterations']} iterations, residual {residual:.1e}")
    if not residual < 1e-9:
        sys.exit("The residual is too large.")
