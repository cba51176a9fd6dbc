"""SciPy's SLSQP, which gives no trace. It never claims success, since it has no multipliers to show."""

import warnings

import numpy as np
from riptrm_kit import Problem, serve
from scipy.optimize import minimize


def solve(problem: Problem, x: np.ndarray, y: np.ndarray, options: dict, record: object) -> tuple:
    f, constraints = problem.objective, problem.constraints
    result = minimize(
        f.value,
        x.ravel(),
        jac=f.gradient,
        method="SLSQP",
        constraints=[{"type": "ineq", "fun": g.value, "jac": g.gradient} for g in constraints],
        options={"maxiter": options["maxIterations"], "ftol": 1e-16},
    )
    return result.x, y, "limit" if result.status == 9 else "stalled"


warnings.simplefilter("ignore")
serve("SLSQP", manifolds={"euclidean": lambda n, p: {}}, solve=solve)
