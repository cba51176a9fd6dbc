"""Manifolds with second-order retractions, and exp, log, distance and transport where they have a short form."""

import numpy as np
from numpy.linalg import norm, solve, svd


def sym(a):
    return (a + a.T) / 2


def skew(a):
    return (a - a.T) / 2


def sinc(t):
    return np.sinc(t / np.pi)


def sinhc(t):
    return np.sinh(t) / t if t else 1.0


def polar(a):
    u, _, vt = svd(a, full_matrices=False)
    return u @ vt


def of_eigenvalues(function, symmetric):
    values, vectors = np.linalg.eigh(sym(symmetric))
    return (vectors * function(values)) @ vectors.T


class Embedded:
    """The metric of the surrounding space. `bending` is the curvature's part of the Hessian."""

    def __init__(self, dimension):
        self.dimension = lambda: dimension

    def inner(self, x, u, v):
        return np.vdot(u, v)

    def gradient(self, x, egrad):
        return self.project(x, egrad)

    def hessian(self, x, egrad, ehess, v):
        return self.project(x, ehess + self.bending(x, egrad, v))


class Flat(Embedded):
    def __init__(self, dimension, part):
        super().__init__(dimension)
        self.project = lambda x, a: part(a)
        self.bending = lambda x, egrad, v: 0
        self.retract = self.exp = lambda x, v: part(x + v)
        self.log = lambda x, z: z - x
        self.distance = lambda x, z: norm(z - x)
        self.transport = lambda x, v, w: w


class Oblique(Embedded):
    """Unit columns. With one column, or a vector, it is the sphere."""

    def __init__(self, n, p=1):
        super().__init__((n - 1) * p)

    def project(self, x, a):
        return a - x * (x * a).sum(0)

    def bending(self, x, egrad, v):
        return -v * (x * egrad).sum(0)

    def retract(self, x, v):
        return (x + v) / norm(x + v, axis=0)

    def exp(self, x, v):
        t = norm(v, axis=0)
        return np.cos(t) * x + sinc(t) * v

    def angles(self, x, z):
        # arccos of the inner product would lose half the digits for close points.
        return 2 * np.arctan2(norm(z - x, axis=0), norm(z + x, axis=0))

    def log(self, x, z):
        angles = self.angles(x, z)
        if np.any(angles > np.pi - np.sqrt(np.finfo(x.dtype).eps)):
            raise ValueError("opposite points have no unique logarithm")
        return self.project(x, z - x) / sinc(angles)

    def distance(self, x, z):
        return norm(self.angles(x, z))

    def transport(self, x, v, w):
        t = norm(v, axis=0)
        return w - (v * w).sum(0) * (sinc(t) * x + sinc(t / 2) ** 2 / 2 * v)


