"""Ipopt at its defaults, through CasADi, on a collection of problems whose formulas are written number by number.

CasADi evaluates the formulas, so the time is what a user of Ipopt would see. It prints one result for each problem.
"""

import ast
import json
import math
import re
import sys
import time
from typing import Any

import casadi

REPEATS = 3
FUNCTIONS = {name: getattr(casadi, name) for name in ("sin", "cos", "tan", "atan", "exp", "log", "sqrt")} | {
    "abs": casadi.fabs,
    "sumsq": casadi.sumsqr,
    "sum": casadi.sum1,
    "prod": lambda v: math.prod(casadi.vertsplit(v)),
    "pi": math.pi,
}


def value_of(text: str, names: dict[str, Any]) -> Any:
    formula = ast.parse(text.strip().replace(".^", "^").replace(".*", "*").replace("^", "**"), mode="eval")
    if any(isinstance(node, (ast.Attribute, ast.Lambda)) for node in ast.walk(formula)):
        raise ValueError(f"not a formula: {text}")
    value = eval(compile(formula, "formula", "eval"), {"__builtins__": {}}, names)
    return casadi.vertcat(*value) if isinstance(value, list) else casadi.SX(value)


def run(problem: dict[str, Any]) -> dict[str, Any]:
    size = problem["manifold"]["n"]
    x = casadi.SX.sym("x", size)
    names = FUNCTIONS | {"x": x}
    for name, text in problem.get("definitions", {}).items():
        names[name] = value_of(text, names)
    lower, upper, rows, tops = [-math.inf] * size, [math.inf] * size, [], []
    for text in problem.get("constraints", []):
        parts = re.split(r"(<=|>=|==)", text if re.search("[<>=]=", text) else f"{text} >= 0")
        for left, sign, right in zip(parts[:-2:2], parts[1::2], parts[2::2], strict=True):
            slack = (value_of(left, names) - value_of(right, names)) * (-1 if sign == "<=" else 1)
            for g in casadi.vertsplit(slack):
                slopes = casadi.gradient(g, x)
                row = casadi.evalf(slopes).full().ravel() if slopes.is_constant() else None
                if sign != "==" and row is not None and (row != 0).sum() == 1:
                    k = int(row.nonzero()[0][0])
                    bound = -float(casadi.evalf(casadi.substitute(g, x, casadi.SX.zeros(size)))) / row[k]
                    lower[k], upper[k] = (
                        (max(lower[k], bound), upper[k]) if row[k] > 0 else (lower[k], min(upper[k], bound))
                    )
                else:
                    rows.append(g)
                    tops.append(0 if sign == "==" else math.inf)
    nlp = {"x": x, "f": value_of(problem["objective"], names), "g": casadi.vertcat(*rows)}
    quiet = {"print_time": False, "show_eval_warnings": False, "ipopt": {"print_level": 0, "sb": "yes"}}
    solver = casadi.nlpsol("solver", "ipopt", nlp, quiet)
    times = []
    for _ in range(REPEATS):
        began = time.process_time()
        found = solver(x0=problem["start"]["x"], lbx=lower, ubx=upper, lbg=0, ubg=tops)
        times.append(time.process_time() - began)
    stats = solver.stats()
    return {
        "x": [entry if math.isfinite(entry) else 0 for entry in found["x"].full().ravel().tolist()],
        "success": stats["success"],
        "message": stats["return_status"],
        "iterations": stats["iter_count"],
        "evaluations": stats["n_call_nlp_f"],
        "seconds": min(times),
    }


if __name__ == "__main__":
    sys.setrecursionlimit(100_000)
    with open(sys.argv[1], encoding="utf-8") as file:
        print(json.dumps([run(entry["problem"]) for entry in json.load(file)]))
