"""Multigrid for the symmetric matrices of discontinuous Galerkin codes. It runs in a Node process."""
from ._errors import ConvergenceError, InputError, NodeError, SolverWarning
from ._report import Report
from ._solver import MatrixSolver, solve

__all__ = ["ConvergenceError", "InputError", "MatrixSolver", "NodeError", "Report", "SolverWarning", "solve"]
