"""The two loops of RIPTRM (Obara, Okuno and Takeda, arXiv:2501.15419)."""

from collections import namedtuple
from functools import cached_property

import numpy as np

from .steps import STEPS, decrease

EPS = np.finfo(float).eps

#: value(x), the Euclidean gradient(x), and hessian(x, v), the Euclidean Hessian applied to v.
Function = namedtuple("Function", "value gradient hessian")
Result = namedtuple("Result", "x y status objective residual iterations")

DEFAULTS = dict(
    step="tcg", tolerance=1e-8, maxIterations=5000, mu0=0.1, muFactor=0.5, muPower=1.01,
    minRadius0=1e-15, maxRadius=10.0, acceptRatio=0.1, shrinkFactor=0.25, clipLower=0.5, clipUpper=1e20,
    gradientForcing=1.0, complementarityForcing=1e-3, curvatureForcing=1.0,
)  # fmt: skip


class Point:
    """The problem's functions at x, each evaluated at most once."""

    def __init__(self, manifold, objective, constraints, x):
        self.manifold, self.objective, self.constraints, self.x = manifold, objective, constraints, x
        self.f = objective.value(x)
        self.g = np.array([g.value(x) for g in constraints], dtype=float)

    def moved_to(self, z):
        return Point(self.manifold, self.objective, self.constraints, z)

    @cached_property
    def egrad(self):
        return self.objective.gradient(self.x)

    @cached_property
    def jacobian(self):
        return np.reshape([g.gradient(self.x) for g in self.constraints], (len(self.g), self.x.size))

    def weighted_gradients(self, weights):
        return (weights @ self.jacobian).reshape(self.x.shape)

    def merit(self, mu):
        return self.f - mu * np.log(self.g).sum()

    def inner(self, u, v):
        return self.manifold.inner(self.x, u, v)

    def norm(self, v):
        return np.sqrt(max(self.inner(v, v), 0))

    def riemannian(self, egrad):
        # A small gradient is a difference of large terms. Projecting again removes their rounding errors.
        return self.manifold.project(self.x, self.manifold.gradient(self.x, egrad))

    def basis(self):
        """Rows of an orthonormal basis B of the tangent space, and rows that give a tangent's coordinates in it.

        Converting a gradient is the linear map B'B, so its eigenvectors give both.
        """
        units = np.eye(self.x.size).reshape(-1, *self.x.shape)
        values, vectors = np.linalg.eigh([self.manifold.gradient(self.x, unit).ravel() for unit in units])
        tangent = slice(self.x.size - self.manifold.dimension(), None)
        lengths, rows = np.sqrt(values[tangent])[:, None], vectors.T[tangent]
        return rows * lengths, rows / lengths


class Model:
    """The quadratic model of the merit at a point, for multipliers y and barrier parameter mu."""

    def __init__(self, point, y, mu):
        self.point, self.y, self.mu = point, y, mu
        self.inner, self.dimension = point.inner, point.manifold.dimension()
        self.lagrangian_egrad = point.egrad - point.weighted_gradients(y)

    @cached_property
    def c(self):
        return self.point.riemannian(self.point.egrad - self.point.weighted_gradients(self.mu / self.point.g))

    @cached_property
    def gradient_norm(self):
        return self.point.norm(self.point.riemannian(self.lagrangian_egrad))

    def apply(self, v):
        at = self.point
        ehess = at.objective.hessian(at.x, v) - sum(y * g.hessian(at.x, v) for y, g in zip(self.y, at.constraints))
        # <grad g, v> is the Euclidean slope along v, so the barrier term can be converted with the rest.
        barrier = at.weighted_gradients(self.y / at.g * (at.jacobian @ v.ravel()))
        return at.manifold.hessian(at.x, self.lagrangian_egrad, ehess + barrier, v)

    @cached_property
    def spectrum(self):
        shape = self.point.x.shape
        basis, coordinates = self.point.basis()
        H = np.array([self.apply(v.reshape(shape)).ravel() for v in basis]) @ coordinates.T
        values, vectors = np.linalg.eigh((H + H.T) / 2)
        return values, (vectors.T @ basis).reshape(-1, *shape)

    def dual_step(self, d):
        return (self.mu - self.y * (self.point.jacobian @ d.ravel())) / self.point.g - self.y

    def residual(self):
        """The KKT residual of a pair with g > 0 and y > 0."""
        return np.hypot(self.gradient_norm, np.linalg.norm(self.y * self.point.g))

    def ends_inner_loop(self, options):
        at, y, mu, size = self.point, self.y, self.mu, np.linalg.norm

        def small(amount, forcing, rounding):
            return amount <= max(options[forcing] * mu, 4 * EPS * rounding)

        return (
            (y > 0).all()
            and small(size(y * at.g - mu), "complementarityForcing", size(y @ at.jacobian) * size(at.x))
            and small(self.gradient_norm, "gradientForcing", size(at.egrad))
            and (
                not options["secondOrder"]
                or small(-self.spectrum[0][0], "curvatureForcing", np.abs(self.spectrum[0]).max())
            )
        )


