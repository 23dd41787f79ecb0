"""FEniCSx assembles, ldg-multigrid solves, and SciPy checks the residual. First run `pip install ./python` in a clone."""
import numpy as np
from ldg_multigrid import MatrixSolver

import sip

for name, domain, degree in [("triangles", sip.triangles(24), 2), ("tetrahedra", sip.tetrahedra(6), 1)]:
    A, b, nodes = sip.assemble(domain, degree)
    with MatrixSolver(A, coordinates=nodes) as solver:
        x = solver.solve(b)
    residual = np.linalg.norm(b - A @ x) / np.linalg.norm(b)
    print(f"{name}, degree {degree}: {len(b)} unknowns, {solver.report.iterations} iterations, residual {residual:.1e}")
    assert residual < 1e-9
