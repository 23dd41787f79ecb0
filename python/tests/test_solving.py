import doctest
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse.linalg

import ldg_multigrid
from ldg_multigrid import ConvergenceError, InputError, MatrixSolver, SolverWarning, solve
from systems import interior_penalty, local_dg, residual

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT.parent / "shared" / "data" / "dg-matrices"


@pytest.mark.skipif(not DATA.exists(), reason="PyAMG's systems are not part of this repository")
@pytest.mark.parametrize("name", ["pyamg_dg_p1", "pyamg_dg_p2", "pyamg_ldg_p5"])
def test_real_systems(name):
    A, b, expected, X = (scipy.io.mmread(DATA / name / f"{part}.mtx") for part in ("A", "b", "x", "coords"))
    x = solve(A, b, coordinates=X)
    assert x.shape == b.shape
    assert np.linalg.norm(x - expected) < 1e-8 * np.linalg.norm(expected)


def test_preconditions_cg(system, solver):
    steps = []
    x, info = scipy.sparse.linalg.cg(system.A, system.b, M=solver.aspreconditioner(), atol=0, callback=steps.append)
    assert info == 0 and len(steps) <= 12
    assert residual(system.A, x, system.b) < 1e-5


def test_preconditioner_is_symmetric_and_outlives_its_solver(system):
    M = MatrixSolver(system.A, coordinates=system.X).aspreconditioner()
    assert system.X.T @ (M @ system.X) == pytest.approx((M.T @ system.X).T @ system.X)


def test_columns_and_guesses(system, solver):
    B = np.column_stack([system.b, system.X])
    X = solver.solve(B)
    assert residual(system.A, X, B) < 1e-9
    assert solver.report.unknowns == len(B) and solver.report.iterations > 3
    assert solver.solve(B, X) == pytest.approx(X) and solver.report.iterations <= 1
    assert solver.solve(B, x0=system.b) == pytest.approx(X)
    assert solver.solve(B[:, :0]).shape == (len(B), 0)


def test_table_of_levels(solver):
    assert re.search(r"level +elements.*\n +0 .* 576 ", str(solver))


def test_update_keeps_the_coordinates(system, solver):
    x = solver.solve(system.b)
    solver.update(2 * system.A)
    assert solver.solve(system.b) == pytest.approx(x / 2)
    assert solver.report.warnings == []
    with pytest.raises(InputError, match="other elements"):
        solver.update(interior_penalty(3).A)
    assert solver.solve(system.b) == pytest.approx(x / 2)


def test_flux_form(system):
    M, G, T = flux = local_dg(12)
    stiffness = sum(g.T @ M @ g for g in G)
    with MatrixSolver(**flux._asdict(), coordinates=system.X, coarsening="flux") as solver:
        assert residual(stiffness + T, solver.solve(system.b), system.b) < 1e-9
        solver.update(**flux._asdict(), weighted_mass=3 * M)
        assert residual(3 * stiffness + T, solver.solve(system.b), system.b) < 1e-9


def test_interpolation(system):
    constants = scipy.sparse.kron(scipy.sparse.identity(144), np.ones((4, 1)))
    assert residual(system.A, solve(system.A, system.b, interpolation=[constants], block_size=4), system.b) < 1e-9


@pytest.mark.parametrize("label", [lambda e: e, lambda e: e * 1.0, lambda e: e + 2**60], ids=["int", "float", "huge"])
def test_elements(system, solver, label):
    solver.solve(system.b)
    order = np.random.default_rng(1).permutation(len(system.b))
    A, b = system.A[order][:, order], system.b[order]
    with MatrixSolver(A, coordinates=system.X[order], elements=label(order // 4)) as mixed:
        mixed.update(2 * A)
        assert residual(2 * A, mixed.solve(b), b) < 1e-9
        assert mixed.report.iterations <= solver.report.iterations + 3


def test_options(system):
    seen = []
    options = dict(threads=2, tolerance=np.float32(1e-4), sweeps=np.int64(2), cycle=None, initial_guess=system.b)
    with MatrixSolver(system.A, coordinates=system.X, on_iteration=lambda *step: seen.append(step), **options) as solver:
        assert 1e-8 < residual(system.A, solver.solve(system.b), system.b) < 1e-4
        assert solver.report.threads == 2 and solver.report.history[0] != 1
        assert [step for step, _ in seen] == list(range(1, solver.report.iterations + 1))


@pytest.mark.parametrize("options, kind, message", [
    (dict(tolerance=np.nan), InputError, "^options.tolerance: expected a finite non-negative number, got NaN$"),
    (dict(max_iterations=-1), InputError, "^options.maxIterations: "),
    (dict(cycle=["V"]), InputError, "^options.cycle: "),
    (dict(threads=0), InputError, "^threads: expected an integer from 1"),
    (dict(threads="2"), InputError, "^threads: "),
    (dict(on_iteration=1), InputError, "expected a function"),
    (dict(tol=1e-8), TypeError, "'tol'"),
])
def test_bad_options(system, options, kind, message):
    with pytest.raises(kind, match=message):
        MatrixSolver(system.A, **options)


def test_convergence_error(system):
    with MatrixSolver(system.A, coordinates=system.X, max_iterations=2) as solver:
        with pytest.raises(ConvergenceError, match="after 2 iterations") as caught:
            solver.solve(system.b)
        error = pickle.loads(pickle.dumps(caught.value))
        assert residual(system.A, error.solution, system.b) == pytest.approx(error.report.residual)
        assert not solver.solve(0 * system.b).any()


def test_warnings_point_at_the_caller(system):
    with pytest.warns(SolverWarning, match="coordinates") as caught:
        solve(system.A, system.X)
    assert [warning.filename for warning in caught] == [__file__]


def test_examples_in_docstrings_and_manual():
    assert doctest.testmod(ldg_multigrid._solver) == (0, 2)
    A, b, X = interior_penalty(12)
    names = dict(A=A, b=b, X=X, A2=2 * A)
    for block in re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text("utf8"), re.DOTALL):
        exec(block, names)
    assert residual(A, names["x"], b) < 1e-5
