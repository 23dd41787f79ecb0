from __future__ import annotations

import warnings
import weakref
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _node
from ._arguments import Arguments, Matrices, Matrix, creation, take_matrices, without_none
from ._arrays import Floats
from ._child import Child
from ._errors import InputError, SolverWarning
from ._report import Report, to_report

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator
    from typing_extensions import Unpack


class MatrixSolver:
    """Multigrid for a symmetric, semi-definite matrix, set up once. It keeps none of the caller's arrays.

    A is a SciPy sparse matrix, a dense one or a petsc4py Mat. The keywords, for which None means the default, are:

    - coordinates (n × d, the node of each unknown), elements (the element of each unknown) and block_size;
    - mass, gradient, penalty and weighted_mass, with which A may be left out, and interpolation;
    - tolerance, max_iterations, on_iteration, initial_guess, incompatible, method, preset, cycle, smoother, sweeps,
      relaxation, precision and coarsening;
    - threads, and node: the path of the Node to run.

    >>> with MatrixSolver([[2, -1], [-1, 2]], tolerance=1e-8) as solver:
    ...     print(solver.solve([3, 0]).round(6), solver.report.unknowns)
    [2. 1.] 2
    """

    report: Report | None
    """That of the last solve, and of its last column if there were several. None if it failed."""

    def __init__(self, A: Matrix | None = None, **arguments: Unpack[Arguments]) -> None:
        given = without_none("MatrixSolver", arguments, Arguments)
        threads = given.pop("threads", 1)
        if isinstance(threads, bool) or not isinstance(threads, (int, np.integer)):
            raise InputError(f"threads: expected an integer, got {threads!r}")
        self._on_iteration = given.pop("on_iteration", None)
        if not (self._on_iteration is None or callable(self._on_iteration)):
            raise InputError(f"options.onIteration: expected a function, got {self._on_iteration!r}")
        self.report = None
        # Node starts while the arrays are converted.
        self._child = Child([*_node.command(given.pop("node", None)), str(threads)])
        self._finalizer = weakref.finalize(self, self._child.end)
        try:
            request, self._unknowns = creation(A, given)
            self._child.call({"call": "create", "showsProgress": self._on_iteration is not None, **request})
        except BaseException:
            self.close()
            raise

    def solve(self, b: ArrayLike, x0: ArrayLike | None = None) -> Floats:
        """Returns x in the shape of b, which is n or n × k. x0 is a first guess: one for all columns, or one each."""
        return self._solve(b, x0)

    def _solve(self, b: ArrayLike, x0: ArrayLike | None) -> Floats:
        """Both public functions call this directly, so that a warning points at their caller."""
        self.report = None
        b = _arrays.real_array("b", b)
        columns = _arrays.columns("b", b, self._unknowns)
        guesses = [] if x0 is None else _arrays.columns("x0", x0, self._unknowns)
        if x0 is not None and len(guesses) not in (1, len(columns)):
            raise InputError(f"x0: has {len(guesses)} columns, but b has {len(columns)}")
        results = self._child.call({"call": "solve", "columns": columns, "guesses": guesses}, self._on_iteration)
        reports = [to_report(result["report"]) for result in results]
        self.report = reports[-1] if reports else None
        for message in dict.fromkeys(message for report in reports for message in report.warnings):
            warnings.warn(message, SolverWarning, stacklevel=3)
        x: Floats = results[0]["x"] if len(results) == 1 else np.array([result["x"] for result in results]).T
        return x.reshape(b.shape)

    def aspreconditioner(self) -> LinearOperator:
        """One cycle: a fixed symmetric operator close to the inverse of A, for the M of SciPy's `cg`."""
        from scipy.sparse.linalg import LinearOperator

        def cycle(r: ArrayLike) -> Any:
            return self._child.call({"call": "precondition", "r": _arrays.vector("r", r, self._unknowns)})

        return LinearOperator((self._unknowns, self._unknowns), matvec=cycle, rmatvec=cycle, dtype=np.float64)

    def update(self, A: Matrix | None = None, **matrices: Unpack[Matrices]) -> None:
        """Takes new values on the same elements. The coordinates, elements, interpolation and options are kept."""
        system = take_matrices(A, without_none("update", matrices, Matrices))
        self._child.call({"call": "update", "system": system})

    def close(self) -> None:
        """Ends the Node process, as garbage collection and Python's exit also do."""
        self._finalizer()

    def __enter__(self) -> MatrixSolver:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __str__(self) -> str:
        """A table of the multigrid levels."""
        return str(self._child.call({"call": "describe"})) if self._finalizer.alive else "A closed MatrixSolver"

    def __reduce__(self) -> str:
        raise TypeError("A MatrixSolver cannot be copied or pickled. Create one in each process.")


def solve(A: Matrix | None, b: ArrayLike, x0: ArrayLike | None = None, **arguments: Unpack[Arguments]) -> Floats:
    """Solves A x = b once. The keywords are those of `MatrixSolver`.

    >>> print(solve([[2, -1], [-1, 2]], [3, 0]).round(6))
    [2. 1.]
    """
    with MatrixSolver(A, **arguments) as solver:
        return solver._solve(b, x0)
