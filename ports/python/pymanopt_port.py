"""The installed Pymanopt as a port: its manifolds, and the truncated CG of its trust-region solver.

riptrm verify --port "python3 pymanopt_port.py"
"""

import argparse
from types import SimpleNamespace

import numpy as np
import pymanopt
from pymanopt import manifolds
from pymanopt.optimizers import TrustRegions

from riptrm_kit import private, serve

NOTES = [
    "transport is checked on flat spaces and on Positive(use_parallel_transport=True). "
    "Elsewhere it is a vector transport, and not parallel by design.",
    "fixed-rank has no gradient or hessian here: Pymanopt differentiates with respect to the factors of an SVD.",
    "hyperbolic is left out: Pymanopt has the Poincare ball, not the hyperboloid.",
]


class Factor:
    """A Pymanopt manifold, with the changes between its points and tangents and plain arrays."""

    def __init__(self, manifold, parallel=False):
        self.manifold, self.parallel = manifold, parallel

    def point(self, x):
        return x

    def ambient(self, a):
        return a

    def tangent(self, point, v):
        return self.ambient(v)

    def from_point(self, point):
        return point

    def from_tangent(self, point, tangent):
        return tangent

    def derivative(self, a):
        return self.ambient(a)


class Column(Factor):
    """Positive holds matrices only."""

    def point(self, x):
        return x[:, None]

    ambient = point


class Rotations(Factor):
    """The tangent X @ Omega is held as Omega."""

    def tangent(self, point, v):
        return point.T @ v

    def from_tangent(self, point, tangent):
        return self.manifold.embedding(point, tangent)


class FixedRank(Factor):
    """Points and tangents are held in factors."""

    def __init__(self, n, p, rank):
        super().__init__(manifolds.FixedRankEmbedded(n, p, rank))
        self.rank = rank

    def point(self, x):
        u, s, vt = np.linalg.svd(x, full_matrices=False)
        return u[:, : self.rank], s[: self.rank], vt[: self.rank]

    def tangent(self, point, v):
        return self.manifold.projection(point, v)

    def from_point(self, point):
        u, s, vt = point
        return u * s @ vt

    def from_tangent(self, point, tangent):
        u, s, v = self.manifold.embedding(point, tangent)
        return u @ s @ v.T

    def derivative(self, a):
        raise NotImplementedError("Pymanopt takes derivatives with respect to the factors")


class Product:
    """Pymanopt's own product, so that its dispatch is checked too."""

    def __init__(self, geometries, layout):
        self.factors, self.split = [geometry.factor for geometry in geometries], layout.split
        self.manifold = manifolds.Product([factor.manifold for factor in self.factors])
        self.parallel = all(factor.parallel for factor in self.factors)
        self.point = lambda x: self.each("point", self.split(x))
        self.ambient = lambda a: self.each("ambient", self.split(a))
        self.derivative = lambda a: self.each("derivative", self.split(a))
        self.tangent = lambda point, v: self.each("tangent", point, self.split(v))
        self.from_point = lambda point: self.each("from_point", point)
        self.from_tangent = lambda point, tangent: self.each("from_tangent", point, tangent)

    def each(self, change, *lists):
        return [getattr(factor, change)(*parts) for factor, *parts in zip(self.factors, *lists)]


def geometry(factor):
    """The protocol's methods, each one call into Pymanopt."""
    manifold, point, tangent = factor.manifold, factor.point, factor.tangent
    ambient = lambda _, a: factor.ambient(a)
    derivative = lambda _, a: factor.derivative(a)
    other_point = lambda _, z: point(z)
    number = lambda _, value: value
    to_point = lambda _, result: factor.from_point(result)

    def method(function, arguments, result):
        def call(x, *arrays):
            at = point(x)
            return result(at, function(at, *(change(at, array) for change, array in zip(arguments, arrays))))

        return call

    def transport(x, v, w):
        if not factor.parallel:
            raise NotImplementedError("a vector transport, not parallel by design")
        return manifold.transport(x, manifold.exp(x, v), w)

    to_tangent = factor.from_tangent
    return SimpleNamespace(
        factor=factor,
        dimension=lambda: manifold.dim,
        inner=method(manifold.inner_product, [tangent, tangent], number),
        project=method(manifold.projection, [ambient], to_tangent),
        retract=method(manifold.retraction, [tangent], to_point),
        exp=method(manifold.exp, [tangent], to_point),
        log=method(manifold.log, [other_point], to_tangent),
        distance=method(manifold.dist, [other_point], number),
        transport=method(transport, [tangent, tangent], to_tangent),
        gradient=method(manifold.euclidean_to_riemannian_gradient, [derivative], to_tangent),
        hessian=method(manifold.euclidean_to_riemannian_hessian, [derivative, derivative, tangent], to_tangent),
    )


def tcg(H, c, radius):
    truncated_cg = private(pymanopt, "optimizers.TrustRegions._truncated_conjugate_gradient")
    problem = SimpleNamespace(
        manifold=manifolds.Euclidean(len(c)),
        riemannian_hessian=lambda x, v: H @ v,
        preconditioner=lambda x, v: v,
    )
    solver, origin = TrustRegions(), np.zeros(len(c))
    step, *_ = truncated_cg(solver, problem, origin, c, origin, radius, solver.theta, solver.kappa, 1, len(c))
    return step


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--retraction", choices=["qr", "polar"], default="qr", help="on stiefel and rotations")
    parser.add_argument("--undeclared", action="store_true", help="hold the QR retraction to second order too")
    flags = parser.parse_args()
    factors = {
        "euclidean": lambda n, p: Factor(manifolds.Euclidean(*([n] if p == 1 else [n, p])), parallel=True),
        "symmetric": lambda n: Factor(manifolds.Symmetric(n), parallel=True),
        "skew": lambda n: Factor(manifolds.SkewSymmetric(n), parallel=True),
        "sphere": lambda n: Factor(manifolds.Sphere(n)),
        "oblique": lambda n, p: Factor(manifolds.Oblique(n, p)),
        "stiefel": lambda n, p: Factor(manifolds.Stiefel(n, p, retraction=flags.retraction)),
        "rotations": lambda n: Rotations(manifolds.SpecialOrthogonalGroup(n, retraction=flags.retraction)),
        "grassmann": lambda n, p: Factor(manifolds.Grassmann(n, p)),
        "spd": lambda n: Factor(manifolds.SymmetricPositiveDefinite(n)),
        "positive": lambda n: Column(manifolds.Positive(n, 1, use_parallel_transport=True), parallel=True),
        "fixed-rank": FixedRank,
        "product": Product,
    }
    serve(
        f"Pymanopt {pymanopt.__version__}",
        manifolds={kind: lambda *sizes, create=create: geometry(create(*sizes)) for kind, create in factors.items()},
        steps={"tcg": tcg},
        first_order_retractions=["stiefel", "rotations"] if flags.retraction == "qr" and not flags.undeclared else [],
        notes=NOTES,
    )


if __name__ == "__main__":
    main()
