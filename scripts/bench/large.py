"""large.py SOLVER FILE TOLERANCE SECONDS: times "numpy" or "pymanopt" on a problem file of problems.ts, from its start.

It solves once, or if SECONDS is not 0, at least three times and for that long. It writes {"x", "y", "times"} as JSON,
or null where the solver does not apply. Derivatives are written by hand.
"""

import functools
import json
import sys
import time
from pathlib import Path

import numpy as np
import scipy.sparse

from trust_region import nonnegative_trust_region, trust_region

PYMANOPT_SECONDS = 10


def dot(u, v):
    return u.ravel() @ v.ravel()


def row_dots(u, v):
    return np.einsum("ij,ij->i", u, v)[:, None]


def T(a):
    return np.swapaxes(a, -1, -2)


def symmetric(a):
    return (a + T(a)) / 2


def sparse(matrix):
    return scipy.sparse.csr_matrix((matrix["values"], (matrix["rows"], matrix["columns"])), matrix["shape"], float)


class MaxCut:
    """A unit row for each node, the transpose of the file's layout, which suits SciPy's sparse product."""

    def __init__(self, manifold, data):
        self.rank, self.nodes = manifold["n"], manifold["p"]
        self.H = sparse(data["L"]) / -2
        self.typical_distance = np.sqrt(self.nodes * (self.rank - 1))

    def read(self, x):
        return x.reshape(self.rank, self.nodes).T.copy()

    def write(self, x):
        return x.T

    def at(self, x):
        egrad = self.H @ x

        def derivatives():
            radial = row_dots(x, egrad)

            def hessian(v):
                image = self.H @ v
                image -= radial * v
                image -= row_dots(x, image) * x
                return image

            gradient = egrad - radial * x
            return gradient - row_dots(x, gradient) * x, hessian, dot

        return dot(x, egrad) / 2, derivatives

    def retract(self, x, v):
        z = x + v
        return z / np.sqrt(row_dots(z, z))

    def for_pymanopt(self, manifolds):
        ehess = lambda x, v: (self.H @ v.T).T
        functions = lambda x: dot(x, ehess(x, x)) / 2, lambda x: ehess(x, x), ehess
        return manifolds.Oblique(self.rank, self.nodes), functions


class DominantSubspace:
    def __init__(self, manifold, data):
        self.shape = manifold["n"], manifold["p"]
        self.H = -2 * np.array(data["A"])
        self.typical_distance = np.sqrt(manifold["p"])

    def read(self, x):
        return x.reshape(self.shape)

    def at(self, x):
        egrad = self.H @ x

        def derivatives():
            normal = x.T @ egrad
            project = lambda a: a - x @ (x.T @ a)
            return project(egrad - x @ normal), lambda v: project(self.H @ v - v @ normal), dot

        return dot(x, egrad) / 2, derivatives

    def retract(self, x, v):
        left, _, right = np.linalg.svd(x + v, full_matrices=False)
        return left @ right

    def for_pymanopt(self, manifolds):
        functions = lambda x: dot(x, self.H @ x) / 2, lambda x: self.H @ x, lambda x, v: self.H @ v
        return manifolds.Grassmann(*self.shape), functions


class KarcherMean:
    """Tangent vectors are whitened: V stands for L·V·Lᵀ, where X = L·Lᵀ."""

    def __init__(self, manifold, data):
        self.n, self.A = manifold["n"], np.array(data["A"])
        self.typical_distance = np.sqrt(self.n * (self.n + 1) / 2)

    def read(self, x):
        return x.reshape(self.n, self.n)

    def at(self, x):
        whitener = np.linalg.inv(np.linalg.cholesky(x))
        values, Q = np.linalg.eigh(whitener @ self.A @ whitener.T)
        logs = np.log(values)

        def derivatives():
            halves = np.maximum(abs(logs[:, :, None] - logs[:, None, :]) / 2, 1e-100)
            stretches = halves / np.tanh(halves)
            hessian = lambda v: (Q @ (stretches * (T(Q) @ v @ Q)) @ T(Q)).mean(0)
            return -((Q * logs[:, None, :]) @ T(Q)).mean(0), hessian, dot

        return dot(logs, logs) / len(logs) / 2, derivatives

    def retract(self, x, v):
        L = np.linalg.cholesky(x)
        return symmetric(x + L @ (v + v @ v / 2) @ L.T)

    def for_pymanopt(self, manifolds):
        """Riemannian derivatives, with the factorisations of the last point kept."""

        @functools.lru_cache(1)
        def prepared(key):
            point = self.read(np.frombuffer(key))
            L, (value, derivatives) = np.linalg.cholesky(point), self.at(point)
            return value, L, np.linalg.inv(L), *derivatives()

        def gradient(x):
            _, L, _, whitened, *_ = prepared(x.tobytes())
            return symmetric(L @ whitened @ L.T)

        def hessian(x, v):
            _, L, whitener, _, whitened, _ = prepared(x.tobytes())
            return symmetric(L @ whitened(whitener @ v @ whitener.T) @ L.T)

        functions = lambda x: prepared(x.tobytes())[0], gradient, hessian
        return manifolds.SymmetricPositiveDefinite(self.n), functions


