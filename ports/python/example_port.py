"""The worked example: the solver in numpy_riptrm/ as a port.

riptrm verify --port "python3 example_port.py"
"""

from numpy_riptrm.manifolds import MANIFOLDS
from numpy_riptrm.solver import Model, Point, clip, riptrm
from numpy_riptrm.steps import STEPS, DenseModel
from riptrm_kit import Product, serve


def on_matrices(step):
    return lambda H, c, radius: step(DenseModel(H, c), radius)


def barrier(problem, x, y, mu, d):
    point = Point(problem.manifold, problem.objective, problem.constraints, x)
    model = Model(point, y, mu)
    return {"merit": point.merit(mu), "c": model.c, "Hd": model.apply(d), "dy": model.dual_step(d)}


def solve(problem, x, y, options, record):
    if options["step"] not in STEPS:
        raise NotImplementedError(options["step"])
    result = riptrm(problem.manifold, problem.objective, problem.constraints, x, y, options, record)
    return result.x, result.y, result.status


if __name__ == "__main__":
    serve(
        "NumPy RIPTRM",
        manifolds={**MANIFOLDS, "product": Product},
        steps={name: on_matrices(step) for name, step in STEPS.items()},
        barrier=barrier,
        clip=clip,
        solve=solve,
    )
