"""Turns the caller's arrays into the flat ones that are sent. It copies only where it must, and changes none."""
from __future__ import annotations

from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from ._errors import InputError

Floats = NDArray[np.float64]


def real_array(argument: str, given: Any) -> NDArray[Any]:
    if any(map(np.ma.is_masked, given if isinstance(given, (list, tuple)) else [given])):
        raise InputError(f"{argument}: has masked entries; fill them first")
    try:
        array = np.asarray(given.toarray() if scipy.sparse.issparse(given) else given)
    except ValueError as error:
        raise InputError(f"{argument}: expected an array of numbers: {error}") from None
    if array.dtype.kind == "c":
        raise InputError(f"{argument}: the values are complex; only real systems can be solved")
    if array.dtype.kind not in "biuf":
        raise InputError(f"{argument}: expected an array of numbers, got {type(given).__name__} of {array.dtype}")
    return array


def floats(argument: str, given: Any) -> Floats:
    return np.ascontiguousarray(real_array(argument, given), np.float64)


def fits_32_bits(array: NDArray[Any]) -> bool:
    return np.can_cast(array.dtype, np.int32) or array.size == 0 or -2**31 <= array.min() <= array.max() < 2**31


def indices(argument: str, array: NDArray[Any]) -> NDArray[np.int32]:
    if array.dtype.kind not in "iu" or not fits_32_bits(array):
        raise InputError(f"{argument}: expected integers that fit 32 bits")
    return np.ascontiguousarray(array, np.int32)


def columns(argument: str, given: Any, unknowns: int) -> list[Floats]:
    """The columns of an n × k array, or the one of a vector."""
    array = real_array(argument, given)
    if array.ndim not in (1, 2) or len(array) != unknowns:
        raise InputError(f"{argument}: expected {unknowns} rows, one per unknown, got the shape {array.shape}")
    return [floats(argument, column) for column in np.atleast_2d(array.T)]


def vector(argument: str, given: Any, unknowns: int) -> Floats:
    found = columns(argument, given, unknowns)
    if len(found) != 1:
        raise InputError(f"{argument}: expected one column, got {len(found)}")
    return found[0]


def coordinates(given: Any, unknowns: int) -> list[Floats]:
    """From n × d, or from one array per axis."""
    array = real_array("system.coordinates", given)
    by_axis = array.ndim == 2 and len(array) != unknowns == array.shape[1]
    return columns("system.coordinates", array.T if by_axis else array, unknowns)


def elements(given: Any, unknowns: int) -> NDArray[Any]:
    array = real_array("system.elements", given)
    as_floats = vector("system.elements", array, unknowns)
    # Doubles would merge labels beyond 2^53.
    return as_floats if array.dtype.kind == "f" or fits_32_bits(array) else array.astype(np.int64).ravel()


def matrix(argument: str, given: Any) -> dict[str, Any]:
    """CSR as JavaScript takes it, from SciPy's sparse formats, a petsc4py Mat or anything dense."""
    if hasattr(given, "getValuesCSR"):
        shape = given.getSize()
        if given.getLocalSize() != shape:
            raise InputError(f"{argument}: is spread over several MPI ranks; gather it on one")
        pointers, column_indices, values = given.getValuesCSR()
    else:
        csr = to_csr(argument, given)
        shape, pointers, column_indices, values = csr.shape, csr.indptr, csr.indices, csr.data
    # SciPy may keep spare room after the last entry.
    used = slice(pointers[-1])
    return {
        "rows": int(shape[0]),
        "columns": int(shape[1]),
        "rowPointers": indices(f"{argument}.rowPointers", pointers),
        "columnIndices": indices(f"{argument}.columnIndices", column_indices[used]),
        "values": floats(f"{argument}.values", values[used]),
    }


def to_csr(argument: str, given: Any) -> Any:
    sparse = scipy.sparse.issparse(given)
    array: Any = given if sparse else real_array(argument, given)
    if len(array.shape) != 2 or max(array.shape) >= 2**31:
        raise InputError(f"{argument}: expected a matrix whose indices fit 32 bits, got the shape {array.shape}")
    if not sparse:
        return scipy.sparse.csr_matrix(floats(argument, array))
    if array.format == "coo":
        # Duplicates must add up as doubles, and `astype` would add them in the caller's matrix.
        array = scipy.sparse.coo_matrix((floats(f"{argument}.values", array.data), (array.row, array.col)), array.shape)
    return array.tocsr()