def clip(y, dy, g, mu, options):
    """The multipliers after an accepted step. g is taken at the new point."""
    lower = options["clipLower"] * np.minimum(1, np.minimum(y, mu / g))
    upper = np.maximum(y, options["clipUpper"] * np.maximum(max(1, 1 / mu), 1 / g))
    return np.clip(y + dy, lower, upper)


def inner_iteration(model, radius, d, z, options):
    """What follows from the step d and the trial point z: (model, radius, whether the inner loop has ended)."""
    at, mu = model.point, model.mu
    trial, dy, length = at.moved_to(z), model.dual_step(d), at.norm(d)
    if (trial.g <= 0).any():
        return model, options["shrinkFactor"] * length, False
    if not (np.isfinite(z).all() and np.isfinite(trial.merit(mu))):
        return model, radius / 4, False
    candidate = Model(trial, model.y + dy, mu)
    if candidate.ends_inner_loop(options):
        return candidate, radius, True

    rounding = 1e3 * EPS * max(1, abs(at.merit(mu)))
    ared = at.merit(mu) - trial.merit(mu) + rounding
    pred = decrease(model, d) + rounding
    if ared < pred / 4:
        radius /= 4
    elif ared >= 3 * pred / 4 and length >= radius * (1 - 1e-10):
        radius = min(2 * radius, options["maxRadius"])
    if ared > options["acceptRatio"] * pred:
        model = Model(trial, clip(model.y, dy, trial.g, mu, options), mu)
    return model, radius, False


@np.errstate(all="ignore")  # Values that are not finite are looked for where they matter.
def riptrm(manifold, objective, constraints, x, y=None, options=None, record=None):
    """Minimises `objective` subject to g >= 0 for each g in `constraints`, from a strictly feasible array x.

    The functions are like `Function`. The manifold has dimension, inner, project, retract, gradient and hessian.
    record(mu, radius, x, y, d, trial) is called in every inner iteration.
    """
    options = {**DEFAULTS, "radius0": np.sqrt(manifold.dimension()) / 8, **(options or {})}
    options.setdefault("secondOrder", options["step"] in ("eigen", "exact"))
    step, radius = STEPS[options["step"]], options["radius0"]
    point = Point(manifold, objective, constraints, np.array(x, dtype=float))
    model = Model(point, np.ones(len(constraints)) if y is None else np.array(y, dtype=float), options["mu0"])
    if not ((point.g > 0).all() and (model.y > 0).all()):
        raise ValueError("the start needs g > 0 and y > 0")

    def result(status, iterations):
        return Result(model.point.x, model.y, status, model.point.f, model.residual(), iterations)

    for iterations in range(options["maxIterations"]):
        try:
            d = step(model, radius)
            # Below 1e-150, squares underflow.
            if min(radius, model.mu) < 1e-150 or not np.isfinite(d).all():
                return result("stalled", iterations)
            z = manifold.retract(model.point.x, d)
            if record:
                record(model.mu, radius, model.point.x, model.y, d, z)
            model, radius, ended = inner_iteration(model, radius, d, z, options)
        except np.linalg.LinAlgError:
            return result("stalled", iterations)
        if ended:
            if model.residual() <= options["tolerance"]:
                return result("converged", iterations + 1)
            model = Model(model.point, model.y, options["muFactor"] * model.mu ** options["muPower"])
            radius = max(radius, options["minRadius0"])
    return result("limit", options["maxIterations"])
