import pickle

import numpy as np
import pytest
import scipy.sparse as sp

from ldg_multigrid import InputError, MatrixSolver, solve
from systems import interior_penalty, residual

A, b, X = interior_penalty(3)
# Whole numbers, which every type holds exactly.
A.data = np.rint(12 * A.data)


@pytest.fixture(scope="module")
def solver():
    with MatrixSolver(A, coordinates=X) as made:
        yield made


def with_arrays(matrix, **changes):
    """Sets them directly, since SciPy's constructors would convert them."""
    matrix = matrix.copy()
    for name, change in changes.items():
        setattr(matrix, name, change(getattr(matrix, name)))
    return matrix


def of_type(dtype):
    return lambda array: array.astype(dtype)


def strided(array):
    view = np.repeat(array, 2, axis=0)[::2]
    view.flags.writeable = False
    return view


def unsorted_with_duplicates():
    twice = sp.hstack([A, A]).tocsr()
    return sp.csr_matrix((twice.data / 2, twice.indices % len(b), twice.indptr), A.shape)


MATRICES = {
    **{form: A.asformat(form) for form in ("csc", "coo", "dia", "lil", "dok")},
    "bsr": A.tobsr((2, 2)),
    "array": getattr(sp, "coo_array", sp.coo_matrix)(A),
    "float32": A.astype(np.float32),
    "integers": A.astype(np.int16),
    "int64 indices": with_arrays(A, indices=of_type(np.int64), indptr=of_type(np.int64)),
    "big-endian": with_arrays(A, data=of_type(">f8"), indices=of_type(">i4")),
    "big-endian csc": with_arrays(A.tocsc(), data=of_type(">f8")),
    "strided": with_arrays(A, data=strided, indices=strided),
    "spare room": with_arrays(A, data=lambda data: np.r_[data, 9], indices=lambda indices: np.r_[indices, 0]),
    "duplicates": unsorted_with_duplicates(),
    "dense": np.asfortranarray(A.toarray()),
    "np.matrix": A.todense(),
    "lists": A.toarray().tolist(),
}


@pytest.mark.parametrize("name", MATRICES)
def test_matrices(solver, name):
    before = pickle.dumps(MATRICES[name])
    solver.update(-A)
    solver.update(MATRICES[name])
    assert residual(A, solver.solve(b), b) < 1e-9
    assert pickle.dumps(MATRICES[name]) == before


def test_duplicates_add_up_as_doubles():
    matrix = sp.coo_matrix((np.int8([100, 100, 1]), ([0, 0, 1], [0, 0, 1])))
    assert solve(matrix, [200, 1]) == pytest.approx([1, 1])
    assert matrix.nnz == 3


@pytest.mark.parametrize("given", [
    b.tolist(), b[:, None], strided(b), b.astype(">f8"), b.astype(np.float32), b > 1, np.ma.array(b),
    np.asfortranarray(X), X.astype(int), sp.csr_matrix(X),
], ids=lambda given: type(given).__name__)
def test_right_hand_sides(solver, given):
    plain = np.array(given.toarray() if sp.issparse(given) else given, float)
    x = solver.solve(given)
    assert x.shape == plain.shape and x.flags.writeable
    assert residual(A, x, plain) < 1e-9


@pytest.mark.parametrize("coordinates", [np.c_[X, 0 * b], list(X.T), X.astype(">f4")], ids=["n x 3", "axes", "f4"])
def test_coordinates(solver, coordinates):
    solver.update(A)
    assert solve(A, b, coordinates=coordinates).tolist() == solver.solve(b).tolist()


def test_petsc4py():
    PETSc = pytest.importorskip("petsc4py.PETSc")
    matrix = PETSc.Mat().createAIJ(A.shape, csr=(A.indptr, A.indices, A.data))
    assert residual(A, solve(matrix, PETSc.Vec().createWithArray(b), coordinates=X), b) < 1e-9


@pytest.mark.parametrize("given, message", [
    (b + 0j, "^b: the values are complex"),
    (np.ma.masked_greater(b, 1), "^b: has masked entries"),
    (list(np.ma.masked_greater(X, 1)), "^b: has masked entries"),
    (np.r_[b[:-1], np.nan], r"^b\[35\]: expected a finite number, got NaN$"),
    (b[1:], r"^b: expected 36 rows, one per unknown, got the shape \(35,\)"),
    (X.T, "^b: expected 36 rows"),
    (X[:, :, None], "^b: expected 36 rows"),
    (b.astype(str), "^b: expected an array of numbers"),
    ([[1], [1, 2]], "^b: expected an array of numbers"),
    (None, "^b: expected an array of numbers"),
])
def test_bad_vectors(solver, given, message):
    with pytest.raises(InputError, match=message):
        solver.solve(given)
    assert not solver.solve(0 * b).any()


@pytest.mark.parametrize("given, message", [
    (A * 1j, "complex"),
    (A.tocoo() * 1j, "complex"),
    (np.ma.masked_equal(A.toarray(), 0), "masked"),
    (A * np.inf, "finite"),
    (A[:, 1:], "36 × 35"),
    (b, "expected a matrix"),
    (sp.coo_matrix((2**31, 2**31)), "32 bits"),
    (with_arrays(A, indices=lambda indices: indices.astype(np.int64) + 2**32), "32 bits"),
    (sp.triu(A), "symmetric"),
    (None, "needs `matrix`"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_bad_matrices(solver, given, message):
    solver.update(A)
    with pytest.raises(ValueError, match=message) as caught:
        solver.update(given)
    assert caught.value.argument.startswith("system")
    assert residual(A, solver.solve(b), b) < 1e-9
