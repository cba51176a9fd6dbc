"""A starter for any constrained solver. Put your method in `solve`, and keep in `accepts` only what it takes.

This one is an augmented Lagrangian method with Newton steps, which treats bounds as constraints.

riptrm verify --port "python3 example_solver.py"
"""

import numpy as np
from riptrm_kit import Problem, serve


def solve(problem: Problem, x: np.ndarray, _: np.ndarray, options: dict, record: object) -> dict:
    f, m, x, eye = problem.objective, len(problem.constraints), x.ravel(), np.eye(x.size)
    least = np.r_[np.where(problem.equality, -np.inf, 0), np.zeros(2 * x.size)]
    y, rho = np.zeros(least.size), 10.0

    def at(x: np.ndarray) -> tuple:
        w = np.maximum(least, y - rho * np.r_[problem.values(x), x - problem.lower.ravel(), problem.upper.ravel() - x])
        return f.value(x) + w @ w / (2 * rho), w

    for k in range(options["maxIterations"]):
        (merit, w), J = at(x), np.r_[problem.jacobian(x), eye, -eye]
        gradient, violation = f.gradient(x) - w @ J, np.linalg.norm(w - y) / rho
        if np.hypot(np.linalg.norm(gradient), violation) <= options["tolerance"]:
            return {"x": x, "y": w[:m], "status": "converged", "value": f.value(x), "iterations": k}
        H = f.hessian(x) - sum(wi * g.hessian(x) for wi, g in zip(w, problem.constraints)) + rho * J.T * (w > least) @ J
        if not np.linalg.norm(np.r_[x, rho, H.ravel(), gradient]) < 1e14:
            return {"x": x, "status": "failed"}
        if np.linalg.norm(gradient) <= violation:
            y, rho = w, 2 * rho
            continue
        values, V = np.linalg.eigh(H)
        d = -V @ (gradient @ V / np.maximum(abs(values), 1e-12))
        while not at(x + d)[0] <= merit + 1e-4 * gradient @ d + 1e-14 * abs(merit):
            d /= 2
            if np.linalg.norm(d) <= 1e-14 * (1 + np.linalg.norm(x)):
                return {"x": x, "status": "stalled"}
        x = x + d
    return {"x": x, "status": "limit", "iterations": options["maxIterations"]}


np.seterr(all="ignore")
serve("AL", {"euclidean": lambda n, p: {}}, solve=solve, accepts=["equalities", "bounds", "anyStart", "callbacks"])
