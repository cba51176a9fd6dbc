"""Pymanopt problems: three that are right, and one whose Hessian lacks a factor."""

from catalogue import serve_catalogue

import numpy as np
import pymanopt
from pymanopt import manifolds
from riptrm_pymanopt import wrap


def entry(manifold, cost, gradient, hessian=None):
    decorated = pymanopt.function.numpy(manifold)
    derivatives = {"euclidean_gradient": decorated(gradient), "euclidean_hessian": hessian and decorated(hessian)}
    return lambda name: wrap(pymanopt.Problem(manifold, decorated(cost), **derivatives), name)


quartic = (lambda x: np.sum(x**4), lambda x: 4 * x**3)
pair = manifolds.Product([manifolds.Sphere(2), manifolds.ComplexCircle(1)])
entries = {
    "rotations": entry(manifolds.SpecialOrthogonalGroup(3), *quartic, lambda x, v: 12 * x**2 * v),
    "product": entry(pair, lambda x, z: x[0] * z[0].imag, lambda x, z: (np.array([z[0].imag, 0]), 1j * x[:1])),
    "factors": entry(manifolds.FixedRankEmbedded(3, 2, 1), lambda u, s, vt: s @ s, lambda u, s, vt: (0 * u, 2 * s, 0 * vt)),
    "slip": entry(manifolds.Stiefel(3, 2), *quartic, lambda x, v: 4 * x**2 * v),
}
serve_catalogue(pymanopt, entries)
