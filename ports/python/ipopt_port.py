"""The installed Ipopt as a constrained solver, through cyipopt.

riptrm verify --port "python3 ipopt_port.py"
"""

import argparse
from collections.abc import Callable
from types import SimpleNamespace

import cyipopt
import numpy as np
from riptrm_kit import Problem, serve

# "Solved to acceptable level" (1) does not claim the tolerance, and "diverging iterates" (4) only suspects a cause.
STATUSES = {0: "converged", 1: "stalled", 2: "infeasible", 3: "stalled", -1: "limit"}


def as_solver(settings: dict) -> Callable[..., dict]:
    def solve(problem: Problem, x: np.ndarray, y: np.ndarray, options: dict, record: Callable) -> dict:
        f, count, iterations = problem.objective, len(problem.constraints), [0]

        def hessian(x: np.ndarray, weights: np.ndarray, factor: float) -> np.ndarray:
            terms = [w * g.hessian(x) for w, g in zip([factor, *weights], [f, *problem.constraints]) if w != 0]
            return sum(terms, np.zeros((x.size, x.size)))[np.tril_indices(x.size)]

        functions = SimpleNamespace(
            objective=f.value,
            gradient=f.gradient,
            constraints=problem.values,
            jacobian=problem.jacobian,
            hessian=hessian,
            intermediate=lambda mode, iteration, *rest: iterations.append(iteration),
        )
        bounds = problem.lower.ravel(), problem.upper.ravel(), np.zeros(count), np.where(problem.equality, 0, np.inf)
        posed = cyipopt.Problem(x.size, count, functions, *bounds)
        for name, value in {**settings, "tol": options["tolerance"], "max_iter": options["maxIterations"]}.items():
            posed.add_option(name, value)
        x, info = posed.solve(x.ravel())
        status = STATUSES.get(info["status"], "failed")
        # Ipopt adds the constraints to the Lagrangian.
        return {"x": x, "y": -info["mult_g"], "status": status, "value": info["obj_val"], "iterations": iterations[-1]}

    return solve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--exact-bounds", action="store_true", help="do not relax the bounds by 1e-8, as it would")
    exact = parser.parse_args().exact_bounds
    # Without this check, which its manual advises where derivatives may be NaN, the linear solver can crash.
    settings: dict = {"print_level": 0, "sb": "yes", "check_derivatives_for_naninf": "yes"}
    serve(
        f"Ipopt {'.'.join(map(str, cyipopt.IPOPT_VERSION))}",
        manifolds={"euclidean": lambda n, p: {}},
        solve=as_solver({**settings, "bound_relax_factor": 0.0} if exact else settings),
        accepts=["equalities", "bounds", "anyStart", "callbacks"],
        promises=["withinBounds"] if exact else [],
    )


if __name__ == "__main__":
    main()
