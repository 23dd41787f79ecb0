from __future__ import annotations

import re
from dataclasses import dataclass, field, fields
from typing import Any


@dataclass(frozen=True)
class Report:
    """How the solve for one right-hand side went."""

    unknowns: int
    iterations: int
    residual: float
    """|b - A x| / |b|, recomputed from the result."""
    history: list[float] = field(repr=False)
    """The relative residual at the start and after each iteration."""
    algebraic_error: float
    """The estimated distance from the exact solution, relative to the solution's variation."""
    stop: str
    setup_seconds: float
    solve_seconds: float
    phases: dict[str, float]
    memory_bytes: int
    threads: int
    warnings: list[str]
    compatibility_defect: float | None
    """For a singular matrix, the mean that was removed from b."""


def camel_case(name: str) -> str:
    return re.sub("_(.)", lambda match: match[1].upper(), name)


def to_report(sent: Any) -> Report:
    return Report(*(sent.get(camel_case(entry.name)) for entry in fields(Report)))
