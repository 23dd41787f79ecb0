"""Symmetric interior penalty systems for -div(mu grad u) = 1, u = 0, assembled by FEniCSx 0.5."""
import numpy as np
import scipy.sparse
import scipy.spatial
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from ufl import avg, dot, dS, ds, dx, grad, jump


def shake(points, distance):
    """Moves points at random, keeping those on the unit box's boundary on it."""
    free = (points > 1e-9) & (points < 1 - 1e-9)
    points += free * np.random.default_rng(1).uniform(-distance, distance, points.shape)


def triangles(n):
    """The Delaunay triangulation of (n + 1)^2 scattered points in the unit square."""
    axis = np.linspace(0, 1, n + 1)
    points = np.stack(np.meshgrid(axis, axis, indexing="ij"), -1).reshape(-1, 2)
    shake(points, 0.3 / n)
    cells = scipy.spatial.Delaunay(points).simplices.astype(np.int64)
    return mesh.create_mesh(MPI.COMM_SELF, cells, points, ufl.Mesh(ufl.VectorElement("Lagrange", "triangle", 1)))


def tetrahedra(n):
    """6 n^3 tetrahedra in the unit cube, with their vertices displaced at random."""
    cube = mesh.create_unit_cube(MPI.COMM_SELF, n, n, n)
    shake(cube.geometry.x, 0.15 / n)
    return cube


def assemble(domain, degree, penalty=None, mu=None):
    """Returns A as SciPy CSR, b, and the node of each unknown. The faces' penalty is penalty * degree^2 / h.

    mu is 1, or a function from the cells' centres to their coefficients. A face takes the harmonic mean of its two.
    """
    dimension = domain.geometry.dim
    if penalty is None:
        penalty = 10 if dimension == 2 else 20 if degree == 1 else 15
    space = fem.FunctionSpace(domain, ("DG", degree))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    n, h = ufl.FacetNormal(domain), ufl.CellDiameter(domain)
    alpha = fem.Constant(domain, float(penalty * degree**2))
    inside = fem.Function(fem.FunctionSpace(domain, ("DG", 0)))
    inside.x.array[:] = 1 if mu is None else mu(inside.function_space.tabulate_dof_coordinates())
    between = 1 / avg(1 / inside)
    form = (
        inside * dot(grad(u), grad(v)) * dx
        - between * dot(avg(grad(u)), jump(v, n)) * dS
        - between * dot(avg(grad(v)), jump(u, n)) * dS
        + between * alpha / avg(h) * jump(u) * jump(v) * dS
        + inside * (2 * alpha / h * u * v - dot(grad(u), n) * v - dot(grad(v), n) * u) * ds
    )
    matrix = fem.petsc.assemble_matrix(fem.form(form))
    matrix.assemble()
    pointers, columns, values = matrix.getValuesCSR()
    b = fem.petsc.assemble_vector(fem.form(v * dx)).array.copy()
    A = scipy.sparse.csr_matrix((values, columns, pointers), shape=matrix.getSize())
    return A, b, space.tabulate_dof_coordinates()[:, :dimension]
