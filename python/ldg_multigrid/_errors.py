from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._report import Report, to_report


class InputError(ValueError):
    """An argument that the solver cannot use. Nothing has changed, and the solver stays usable."""

    @property
    def argument(self) -> str:
        """The argument at fault, such as `system.matrix`."""
        return str(self).partition(": ")[0]


class ConvergenceError(RuntimeError):
    """The iteration ended short of its tolerance. `solution` is the best x for the right-hand side that failed."""

    def __init__(self, message: str, solution: NDArray[np.float64], report: Report) -> None:
        super().__init__(message)
        self.solution = solution
        self.report = report

    def __reduce__(self) -> tuple[Any, ...]:
        # Without this, multiprocessing could not pass the error on.
        return type(self), (str(self), self.solution, self.report)


class NodeError(RuntimeError):
    """The solver's Node process could not start, has failed, or is gone."""


class SolverWarning(UserWarning):
    """An entry of a report's `warnings`."""


def to_exception(sent: dict[str, Any]) -> Exception:
    if sent["name"] == "InputError":
        return InputError(sent["message"])
    if sent["name"] == "ConvergenceError":
        return ConvergenceError(sent["message"], sent["solution"]["x"], to_report(sent["report"]))
    if sent["name"] == "RangeError" and "allocat" in sent["message"]:
        return MemoryError(sent["message"])
    return NodeError(f"internal error: {sent['stack']}")
