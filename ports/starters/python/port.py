"""A starter port. Replace these functions with calls into your solver, and delete those that it lacks.

riptrm verify --port "python3 port.py"

These are the parts of RIPTRM. To test any other constrained solver, start from example_solver.py.
"""

import numpy as np

from riptrm_kit import Product, serve


def sphere(n):
    """Also possible: exp(x, v), log(x, z), distance(x, z) and transport(x, v, w)."""

    def project(x, a):
        return a - (x @ a) * x

    return {
        "dimension": lambda: n - 1,
        "inner": lambda x, u, v: u @ v,
        "project": project,
        "retract": lambda x, v: (x + v) / np.linalg.norm(x + v),
        "gradient": project,
        "hessian": lambda x, egrad, ehess, v: project(x, ehess - (x @ egrad) * v),
    }


def cauchy(H, c, radius):
    """The minimiser of c.d + d.Hd/2 along -c, within the radius."""
    slope = np.linalg.norm(c)
    if slope == 0:
        return c
    downhill = -c / slope
    curvature = downhill @ H @ downhill
    return downhill * (slope / curvature if slope < radius * curvature else radius)


def barrier(problem, x, y, mu, d):
    """The merit, its model and the dual step. Any of the four may be left out."""
    manifold, f, constraints = problem.manifold, problem.objective, problem.constraints
    g = np.array([each.value(x) for each in constraints])
    normals = [each.gradient(x) for each in constraints]
    slopes = np.array([np.vdot(normal, d) for normal in normals])

    def combine(weights, arrays):
        return sum(weight * array for weight, array in zip(weights, arrays))

    egrad = f.gradient(x) - combine(y, normals)
    ehess = f.hessian(x, d) - combine(y, [each.hessian(x, d) for each in constraints])
    return {
        "merit": f.value(x) - mu * np.log(g).sum(),
        "c": manifold.gradient(x, f.gradient(x) - combine(mu / g, normals)),
        "Hd": manifold.hessian(x, egrad, ehess + combine(y / g * slopes, normals), d),
        "dy": (mu - y * slopes) / g - y,
    }


def clip(y, dy, g, mu, options):
    """The multipliers after an accepted step. g is taken at the new point."""
    lower = options["clipLower"] * np.minimum(1, np.minimum(y, mu / g))
    upper = np.maximum(y, options["clipUpper"] * np.maximum(max(1, 1 / mu), 1 / g))
    return np.clip(y + dy, lower, upper)


# To have whole runs judged, add solve=solve, with
#     def solve(problem, x, y, options, record):
#         ...  # call record(mu, radius, x, y, d, trial) in each inner iteration
#         return x, y, "converged"  # or "limit", or "stalled"
serve(
    "my Python port",
    manifolds={"sphere": sphere, "product": Product},
    steps={"cauchy": cauchy},
    barrier=barrier,
    clip=clip,
)
