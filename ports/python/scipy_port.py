"""The installed SciPy as a port: its trust-region subproblem solvers.

riptrm verify --port "python3 scipy_port.py"
"""

import argparse
import warnings

import numpy as np
import scipy

from riptrm_kit import private, serve

# Both exact solvers are inexact at their defaults, by design. Asking for this much leaves only what they cannot do.
TIGHT = 1e-12
# Where |c.Hc| is below this, the Krylov solver answers differently from call to call.
FLAT = 1e-15


def steihaug(*model):
    return private(scipy, "optimize._trustregion_ncg.CGSteihaugSubproblem")(*model)


def krylov(*model):
    return private(scipy, "optimize._trlib.get_trlib_quadratic_subproblem")(tol_rel_i=TIGHT, tol_rel_b=TIGHT)(*model)


def iterative(*model):
    create = private(scipy, "optimize._trustregion_exact.IterativeSubproblem")
    subproblem = create(*model, k_easy=TIGHT, k_hard=TIGHT)
    subproblem.maxiter = 1000  # The default of 25 suits only the default tolerances.
    return subproblem


EXACT_SOLVERS = {"krylov": krylov, "iterative": iterative}


def as_step(subproblem, skip_flat):
    def step(H, c, radius):
        if skip_flat and abs(c @ H @ c) < FLAT:
            raise NotImplementedError("left out by --skip-flat")
        model = subproblem(np.zeros(len(c)), lambda x: 0.0, lambda x: c, lambda x: H, lambda x, v: H @ v)
        return model.solve(radius)[0]

    return step


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--exact", choices=list(EXACT_SOLVERS), default="krylov", help="what to judge as `exact`")
    parser.add_argument("--skip-flat", action="store_true", help="leave out subproblems with c.Hc = 0, and so c = 0")
    flags = parser.parse_args()
    solvers = {"tcg": steihaug, "exact": EXACT_SOLVERS[flags.exact]}
    warnings.simplefilter("ignore")
    serve(
        f"SciPy {scipy.__version__}",
        manifolds={"euclidean": lambda n, p: {}},
        steps={name: as_step(solver, flags.skip_flat) for name, solver in solvers.items()},
        notes=[
            f"exact is the {flags.exact} solver with tolerances of {TIGHT}. At its defaults it is inexact by design.",
        ],
    )


if __name__ == "__main__":
    main()
