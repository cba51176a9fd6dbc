"""Steps for min <c,d> + <H[d],d>/2 over |d| <= radius.

A model has `c`, `dimension`, `inner(u, v)`, `apply(v)` = H[v], and `spectrum` = (eigenvalues ascending,
orthonormal eigenvectors stacked along the first axis).
"""

from functools import cached_property

import numpy as np


class DenseModel:
    """A matrix and a vector, in the Euclidean norm."""

    inner = staticmethod(np.dot)

    def __init__(self, H, c):
        self.H, self.c, self.dimension, self.apply = H, c, len(c), H.dot

    @cached_property
    def spectrum(self):
        values, vectors = np.linalg.eigh(self.H)
        return values, vectors.T


def decrease(model, d):
    return -model.inner(model.c + model.apply(d) / 2, d)


def cauchy(model, radius):
    slope = np.sqrt(model.inner(model.c, model.c))
    if slope == 0:
        return np.zeros_like(model.c)
    downhill = -model.c / slope
    curvature = model.inner(downhill, model.apply(downhill))
    return downhill * (slope / curvature if slope < radius * curvature else radius)


def eigen(model, radius):
    """The better of the Cauchy point and the eigenstep."""
    values, vectors = model.spectrum
    candidates = [cauchy(model, radius)]
    if values[0] < 0:
        candidates.append(vectors[0] * (-radius if model.inner(model.c, vectors[0]) > 0 else radius))
    return max(candidates, key=lambda d: decrease(model, d))


def tcg(model, radius):
    """Steihaug and Toint's truncated conjugate gradients."""
    inner = model.inner
    d, r, p = np.zeros_like(model.c), model.c, -model.c
    rr = inner(r, r)
    target = rr * min(rr, 0.1**2)
    for _ in range(model.dimension):
        if rr <= target:
            break
        Hp = model.apply(p)
        curvature = inner(p, Hp)
        dp, room = inner(d, p), max(radius**2 - inner(d, d), 0)
        to_boundary = room / (dp + np.sqrt(dp**2 + inner(p, p) * room)) if room > 0 else 0
        if to_boundary * curvature <= rr:
            return d + to_boundary * p
        d, r = d + (rr / curvature) * p, r + (rr / curvature) * Hp
        rr, previous = inner(r, r), rr
        p = (rr / previous) * p - r
    return d


def exact(model, radius):
    """The global minimiser, by bisection on s = values[0] + nu in the eigenvectors' coordinates."""
    values, vectors = model.spectrum
    c = np.array([model.inner(model.c, vector) for vector in vectors])
    gaps = values - values[0]
    size = max(np.abs(values).max(), np.linalg.norm(c) / radius)
    if size == 0:
        return np.zeros_like(model.c)

    def too_long(s):
        return np.linalg.norm(c / (gaps + s)) > radius

    # nu >= 0 and H + nu I >= 0 both bound s from below. The last bound only keeps 0/0 away.
    low = max(values[0], 1e-100 * size)
    if too_long(low):
        high = low + np.linalg.norm(c) / radius
        # In the logarithm, because s can be of any magnitude when the case is nearly hard.
        while low < (middle := np.sqrt(low) * np.sqrt(high)) < high:
            low, high = (middle, high) if too_long(middle) else (low, middle)
        d = -c / (gaps + high)
    else:
        d = -c / (gaps + low)
        if values[0] < 0:  # The hard case: go on to the boundary along the least eigenvector.
            d[0] = np.sqrt(max(radius**2 - d[1:] @ d[1:], 0))
    return np.tensordot(d, vectors, 1)


STEPS = {"cauchy": cauchy, "eigen": eigen, "tcg": tcg, "exact": exact}
