"""The installed SciPy's `minimize` as a constrained solver, called as its users call it.

riptrm verify --port "python3 scipy_minimize_port.py --method SLSQP"
"""

import argparse
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from riptrm_kit import Problem, serve
from scipy.optimize import Bounds, NonlinearConstraint, OptimizeResult, minimize

# The status by which each method says that it used up its iterations.
LIMITS = {"SLSQP": 9, "trust-constr": 0, "L-BFGS-B": 1}


def constraints_of(problem: Problem, method: str, keep_feasible: bool) -> list:
    if method == "SLSQP":
        return [
            {
                "type": kind,
                "fun": lambda x, rows=rows: problem.values(x)[rows],
                "jac": lambda x, rows=rows: problem.jacobian(x)[rows],
            }
            for kind, rows in (("eq", problem.equality), ("ineq", ~problem.equality))
            if rows.any()
        ]

    def hessian(x: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return sum(weight * g.hessian(x) for weight, g in zip(weights, problem.constraints))

    upper = np.where(problem.equality, 0, np.inf)
    kept = ~problem.equality & keep_feasible
    constraint = NonlinearConstraint(problem.values, 0, upper, problem.jacobian, hessian, kept)
    return [constraint] if problem.constraints else []


def multipliers_of(problem: Problem, result: OptimizeResult) -> np.ndarray | None:
    if "v" in result and problem.constraints:
        return -result.v[0]  # trust-constr adds the constraints to the Lagrangian.
    if "multipliers" not in result:
        return None
    # SLSQP has them from SciPy 1.16, with the equalities first.
    y = np.zeros(len(problem.constraints))
    y[np.argsort(~problem.equality, kind="stable")] = result.multipliers[: len(y)]
    return y


def as_solver(method: str, keep_feasible: bool) -> Callable[..., dict]:
    def solve(problem: Problem, x: np.ndarray, y: np.ndarray, options: dict, record: Callable) -> dict:
        f, lower, upper = problem.objective, problem.lower.ravel(), problem.upper.ravel()
        iterates = []

        # minimize reads this signature, and passes trust-constr's state as a second argument.
        def observe(iterate: np.ndarray, state: Any = None) -> None:
            iterates.append(np.copy(iterate))

        try:
            result = minimize(
                f.value,
                x.ravel(),
                method=method,
                jac=f.gradient,
                hess=f.hessian if method == "trust-constr" else None,
                bounds=Bounds(lower, upper, keep_feasible) if np.isfinite([lower, upper]).any() else None,
                constraints=constraints_of(problem, method, keep_feasible),
                tol=options["tolerance"],
                callback=observe,
                options={"maxiter": options["maxIterations"]},
            )
        except ValueError as error:  # It gives up in this way on a NaN, or on more equalities than variables.
            print(f"{type(error).__name__}: {error}")
            return {"x": x, "status": "failed"}
        return {
            "x": result.x,
            "y": multipliers_of(problem, result),
            "status": "converged" if result.success else "limit" if result.get("status") == LIMITS[method] else "failed",
            "value": result.fun,
            "iterations": result.get("nit"),
            "iterates": iterates or None,
        }

    return solve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=list(LIMITS), default="SLSQP")
    parser.add_argument("--keep-feasible", action="store_true", help="ask trust-constr to stay feasible")
    flags = parser.parse_args()
    only_bounds = flags.method == "L-BFGS-B"
    accepts = ["bounds", "callbacks"] + ([] if only_bounds else ["equalities"])
    promises = ["withinBounds"] if flags.method != "trust-constr" or flags.keep_feasible else []
    if flags.method == "trust-constr" and flags.keep_feasible:
        promises.append("feasible")
    elif not only_bounds:
        accepts.append("anyStart")
    warnings.simplefilter("ignore")
    serve(
        f"SciPy {scipy.__version__} {flags.method}",
        manifolds={"euclidean": lambda n, p: {}},
        solve=as_solver(flags.method, flags.keep_feasible),
        accepts=accepts,
        inequalities=not only_bounds,
        promises=promises,
    )


if __name__ == "__main__":
    main()