class Synchronisation:
    """The transposed rotations, stacked, so that the cost is a quadratic form in the sparse connection Laplacian."""

    def __init__(self, manifold, data):
        self.count, edges, M = manifold["copies"], np.array(data["E"]), np.array(data["M"])
        blocks = np.stack([T(M), np.broadcast_to(-np.eye(3), M.shape)], 1).reshape(-1, 3, 3)
        starts = np.arange(0, 2 * len(M) + 1, 2)
        incidence = scipy.sparse.bsr_matrix((blocks, edges.ravel(), starts), (3 * len(M), 3 * self.count)).tocsr()
        incidence.eliminate_zeros()
        self.H = (2 * incidence.T @ incidence).tocsr()
        self.typical_distance = np.sqrt(3 * self.count)

    def read(self, x):
        return T(x.reshape(-1, 3, 3)).copy()

    def write(self, x):
        return T(x)

    def ehess(self, v):
        return (self.H @ v.reshape(-1, 3)).reshape(v.shape)

    def at(self, x):
        egrad = self.ehess(x)

        def derivatives():
            normal = symmetric(T(x) @ egrad)
            project = lambda a: a - x @ symmetric(T(x) @ a)
            return project(egrad - x @ normal), lambda v: project(self.ehess(v) - v @ normal), dot

        return dot(x, egrad) / 2, derivatives

    def retract(self, x, v):
        left, _, right = np.linalg.svd(x + v)
        return left @ right

    def for_pymanopt(self, manifolds):
        functions = lambda x: dot(x, self.ehess(x)) / 2, lambda x: self.ehess(x), lambda x, v: self.ehess(v)
        return manifolds.SpecialOrthogonalGroup(3, k=self.count), functions


class NonnegativePca:
    typical_distance = np.pi

    def __init__(self, manifold, data):
        self.H = -2 * np.array(data["Z"])
        # The root mean square of the Riemannian Hessian's eigenvalues at a leading eigenvector of the noise.
        self.typical_curvature = np.sqrt(5 * dot(self.H, self.H) / len(self.H))

    def read(self, x):
        return x

    def ehess(self, v):
        return self.H @ v

    def value_and_egrad(self, x):
        egrad = self.H @ x
        return x @ egrad / 2, egrad

    def retract(self, x, v):
        return (x + v) / np.linalg.norm(x + v)


PROBLEMS = {
    "oblique": MaxCut,
    "grassmann": DominantSubspace,
    "spd": KarcherMean,
    "rotations": Synchronisation,
    "sphere": NonnegativePca,
}


def with_numpy(problem, start, tolerance):
    method = nonnegative_trust_region if isinstance(problem, NonnegativePca) else trust_region
    return method(problem, start, tolerance)


def with_pymanopt(problem, start, tolerance):
    manifold, functions = problem.for_pymanopt(pymanopt.manifolds)
    cost, gradient, hessian = map(pymanopt.function.numpy(manifold), functions)
    kind = "riemannian" if isinstance(problem, KarcherMean) else "euclidean"
    stated = pymanopt.Problem(manifold, cost, **{f"{kind}_gradient": gradient, f"{kind}_hessian": hessian})
    optimizer = pymanopt.optimizers.TrustRegions(min_gradient_norm=tolerance, max_time=PYMANOPT_SECONDS, verbosity=0)
    # Pymanopt's oblique manifold has unit columns.
    turned = T if isinstance(problem, MaxCut) else lambda x: x
    return turned(optimizer.run(stated, initial_point=turned(start)).point), np.zeros(0)


def main(solver, path, tolerance, seconds):
    with open(path) as file:
        written = json.load(file)
    problem = PROBLEMS[written["manifold"]["kind"]](written["manifold"], written["data"])
    if solver == "pymanopt" and not hasattr(problem, "for_pymanopt"):
        return None
    start = problem.read(np.array(written["start"]["x"], float))
    times = []
    while len(times) < (3 if float(seconds) else 1) or sum(times) < float(seconds):
        began = time.perf_counter()
        x, y = (with_numpy if solver == "numpy" else with_pymanopt)(problem, start, float(tolerance))
        times.append(time.perf_counter() - began)
    return {"times": times, "x": getattr(problem, "write", np.asarray)(x).ravel().tolist(), "y": y.tolist()}


def blas():
    """Debian's NumPy takes whichever is installed, and the reference BLAS is many times slower."""
    maps = Path("/proc/self/maps")
    if not maps.exists():
        return "its own BLAS"
    loaded = maps.read_text().lower()
    return "OpenBLAS" if "openblas" in loaded else "MKL" if "mkl" in loaded else "a BLAS that may not be tuned"


if __name__ == "__main__":
    if sys.argv[1] == "pymanopt":
        import pymanopt
    json.dump(blas() if sys.argv[1] == "blas" else main(*sys.argv[1:]), sys.stdout)
