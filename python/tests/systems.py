from collections import namedtuple

import numpy as np
import scipy.sparse as sp

System = namedtuple("System", "A b X")
Flux = namedtuple("Flux", "mass gradient penalty")


def on_squares(n, *lines):
    """The Kronecker product of two matrices for n linear elements, with the unknowns of each square together."""
    order = np.arange(4 * n * n).reshape(n, 2, n, 2).transpose(0, 2, 1, 3).ravel()
    return sp.kron(*lines).tocsr()[order][:, order]


def line(n):
    """The mass matrix, the derivative, and the jump at each of n + 1 points."""
    each = sp.identity(n)
    jump = sp.kron(sp.eye(n + 1, n), [[1, 0]]) - sp.kron(sp.eye(n + 1, n, -1), [[0, 1]])
    return sp.kron(each, [[2, 1], [1, 2]]) / 6, sp.kron(each, [[-1, 1], [-1, 1]]), jump.tocsr()


def interior_penalty(n):
    """Bilinear SIP on n × n unit squares, with u = 0 around them."""
    mass, slope, jump = line(n)
    mean = sp.diags(np.r_[1, np.full(n - 1, 0.5), 1]) @ abs(jump) @ slope
    stiffness = slope.T @ mass @ slope + jump.T @ mean + mean.T @ jump + 6 * jump.T @ jump
    nodes, ones = sp.diags(np.arange(1, 2 * n + 1) // 2 * 1.0), sp.identity(2 * n)
    X = np.column_stack([on_squares(n, nodes, ones).diagonal(), on_squares(n, ones, nodes).diagonal()])
    return System(on_squares(n, stiffness, mass) + on_squares(n, mass, stiffness), np.cos(X[:, 0]) + X[:, 1], X)


def local_dg(n):
    """M, G and T on the same squares."""
    mass, slope, jump = line(n)
    lifted = sp.kron(sp.identity(n), [[4], [-2]]) @ jump[:-1]
    ones, jumps = sp.identity(2 * n), jump.T @ jump
    gradient = [on_squares(n, slope + lifted, ones), on_squares(n, ones, slope + lifted)]
    return Flux(on_squares(n, mass, mass), gradient, on_squares(n, jumps, mass) + on_squares(n, mass, jumps))


def residual(A, x, b):
    return np.linalg.norm(b - A @ x) / np.linalg.norm(b)
