import pytest

from ldg_multigrid import MatrixSolver
from systems import interior_penalty


@pytest.fixture(scope="session")
def system():
    return interior_penalty(12)


@pytest.fixture
def solver(system):
    with MatrixSolver(system.A, coordinates=system.X) as made:
        yield made
