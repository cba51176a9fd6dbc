"""Any Pymanopt manifold or problem, in one call: serve("mine", own=[wrap(manifold), wrap(problem)])."""

import re
from types import SimpleNamespace

import numpy as np
import pymanopt
from pymanopt import manifolds

from riptrm_own import OwnFunction, from_library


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


class Embedded(Factor):
    """Tangents are held in a form of the manifold's own, which `projection` makes and `embedding` undoes."""

    def tangent(self, point, v):
        return self.manifold.projection(point, v)

    def from_tangent(self, point, tangent):
        return self.manifold.embedding(point, tangent)


class Rotations(Embedded):
    """The tangent X @ Omega is held as Omega."""

    def tangent(self, point, v):
        return point.conj().swapaxes(-1, -2) @ v


class FixedRank(Embedded):
    """Points and tangents are held in factors."""

    def __init__(self, manifold):
        super().__init__(manifold)
        self.rank = len(manifold.zero_vector(None).M)

    def point(self, x):
        u, s, vt = np.linalg.svd(x, full_matrices=False)
        return u[:, : self.rank], s[: self.rank], vt[: self.rank]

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

    def __init__(self, manifold, factors, split=list):
        self.manifold, self.factors, self.split = manifold, factors, split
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

    def vector_transport(x, v, w):
        at = point(x)
        end = manifold.retraction(at, tangent(at, v))
        return factor.from_tangent(end, manifold.transport(at, end, tangent(at, w)))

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
        vectorTransport=vector_transport,
        gradient=method(manifold.euclidean_to_riemannian_gradient, [derivative], to_tangent),
        hessian=method(manifold.euclidean_to_riemannian_hessian, [derivative, derivative, tangent], to_tangent),
    )


def _factor(manifold):
    if isinstance(manifold, manifolds.Product):
        return Product(manifold, [_factor(each) for each in manifold.manifolds])
    if isinstance(manifold, manifolds.FixedRankEmbedded):
        return FixedRank(manifold)
    if isinstance(manifold, (manifolds.SpecialOrthogonalGroup, manifolds.UnitaryGroup)):
        return Rotations(manifold)
    return (Factor if type(manifold).embedding is manifolds.manifold.Manifold.embedding else Embedded)(manifold)


def wrap(subject, name=None, *, parallel=False, **settings):
    """An OwnManifold of a manifold, or an OwnFunction of a problem's cost.

    parallel  `transport` is held to be parallel, and not only a vector transport
    settings  as for OwnManifold: points, reach, quotient, first_order (here True), or a function. None leaves one out.
    """
    is_problem = isinstance(subject, pymanopt.Problem)
    manifold = subject.manifold if is_problem else subject
    factor = _factor(manifold)
    factor.parallel = parallel
    functions = vars(geometry(factor))
    left_out = {"factor"} if parallel else {"factor", "transport"}
    if type(manifold).exp is manifolds.manifold.RetrAsExpMixin.exp:
        left_out.add("exp")
    if is_problem:  # The question is the problem's derivatives, so no more of the manifold is offered than they need.
        left_out = functions.keys() - {"inner", "project", "retract"}
    own = from_library(
        f"manifold of {name or 'cost'}" if is_problem else name or type(manifold).__name__,
        lambda: factor.from_point(manifold.random_point()),
        {method: function for method, function in functions.items() if method not in left_out},
        **{"quotient": bool(re.search("quotient|grassmann", str(manifold), re.IGNORECASE)), **settings},
    )
    if not is_problem:
        return own

    def gradient(x):
        at = factor.point(x)
        return factor.from_tangent(at, subject.riemannian_gradient(at))

    def hessian(x, v):
        at = factor.point(x)
        return factor.from_tangent(at, subject.riemannian_hessian(at, factor.tangent(at, v)))

    return OwnFunction(name or "cost", own, lambda x: subject.cost(factor.point(x)), gradient, hessian)
