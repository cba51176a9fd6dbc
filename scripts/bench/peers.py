"""Times the NumPy RIPTRM of ports/python and SciPy's trust-constr on one experiment.

Reads {"experiment", "solver", "tolerance", "starts", ...the data} as JSON, and writes [{"x", "y", "seconds"}].
Both solvers get exact first and second derivatives.
"""

import json
import sys
import time
import warnings
from pathlib import Path

import numpy as np
from scipy.optimize import Bounds, NonlinearConstraint, minimize

sys.path.insert(0, str(Path(__file__).parents[2] / "ports" / "python"))
from numpy_riptrm import Function, riptrm
from numpy_riptrm.manifolds import MANIFOLDS

MAX_SCIPY_ITERATIONS = 2000


def T(a):
    return np.swapaxes(a, -1, -2)


def trust_constr(f, gradient, hessian, x, tolerance, **constraints):
    options = dict(gtol=tolerance, barrier_tol=tolerance, xtol=1e-15, maxiter=MAX_SCIPY_ITERATIONS)
    return minimize(f, x, method="trust-constr", jac=gradient, hess=hessian, options=options, **constraints)


class Stacked:
    """A product of manifolds of one shape, whose points are stacked along the first axis."""

    def __init__(self, *factors):
        def each(method, combine):
            return lambda *arrays: combine([getattr(m, method)(*parts) for m, *parts in zip(factors, *arrays)])

        self.dimension, self.inner = each("dimension", sum), each("inner", sum)
        for method in ("project", "retract", "gradient", "hessian"):
            setattr(self, method, each(method, np.array))


class StableSystem:
    def __init__(self, n, trajectories, priors, interval):
        self.n = n
        series = [np.reshape(trajectory, (n, -1)) for trajectory in trajectories]
        X = interval * np.hstack([s[:, :-1] for s in series])
        D = np.hstack([np.diff(s) for s in series])
        gram, cross = 2 * X @ X.T / X.shape[1], 2 * D @ X.T / X.shape[1]
        self.loss = Function(lambda A: np.mean(np.sum((D - A @ X) ** 2, 0)), lambda A: A @ gram - cross, lambda A, V: V @ gram)

        # Constraint k is square[k]·(a - centre[k])² + slope[k]·a + constant[k], for the entry a that unit[k] picks.
        rows = []
        for p in priors:
            entry = p["row"] * n + p["column"]
            if "centre" in p:
                rows.append((entry, 1, p["centre"], 0, -p["radius"] ** 2))
            else:
                rows += [(entry, 0, 0, 1, -p["lower"]), (entry, 0, 0, -1, p["upper"])]
        entries, self.square, self.centre, self.slope, self.constant = map(np.array, zip(*rows))
        self.entries = np.unravel_index(entries, (n, n))
        self.units = np.eye(n * n)[entries].reshape(-1, n, n)

    def constraint(self, k):
        at, unit = (self.entries[0][k], self.entries[1][k]), self.units[k]
        square, centre, slope, constant = self.square[k], self.centre[k], self.slope[k], self.constant[k]
        return Function(
            lambda A: square * (A[at] - centre) ** 2 + slope * A[at] + constant,
            lambda A: (2 * square * (A[at] - centre) + slope) * unit,
            lambda A, V: 2 * square * V[at] * unit,
        )

    @staticmethod
    def of_factors(function):
        """A function of A as one of the stacked J, R and Q."""

        def gradient(x):
            B, Q = x[0] - x[1], x[2]
            G = function.gradient(B @ Q)
            in_b = G @ Q.T
            return np.array([in_b, -in_b, B.T @ G])

        def hessian(x, v):
            B, Q, dB, dQ = x[0] - x[1], x[2], v[0] - v[1], v[2]
            A = B @ Q
            G, dG = function.gradient(A), function.hessian(A, dB @ Q + B @ dQ)
            in_b = dG @ Q.T + G @ dQ.T
            return np.array([in_b, -in_b, B.T @ dG + dB.T @ G])

        return Function(lambda x: function.value((x[0] - x[1]) @ x[2]), gradient, hessian)

    def numpy_riptrm(self, x, tolerance):
        manifold = Stacked(*(MANIFOLDS[kind](self.n) for kind in ("skew", "spd", "spd")))
        constraints = [self.of_factors(self.constraint(k)) for k in range(len(self.units))]
        start = x.reshape(3, self.n, self.n)
        return riptrm(manifold, self.of_factors(self.loss), constraints, start, options={"tolerance": tolerance})[:2]

    def scipy(self, x, tolerance):
        """SciPy knows no manifolds, so it works on J's upper triangle and the Cholesky factors of R and Q."""
        n = self.n
        mask = np.array([np.triu(np.ones((n, n)), 1), np.tri(n), np.tri(n)]) > 0

        def unpack(t):
            parts = np.zeros(t.shape[:-1] + mask.shape, t.dtype)
            parts[..., mask] = t
            U, L, M = np.moveaxis(parts, -3, 0)
            return L, M, U - T(U), L @ T(L), M @ T(M)

        def system(t):
            _, _, J, R, Q = unpack(t)
            return (J - R) @ Q

        def pull_back(t, in_a):
            L, M, J, R, Q = unpack(t)
            G = in_a((J - R) @ Q)
            in_b, in_q = G @ Q, T(J - R) @ G
            return np.stack([in_b - T(in_b), -(in_b + T(in_b)) @ L, (in_q + T(in_q)) @ M], -3)[..., mask]

        def hessian(t, in_a):
            """The complex-step derivative of the gradient, in all directions at once: exact to rounding."""
            return pull_back(t + 1e-30j * np.eye(len(t)), in_a).imag * 1e30

        def values(t):
            a = system(t)[self.entries]
            return self.square * (a - self.centre) ** 2 + self.slope * a + self.constant

        def slopes(A):
            return 2 * self.square * (A[(..., *self.entries)] - self.centre) + self.slope

        priors = NonlinearConstraint(
            values,
            0,
            np.inf,
            lambda t: pull_back(t, lambda A: slopes(A)[:, None, None] * self.units),
            lambda t, v: hessian(t, lambda A: np.tensordot(v * slopes(A), self.units, 1)),
        )
        J, R, Q = x.reshape(3, n, n)
        found = trust_constr(
            lambda t: self.loss.value(system(t)),
            lambda t: pull_back(t, self.loss.gradient),
            lambda t: hessian(t, self.loss.gradient),
            np.array([J, np.linalg.cholesky(R), np.linalg.cholesky(Q)])[mask],
            tolerance,
            constraints=priors,
        )
        return np.array(unpack(found.x)[2:]), -found.v[0]


