"""SciPy's SLSQP on one problem after another. The caller evaluates them: each line here is a question, or a result."""

import json
import sys
import time
import warnings

import numpy as np
from scipy.optimize import minimize

warnings.simplefilter("ignore")


def tell(**message):
    print(json.dumps(message), flush=True)


def plain(x):
    return [float(entry) if np.isfinite(entry) else None for entry in x]


def run(start, bounds, equalities, inequalities):
    known = {}
    waited = 0.0

    def at(x, part):
        nonlocal waited
        began = time.process_time()
        derivatives = part in ("gradient", "jacobian")
        if known.get(derivatives, (None,))[0] != x.tobytes():
            tell(x=plain(x), derivatives=derivatives)
            answer = json.loads(sys.stdin.readline())
            known[derivatives] = x.tobytes(), {name: np.array(value, dtype=float) for name, value in answer.items()}
        waited += time.process_time() - began
        return known[derivatives][1][part].copy()

    constraints = [
        {
            "type": kind,
            "fun": lambda x, rows=rows: at(x, "constraints")[rows],
            "jac": lambda x, rows=rows: at(x, "jacobian")[rows],
        }
        for kind, rows in (("eq", equalities), ("ineq", inequalities))
        if rows
    ]
    began = time.process_time()
    result = minimize(
        lambda x: float(at(x, "objective")),
        np.array(start, dtype=float),
        jac=lambda x: at(x, "gradient"),
        method="SLSQP",
        bounds=bounds,
        constraints=constraints,
        # The default of 1e-6 is on the objective, and leaves the point only three digits.
        options={"ftol": 1e-12, "maxiter": 5000},
    )
    seconds = time.process_time() - began - waited
    tell(x=plain(result.x), success=bool(result.success), message=result.message, iterations=int(result.nit), seconds=seconds)


for line in iter(sys.stdin.readline, ""):
    run(**json.loads(line))
