"""A solver whose result shows what the kit handed to it. Its namesakes are the same in the other languages."""

from riptrm_kit import serve


def solve(problem, x, y, options, record):
    g, f = problem.values(x), problem.objective
    shown = [problem.lower, problem.upper, f.gradient(x), f.hessian(x, x), f.hessian(x) @ x.ravel()]
    iterates = [*shown, {"x": problem.jacobian(x)[0], "y": g}]
    count = problem.equality.sum()
    return {"x": x, "status": "infeasible", "value": f.value(x), "iterations": count, "iterates": iterates}


serve(
    "mirror",
    {"euclidean": lambda n, p: {}},
    {"tcg": lambda H, c, radius, P=None: c if P is None else P @ c},
    solve=solve,
    accepts=[],
    promises=["feasible"],
    inequalities=False,
    timeouts={"solve": 99},
    preconditioned=True,
)
