"""Times one PETSc solver on raw CSR arrays and prints JSON. Usage: solve.py FOLDER METHOD SECONDS"""
import json
import signal
import sys
import time
from pathlib import Path

import numpy as np
from petsc4py import PETSc

folder, method, limit = sys.argv[1:]


def read(name, kind):
    return np.fromfile(Path(folder, name), kind)


rhs = read("rhs", "f8")
csr = read("rowPointers", "i4"), read("columnIndices", "i4"), read("values", "f8")
A = PETSc.Mat().createAIJ((len(rhs), len(rhs)), csr=csr)
A.setOption(PETSc.Mat.Option.SYMMETRIC, True)
x, b = A.createVecs()
b.array[:] = rhs

# A Python handler would wait for PETSc to return; the default action ends the process at once.
signal.signal(signal.SIGALRM, signal.SIG_DFL)
signal.setitimer(signal.ITIMER_REAL, float(limit))
start = time.perf_counter()
ksp = PETSc.KSP().create()
ksp.setOperators(A)
pc = ksp.getPC()
if method == "CHOLMOD":
    ksp.setType("preonly")
    pc.setType("cholesky")
    pc.setFactorSolverType("cholmod")
else:
    ksp.setType("cg")
    ksp.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
    ksp.setTolerances(rtol=1e-10, max_it=10000)
    pc.setType({"GAMG": "gamg", "BoomerAMG": "hypre"}[method])
ksp.setFromOptions()
ksp.solve(b, x)
seconds = time.perf_counter() - start
signal.setitimer(signal.ITIMER_REAL, 0)

residual = (b - A * x).norm() / (b.norm() or 1)
if not np.isfinite(residual):
    sys.exit("the result is not finite")
print(json.dumps({"seconds": seconds, "iterations": ksp.getIterationNumber(), "residual": residual}))
