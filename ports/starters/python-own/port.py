"""A manifold and a function of your own. Replace these with yours: only inner, project and retract are required.

riptrm verify --port "python3 port.py"
"""

import numpy as np

from riptrm_kit import serve
from riptrm_own import OwnFunction, OwnManifold

# The ellipsoid x.Ax = 1, with the metric u.Av.
A = np.diag([1.0, 2.0, 4.0])


def project(x, a):
    return a - (x @ A @ a) * x


def retract(x, v):
    return (x + v) / np.sqrt((x + v) @ A @ (x + v))


def gradient(x, egrad):
    return project(x, np.linalg.solve(A, egrad))


def hessian(x, egrad, ehess, v):
    return gradient(x, ehess) - (x @ egrad) * v


ellipsoid = OwnManifold(
    "ellipsoid",
    points=[np.array([1.0, 0.0, 0.0])],  # Arrays of any shape, real or complex. The suite walks to other points.
    reach=1,  # Within twice this distance of the points all is defined, and geodesics this long are shortest.
    inner=lambda x, u, v: u @ A @ v,
    project=project,
    retract=retract,
    dimension=2,
    gradient=gradient,
    hessian=hessian,
    inverseRetract=lambda x, z: z / (x @ A @ z) - x,
    vectorTransport=lambda x, v, w: project(retract(x, v), w),
    # Also possible: exp(x, v), log(x, z), distance(x, z), transport(x, v, w), quotient=True and first_order=True.
)

# The gradient and the Hessian are the Riemannian ones. The manifold may also be one such as {"kind": "sphere", "n": 3}.
quartic = OwnFunction(
    "quartic",
    ellipsoid,
    value=lambda x: np.sum(x**4),
    gradient=lambda x: gradient(x, 4 * x**3),
    hessian=lambda x, v: hessian(x, 4 * x**3, 12 * x**2 * v, v),
)

# With a library, list wrap(manifold) or wrap(problem), from riptrm_pymanopt, riptrm_geoopt or riptrm_geomstats.
serve("my manifold", own=[ellipsoid, quartic])