class NonnegativePca:
    def __init__(self, n, hessian):
        self.n, self.H = n, np.reshape(hessian, (n, n))
        self.objective = Function(lambda x: x @ self.H @ x / 2, lambda x: self.H @ x, lambda x, v: self.H @ v)

    def numpy_riptrm(self, x, tolerance):
        bounds = [Function(unit.dot, lambda x, unit=unit: unit, lambda x, v: 0) for unit in np.eye(self.n)]
        options = {"tolerance": tolerance, "radius0": np.pi / 8}
        return riptrm(MANIFOLDS["sphere"](self.n), self.objective, bounds, x, options=options)[:2]

    def scipy(self, x, tolerance):
        sphere = NonlinearConstraint(lambda x: x @ x, 1, 1, lambda x: 2 * x[None], lambda x, v: 2 * v[0] * np.eye(self.n))
        f, gradient, _ = self.objective
        found = trust_constr(f, gradient, lambda x: self.H, x, tolerance, constraints=sphere, bounds=Bounds(0 * x, np.inf))
        return found.x, -found.v[1]


def main(experiment, solver, tolerance, starts, data):
    warnings.simplefilter("ignore")
    solve = getattr({"stable-system": StableSystem, "nonnegative-pca": NonnegativePca}[experiment](**data), solver)
    runs = []
    for start in starts:
        began = time.perf_counter()
        x, y = solve(np.array(start), tolerance)
        runs.append({"x": x.ravel().tolist(), "y": y.tolist(), "seconds": time.perf_counter() - began})
    json.dump(runs, sys.stdout)


if __name__ == "__main__":
    main(**json.load(sys.stdin))
