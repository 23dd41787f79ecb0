"""Writes a system of the FEniCSx example. Usage: fenicsx_system.py MESH N DEGREE MEDIUM FOLDER"""
import sys
from pathlib import Path

import numpy as np
import scipy.sparse

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "examples" / "fenicsx"))
import sip

MEDIA = {
    "uniform": None,
    "1 + x/5": lambda centres: 1 + centres[:, 0] / 5,
    "1 + 9x": lambda centres: 1 + 9 * centres[:, 0],
    "1 or 1e6": lambda centres: np.random.default_rng(2).choice([1, 1e6], len(centres)),
    "1 to 1e6": lambda centres: 10 ** np.random.default_rng(2).uniform(0, 6, len(centres)),
}


def graded(n):
    """The triangles, drawn towards a corner. That stretches them, so they need twice the penalty."""
    square = sip.triangles(n)
    square.geometry.x[:] *= square.geometry.x.max(axis=1, keepdims=True) ** 1.5
    return square


cells, n, degree, medium, folder = sys.argv[1:]
build, penalty = (graded, 20) if cells == "graded triangles" else (getattr(sip, cells), None)
A, b, nodes = sip.assemble(build(int(n)), int(degree), penalty, MEDIA[medium])
scipy.sparse.save_npz(Path(folder, "A.npz"), A, compressed=False)
np.save(Path(folder, "b.npy"), b)
np.save(Path(folder, "X.npy"), nodes)
