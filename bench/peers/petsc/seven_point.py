"""The effective coefficient of a mask by finite volumes, as JSON. Usage: seven_point.py FILE AXIS SPLIT NX NY [NZ]

FILE holds a byte per voxel, x fastest: 1 conducts and 0 does not. AXIS is x, y or z.
"""
import json
import sys
import time

import numpy as np
from numpy.typing import NDArray
from petsc4py import PETSc
from scipy import ndimage

Mask = NDArray[np.bool_]
Indices = NDArray[np.int32]

TOLERANCE = 1e-8
# The value at an end sits on the voxel's face, half as far from its centre as a neighbour is.
END_CONDUCTANCE = 2.0
BOOMERAMG = {
    "coarsen_type": "HMIS",
    "interp_type": "ext+i",
    "P_max": 4,
    "agg_nl": 1,
    # One sweep each way, in the order of the rows, is faster here than PETSc's symmetric C/F sweeps.
    "relax_type_down": "l1-Gauss-Seidel",
    "relax_type_up": "backward-l1-Gauss-Seidel",
    "no_CF": True,
}


def connecting_pores(mask: Mask, axis: int) -> Mask:
    """The pores that join both ends. The others carry no flux, and would make the matrix singular."""
    labels, count = ndimage.label(mask)
    connects = np.zeros(count + 1, bool)
    connects[np.intersect1d(labels.take(0, axis), labels.take(-1, axis))] = True
    connects[0] = False
    return connects[labels]


def split_voxels(mask: Mask, split: int) -> Mask:
    if split > 1:
        for axis in range(mask.ndim):
            mask = mask.repeat(split, axis)
    return mask


def assemble(pores: Mask, axis: int) -> tuple[PETSc.Mat, Indices, Indices]:
    """The matrix for cells of size 1, and the unknowns at the inlet and at the outlet."""
    padded = np.pad(pores, 1)
    places = np.flatnonzero(padded)
    count = len(places)
    numbers = np.full(padded.size, -1, PETSc.IntType)
    numbers[places] = np.arange(count, dtype=PETSc.IntType)
    grid = numbers.reshape(padded.shape)
    inlet, outlet = (layer[layer >= 0] for layer in (grid.take(1, axis), grid.take(-2, axis)))

    # In this order each row's columns ascend, so the table becomes CSR without a sort.
    strides = [int(np.prod(padded.shape[along + 1 :])) for along in range(padded.ndim)]
    steps = [-stride for stride in strides] + [0] + strides[::-1]
    columns = np.empty((count, len(steps)), PETSc.IntType)
    lengths = np.zeros(count, PETSc.IntType)
    for slot, step in enumerate(steps):
        if step == 0:
            before_diagonal = lengths.copy()
        columns[:, slot] = neighbours = numbers[places + step]
        lengths += neighbours >= 0
    pointers = np.zeros(count + 1, PETSc.IntType)
    np.cumsum(lengths, out=pointers[1:])

    diagonal = lengths - 1.0
    diagonal[inlet] += END_CONDUCTANCE
    diagonal[outlet] += END_CONDUCTANCE
    values = np.full(pointers[-1], -1.0)
    values[pointers[:-1] + before_diagonal] = diagonal
    matrix = PETSc.Mat().createAIJWithArrays((count, count), (pointers, columns[columns >= 0], values))
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    return matrix, inlet, outlet


def solve(matrix: PETSc.Mat, rhs: PETSc.Vec, u: PETSc.Vec) -> int:
    """Returns the number of iterations."""
    options = PETSc.Options()
    for name, value in BOOMERAMG.items():
        options[f"pc_hypre_boomeramg_{name}"] = value
    ksp = PETSc.KSP().create()
    ksp.setOperators(matrix)
    ksp.setType("cg")
    ksp.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
    ksp.setTolerances(rtol=TOLERANCE, max_it=1000)
    ksp.getPC().setType("hypre")
    ksp.setFromOptions()
    ksp.solve(rhs, u)
    if ksp.getConvergedReason() <= 0:
        sys.exit(f"CG stopped with PETSc's reason {ksp.getConvergedReason()}")
    return ksp.getIterationNumber()


def effective_coefficient(mask: Mask, axis: int, split: int) -> dict[str, float]:
    start = time.perf_counter()
    pores = split_voxels(connecting_pores(mask, axis), split)
    if not pores.any():
        elapsed = time.perf_counter() - start
        return dict(value=0, unknowns=0, iterations=0, residual=0, assemblySeconds=elapsed, seconds=0)
    matrix, inlet, outlet = assemble(pores, axis)
    u, rhs = matrix.createVecs()
    rhs.array[inlet] = END_CONDUCTANCE
    assembled = time.perf_counter()
    iterations = solve(matrix, rhs, u)
    solved = time.perf_counter()

    flux = END_CONDUCTANCE * u.array[outlet].sum()
    length = pores.shape[axis]
    return dict(
        value=flux * length / (pores.size / length),
        unknowns=u.size,
        iterations=iterations,
        residual=(rhs - matrix * u).norm() / rhs.norm(),
        assemblySeconds=assembled - start,
        seconds=solved - assembled,
    )


def main(path: str, axis: str, split: str, *shape: str) -> None:
    mask = np.fromfile(path, np.uint8).reshape([int(side) for side in reversed(shape)]) != 0
    print(json.dumps(effective_coefficient(mask, mask.ndim - 1 - "xyz".index(axis), int(split))))


if __name__ == "__main__":
    main(*sys.argv[1:])