class Stiefel(Embedded):
    """With p = n it also serves as the rotations: the polar retraction keeps the determinant's sign."""

    def __init__(self, n, p):
        super().__init__(n * p - p * (p + 1) // 2)

    def project(self, x, a):
        return a - x @ sym(x.T @ a)

    def bending(self, x, egrad, v):
        return -v @ sym(x.T @ egrad)

    def retract(self, x, v):
        return polar(x + v)


class Grassmann(Embedded):
    def __init__(self, n, p):
        super().__init__((n - p) * p)

    def project(self, x, a):
        return a - x @ (x.T @ a)

    def bending(self, x, egrad, v):
        return -v @ (x.T @ egrad)

    def retract(self, x, v):
        return polar(x + v)

    def exp(self, x, v):
        u, s, vt = svd(v, full_matrices=False)
        return (x @ vt.T * np.cos(s) + u * np.sin(s)) @ vt

    def log(self, x, z):
        # In principal vectors, the subspaces differ by one rotation in each of p orthogonal planes.
        u, cosines, vt = svd(x.T @ z)
        away = self.project(x, z @ vt.T)
        return away / sinc(np.arctan2(norm(away, axis=0), cosines)) @ u.T

    def distance(self, x, z):
        return norm(self.log(x, z))

    def transport(self, x, v, w):
        u, s, vt = svd(v, full_matrices=False)
        return w + (u * (np.cos(s) - 1) - x @ vt.T * np.sin(s)) @ (u.T @ w)


class FixedRank(Embedded):
    def __init__(self, n, p, rank):
        super().__init__((n + p - rank) * rank)
        self.rank = rank

    def factors(self, a):
        u, s, vt = svd(a, full_matrices=False)
        return u[:, : self.rank], s[: self.rank], vt[: self.rank]

    def project(self, x, a):
        u, _, vt = self.factors(x)
        inside = u @ (u.T @ a)
        return inside + (a - inside) @ vt.T @ vt

    def bending(self, x, egrad, v):
        u, s, vt = self.factors(x)
        normal, inverse = egrad - self.project(x, egrad), u / s @ vt
        return normal @ v.T @ inverse + inverse @ v.T @ normal

    def retract(self, x, v):
        u, s, vt = self.factors(x + v)
        return u * s @ vt


class Spd:
    def __init__(self, n):
        self.dimension = lambda: n * (n + 1) // 2
        self.inner = lambda x, u, v: np.vdot(solve(x, u).T, solve(x, v))
        self.project = lambda x, a: sym(a)
        self.gradient = lambda x, egrad: sym(x @ egrad @ x)
        self.hessian = lambda x, egrad, ehess, v: sym((x @ sym(ehess) + v @ sym(egrad)) @ x)
        self.retract = lambda x, v: sym(x + v + v @ solve(x, v) / 2)
        self.exp = lambda x, v: self.at_identity(x, lambda v: of_eigenvalues(np.exp, v), v)
        self.log = lambda x, z: self.at_identity(x, lambda z: of_eigenvalues(np.log, z), z)
        self.distance = lambda x, z: np.sqrt(self.inner(x, *2 * [self.log(x, z)]))

    def at_identity(self, x, function, *matrices):
        """Carries the matrices by the isometry that takes x to I, and the function's result back."""
        root = np.linalg.cholesky(x)
        return sym(root @ function(*(solve(root, solve(root, a).T) for a in matrices)) @ root.T)

    def transport(self, x, v, w):
        def from_identity(v, w):
            half = of_eigenvalues(np.exp, v / 2)
            return half @ w @ half

        return self.at_identity(x, from_identity, v, w)


class Positive:
    def __init__(self, n):
        self.dimension = lambda: n
        self.inner = lambda x, u, v: (u / x) @ (v / x)
        self.project = lambda x, a: a
        self.gradient = lambda x, egrad: x * x * egrad
        self.hessian = lambda x, egrad, ehess, v: x * (x * ehess + v * egrad)
        self.retract = self.exp = lambda x, v: x * np.exp(v / x)
        self.log = lambda x, z: x * np.log(z / x)
        self.distance = lambda x, z: norm(np.log(z / x))
        self.transport = lambda x, v, w: w * np.exp(v / x)


class Hyperbolic:
    def __init__(self, n):
        signs = np.array([-1.0] + [1.0] * n)
        self.dimension = lambda: n
        self.inner = lambda x, u, v: (signs * u) @ v
        self.project = lambda x, a: a + self.inner(x, x, a) * x
        self.gradient = lambda x, egrad: self.project(x, signs * egrad)
        self.hessian = lambda x, egrad, ehess, v: self.project(x, signs * ehess + (x @ egrad) * v)
        self.distance = lambda x, z: 2 * np.arcsinh(self.length(x, z - x) / 2)
        self.log = lambda x, z: self.project(x, z - x) / sinhc(self.distance(x, z))
        self.retract = self.exp

    def length(self, x, v):
        return np.sqrt(max(self.inner(x, v, v), 0))

    def exp(self, x, v):
        t = self.length(x, v)
        rest = (np.cosh(t) * x + sinhc(t) * v)[1:]
        # The first coordinate is recomputed, or a long run would drift off the hyperboloid.
        return np.append(np.hypot(1, norm(rest)), rest)

    def transport(self, x, v, w):
        t = self.length(x, v)
        return w + self.inner(x, v, w) * (sinhc(t) * x + sinhc(t / 2) ** 2 / 2 * v)


MANIFOLDS = {
    "euclidean": lambda n, p=1: Flat(n * p, lambda a: a),
    "symmetric": lambda n: Flat(n * (n + 1) // 2, sym),
    "skew": lambda n: Flat(n * (n - 1) // 2, skew),
    "sphere": Oblique,
    "oblique": Oblique,
    "stiefel": Stiefel,
    "rotations": lambda n: Stiefel(n, n),
    "grassmann": Grassmann,
    "fixed-rank": FixedRank,
    "spd": Spd,
    "positive": Positive,
    "hyperbolic": Hyperbolic,
}
