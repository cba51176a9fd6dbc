"""The installed Pymanopt's TrustRegions as a whole solver. It runs unchanged, and each of its steps is recorded.

riptrm verify --port "python3 pymanopt_solver_port.py"
"""

import argparse
from types import SimpleNamespace

import numpy as np
import pymanopt
from pymanopt.optimizers import TrustRegions

from pymanopt_port import factors
from riptrm_kit import private, serve


def as_solver(skip_nan):
    def solve(problem, x, y, options, record):
        f, factor = problem.objective, problem.manifold.factor
        manifold, plain, start = factor.manifold, factor.from_point, factor.point(x)
        truncated_cg = private(pymanopt, "optimizers.TrustRegions._truncated_conjugate_gradient")

        def array(value):
            return problem.layout.array(problem.layout.join(value) if isinstance(value, list) else value)

        def egrad(at):
            return factor.derivative(f.gradient(array(plain(at))))

        def hessian(at, v):
            ehess = f.hessian(array(plain(at)), array(factor.from_tangent(at, v)))
            return manifold.euclidean_to_riemannian_hessian(at, egrad(at), factor.derivative(ehess), v)

        class Observed(TrustRegions):
            def _truncated_conjugate_gradient(self, posed, at, gradient, first, radius, *rest):
                eta, *others = truncated_cg(self, posed, at, gradient, first, radius, *rest)
                d = array(factor.from_tangent(at, eta))
                if not np.isfinite(d).all():
                    raise (NotImplementedError if skip_nan else ArithmeticError)("truncated CG gives NaN")
                record(radius=radius, x=plain(at), d=d, trial=plain(manifold.retraction(at, eta)))
                return eta, *others

        posed = SimpleNamespace(
            manifold=manifold,
            cost=lambda at: f.value(array(plain(at))),
            riemannian_gradient=lambda at: manifold.euclidean_to_riemannian_gradient(at, egrad(at)),
            riemannian_hessian=hessian,
            preconditioner=lambda at, v: v,
        )
        tolerance = options["tolerance"]
        solver = Observed(
            rho_prime=options["acceptRatio"],
            max_iterations=options["maxIterations"],
            min_gradient_norm=tolerance,
            verbosity=0,
        )
        result = solver.run(posed, initial_point=start, Delta0=options["radius0"], Delta_bar=options["maxRadius"])
        return plain(result.point), y, "converged" if result.gradient_norm < tolerance else "limit"

    return solve


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skip-nan", action="store_true", help="leave out the runs in which a step is NaN")
    flags = parser.parse_args()
    np.seterr(all="ignore")
    # Only the solver is offered. On fixed-rank, Pymanopt takes derivatives with respect to the factors of an SVD.
    creators = {kind: create for kind, create in factors("qr").items() if kind != "fixed-rank"}
    serve(
        f"Pymanopt {pymanopt.__version__} TrustRegions",
        manifolds={kind: lambda *sizes, create=create: {"factor": create(*sizes)} for kind, create in creators.items()},
        steps={"tcg": None},
        solve=as_solver(flags.skip_nan),
        constraints=False,
        first_order_retractions=["stiefel", "rotations"],
    )


if __name__ == "__main__":
    main()
