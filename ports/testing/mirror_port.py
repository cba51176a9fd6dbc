"""A port whose answers show what the kit handed to it. mirror_port.m is the same in Octave."""

import numpy as np

from riptrm_kit import Product, serve


def euclidean(n, p):
    def project(x, a):
        print("chatter with no newline", end="")
        return a

    return {"project": project, "inner": lambda x, u, v: x[0, 1], "exp": lambda x, v: x / v, "log": lambda x, z: x * 1j}


def barrier(problem, x, y, mu, d):
    f = problem.objective
    return {"merit": f.value(x), "c": f.gradient(x), "Hd": f.hessian(x, d), "dy": [g.value(x) for g in problem.constraints]}


def solve(problem, x, y, options, record):
    for _ in range(options["maxIterations"]):
        record(options["mu0"], options["clipUpper"], x, y, x, x)
        x += 1
    return x, y, "limit"


def tcg(H, c, radius):
    raise ValueError('a "quoted" cause')


np.seterr(all="ignore")
serve("mirror", {"euclidean": euclidean, "product": Product}, {"tcg": tcg, "exact": None}, barrier, solve=solve)
