"""Writes the FEniCSx example's system at p = 2. Usage: fenicsx_system.py triangles|tetrahedra N FOLDER"""
import sys
from pathlib import Path

import numpy as np
import scipy.sparse

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "examples" / "fenicsx"))
import sip

cell, n, folder = sys.argv[1:]
A, b, nodes = sip.assemble(getattr(sip, cell)(int(n)), 2)
scipy.sparse.save_npz(Path(folder, "A.npz"), A, compressed=False)
np.save(Path(folder, "b.npy"), b)
np.save(Path(folder, "X.npy"), nodes)
