"""The installed Pymanopt as a port: its manifolds, and the truncated CG of its trust-region solver.

riptrm verify --port "python3 pymanopt_port.py"
"""

import argparse
from types import SimpleNamespace

import numpy as np
import pymanopt
from pymanopt import manifolds
from pymanopt.optimizers import TrustRegions

from riptrm_kit import private, serve
from riptrm_pymanopt import Factor, FixedRank, Product, Rotations, geometry

NOTES = [
    "transport is held to be parallel on flat spaces and on Positive(use_parallel_transport=True). "
    "Elsewhere it is judged as a vector transport.",
    "fixed-rank has no gradient or hessian here: Pymanopt differentiates with respect to the factors of an SVD.",
    "hyperbolic is left out: Pymanopt has the Poincare ball, not the hyperboloid.",
]


class Column(Factor):
    """Positive holds matrices only."""

    def point(self, x):
        return x[:, None]

    ambient = point


def product(geometries, layout):
    factors = [each.factor for each in geometries]
    return Product(manifolds.Product([factor.manifold for factor in factors]), factors, layout.split)


def tcg(H, c, radius, P=None):
    truncated_cg = private(pymanopt, "optimizers.TrustRegions._truncated_conjugate_gradient")
    problem = SimpleNamespace(
        manifold=manifolds.Euclidean(len(c)),
        riemannian_hessian=lambda x, v: H @ v,
        preconditioner=lambda x, v: v if P is None else P @ v,
    )
    solver, origin = TrustRegions(), np.zeros(len(c))
    step, *_ = truncated_cg(solver, problem, origin, c, origin, radius, solver.theta, solver.kappa, 1, len(c))
    return step


def factors(retraction):
    return {
        "euclidean": lambda n, p: Factor(manifolds.Euclidean(*([n] if p == 1 else [n, p])), parallel=True),
        "symmetric": lambda n: Factor(manifolds.Symmetric(n), parallel=True),
        "skew": lambda n: Factor(manifolds.SkewSymmetric(n), parallel=True),
        "sphere": lambda n: Factor(manifolds.Sphere(n)),
        "oblique": lambda n, p: Factor(manifolds.Oblique(n, p)),
        "stiefel": lambda n, p: Factor(manifolds.Stiefel(n, p, retraction=retraction)),
        "rotations": lambda n: Rotations(manifolds.SpecialOrthogonalGroup(n, retraction=retraction)),
        "grassmann": lambda n, p: Factor(manifolds.Grassmann(n, p)),
        "spd": lambda n: Factor(manifolds.SymmetricPositiveDefinite(n)),
        "positive": lambda n: Column(manifolds.Positive(n, 1, use_parallel_transport=True), parallel=True),
        "fixed-rank": lambda n, p, rank: FixedRank(manifolds.FixedRankEmbedded(n, p, rank)),
        "product": product,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--retraction", choices=["qr", "polar"], default="qr", help="on stiefel and rotations")
    parser.add_argument("--undeclared", action="store_true", help="hold the QR retraction to second order too")
    flags = parser.parse_args()
    creators = factors(flags.retraction)
    serve(
        f"Pymanopt {pymanopt.__version__}",
        manifolds={kind: lambda *sizes, create=create: geometry(create(*sizes)) for kind, create in creators.items()},
        steps={"tcg": tcg},
        preconditioned=True,
        first_order_retractions=["stiefel", "rotations"] if flags.retraction == "qr" and not flags.undeclared else [],
        notes=NOTES,
    )


if __name__ == "__main__":
    main()
