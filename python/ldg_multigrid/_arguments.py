"""The keyword arguments, and their JavaScript form. Their values are checked there, so that the messages are the same."""
from __future__ import annotations

import json
import math
import os
from typing import Any, Callable, Literal, Mapping, Sequence, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays
from ._errors import InputError
from ._report import camel_case

# A SciPy sparse matrix or array, a petsc4py Mat, or anything dense. The first two share no type.
Matrix = Any


class Matrices(TypedDict, total=False):
    mass: Matrix | None
    gradient: Sequence[Matrix] | None
    penalty: Matrix | None
    weighted_mass: Matrix | None
    interpolation: Sequence[Matrix] | None


class Arguments(Matrices, total=False):
    coordinates: ArrayLike | None
    elements: ArrayLike | None
    block_size: int | None
    threads: int | None
    node: str | os.PathLike[str] | None
    method: Literal["mgpcg", "multigrid", "cg"] | None
    preset: Literal["paper"] | None
    tolerance: float | None
    max_iterations: int | None
    on_iteration: Callable[[int, float], object] | None
    smoother: Literal["gauss-seidel", "jacobi"] | None
    sweeps: int | None
    relaxation: float | None
    cycle: Literal["V", "W"] | None
    precision: Literal["mixed", "double"] | None
    coarsening: Literal["flux", "primal"] | None
    initial_guess: ArrayLike | None
    incompatible: Literal["error", "project"] | None


def without_none(function: str, arguments: Mapping[str, Any], known: type) -> dict[str, Any]:
    for name in arguments.keys() - known.__annotations__.keys():
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")
    return {name: value for name, value in arguments.items() if value is not None}


def scalar(value: object) -> object:
    plain = value.item() if isinstance(value, (np.generic, np.ndarray)) and value.ndim == 0 else value
    if isinstance(plain, float) and not math.isfinite(plain):
        return {"$number": json.dumps(plain)}
    return plain if isinstance(plain, (int, float, str)) else repr(plain)


def take_matrices(A: Matrix | None, given: dict[str, Any]) -> dict[str, Any]:
    """Moves the matrices out of `given`, into a system."""
    system: dict[str, Any] = {} if A is None else {"matrix": _arrays.matrix("system.matrix", A)}
    for name in filter(given.__contains__, Matrices.__annotations__):
        key, value = camel_case(name), given.pop(name)
        if name not in ("gradient", "interpolation"):
            system[key] = _arrays.matrix(f"system.{key}", value)
        elif isinstance(value, (list, tuple)):
            system[key] = [_arrays.matrix(f"system.{key}[{at}]", item) for at, item in enumerate(value)]
        else:
            raise InputError(f"system.{key}: expected a list of matrices, got {type(value).__name__}")
    if "matrix" not in system and "mass" not in system:
        raise InputError("system: needs `matrix`, or `mass`, `gradient` and `penalty`")
    return system


def creation(A: Matrix | None, given: dict[str, Any]) -> tuple[dict[str, Any], int]:
    """The system and options of a new solver, and its number of unknowns."""
    system = take_matrices(A, given)
    unknowns = (system.get("matrix") or system["mass"])["rows"]
    options: dict[str, Any] = {}
    for name, value in given.items():
        if name == "coordinates":
            system[name] = _arrays.coordinates(value, unknowns)
        elif name == "elements":
            system[name] = _arrays.elements(value, unknowns)
        elif name == "block_size":
            system["blockSize"] = scalar(value)
        elif name == "initial_guess":
            options["initialGuess"] = _arrays.vector("options.initialGuess", value, unknowns)
        else:
            options[camel_case(name)] = scalar(value)
    return {"system": system, "options": options}, unknowns
