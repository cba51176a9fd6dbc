"""One gradient step on the unit circle of the complex plane, as an own manifold."""

import numpy as np
from riptrm_kit import Problem, serve
from riptrm_own import OwnManifold


def solve(problem: Problem, x: np.ndarray, y: np.ndarray, *_: object) -> tuple:
    manifold = problem.manifold
    return manifold.retract(x, -manifold.project(x, problem.objective.gradient(x))), y, "limit"


circle = OwnManifold(
    "circle",
    points=[np.array([1j])],
    inner=lambda x, u, v: np.vdot(u, v).real,
    project=lambda x, a: a - np.vdot(x, a).real * x,
    retract=lambda x, v: (x + v) / abs(x + v),
    solved=True,
)
serve("one step", own=[circle], solve=solve)
