"""The installed SciPy's trust-ncg or dogleg as a whole solver. It runs unchanged, and each of its steps is recorded.

riptrm verify --port "python3 scipy_solver_port.py --method dogleg"
"""

import argparse
import warnings
from unittest.mock import patch

import numpy as np
import scipy
from scipy.optimize import minimize

from riptrm_kit import private, serve

# For each method: the step that it is declared as, and the class that takes it.
METHODS = {
    "trust-ncg": ("tcg", "optimize._trustregion_ncg.CGSteihaugSubproblem"),
    "dogleg": ("other", "optimize._trustregion_dogleg.DoglegSubproblem"),
}
STATUSES = {0: "converged", 1: "limit", 2: "stalled"}
INDEFINITE = "dogleg needs a positive definite Hessian"


def as_step(path):
    def step(H, c, radius):
        if not c.any():
            raise NotImplementedError("minimize ends before it meets c = 0")
        model = private(scipy, path)(np.zeros(len(c)), lambda x: 0.0, lambda x: c, lambda x: H, lambda x, v: H @ v)
        try:
            return model.solve(radius)[0]
        except np.linalg.LinAlgError:
            raise NotImplementedError(INDEFINITE) from None

    return step


def as_solver(method, path):
    def solve(problem, x, y, options, record):
        f, subproblem = problem.objective, private(scipy, path)
        take_step, here = subproblem.solve, x.flatten()

        def observed(model, radius):
            d, on_boundary = take_step(model, radius)
            record(radius=radius, x=here, d=d, trial=here + d)
            return d, on_boundary

        def after_iteration(iterate):
            here[:] = iterate

        settings = {
            "initial_trust_radius": options["radius0"],
            # It refuses a first radius that equals the largest.
            "max_trust_radius": np.nextafter(options["maxRadius"], np.inf),
            "eta": options["acceptRatio"],
            "gtol": options["tolerance"],
            "maxiter": options["maxIterations"],
        }
        hessian = lambda x: np.array([f.hessian(x, unit) for unit in np.eye(x.size)])
        with patch.object(subproblem, "solve", observed):
            result = minimize(
                f.value, x.flatten(), (), method, f.gradient, hessian, callback=after_iteration, options=settings
            )
        if result.status not in STATUSES:
            raise NotImplementedError(INDEFINITE)
        return result.x, y, STATUSES[result.status]

    return solve


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=list(METHODS), default="trust-ncg")
    method = parser.parse_args().method
    step, path = METHODS[method]
    warnings.simplefilter("ignore")
    serve(
        f"SciPy {scipy.__version__} {method}",
        manifolds={"euclidean": lambda n, p: {}},
        steps={step: as_step(path)},
        solve=as_solver(method, path),
        constraints=False,
    )


if __name__ == "__main__":
    main()
