"""The Poincaré ball of dimension 10 as an own manifold, with every operation."""

import numpy as np

from riptrm_kit import serve
from riptrm_own import OwnManifold

norm = np.linalg.norm


def factor(x):
    return 2 / (1 - x @ x)


def add(x, y):
    """Möbius addition."""
    return ((1 + 2 * x @ y + y @ y) * x + (1 - x @ x) * y) / (1 + 2 * x @ y + (x @ x) * (y @ y))


def exp(x, v):
    return add(x, np.tanh(factor(x) * norm(v) / 2) * v / norm(v)) if norm(v) else x


def log(x, z):
    w = add(-x, z)
    return 2 / factor(x) * np.arctanh(norm(w)) * w / norm(w) if norm(w) else w


def transport(x, v, w):
    """The gyration by z and -x, in closed form, scaled to the metric at z."""
    z = exp(x, v)
    along_z, along_x = (z @ w) * (x @ x) + (x @ w) * (1 - 2 * z @ x), (x @ w) * (z @ z) - z @ w
    return (w - 2 * (along_z * z + along_x * x) / (1 - 2 * z @ x + (z @ z) * (x @ x))) * factor(x) / factor(z)


def hessian(x, egrad, ehess, v):
    return ((egrad @ x) * v - (x @ v) * egrad - (egrad @ v) * x + ehess / factor(x)) / factor(x)


ball = OwnManifold(
    "ball",
    [np.zeros(10), np.full(10, 0.1)],
    dimension=10,
    inner=lambda x, u, v: factor(x) ** 2 * (u @ v),
    project=lambda x, a: a,
    retract=exp,
    exp=exp,
    log=log,
    distance=lambda x, z: 2 * np.arctanh(norm(add(-x, z))),
    transport=transport,
    inverseRetract=log,
    vectorTransport=transport,
    gradient=lambda x, egrad: egrad / factor(x) ** 2,
    hessian=hessian,
)
serve("Poincaré ball", own=[ball])
