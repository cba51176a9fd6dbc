"""Trust-region methods in NumPy, as a careful user would write them for one problem. They test no curvature.

A problem's `at(x)` gives its value, and a function for its Riemannian gradient, Hessian product and inner product.
"""

import numpy as np

EPSILON = np.finfo(float).eps


def truncated_cg(gradient, hessian, inner, radius, target, limit, precondition=None):
    """Steihaug and Toint's method. Returns d, H[d], and whether it stopped inside, at a residual within `target`."""
    d, residual = np.zeros_like(gradient), gradient.copy()
    descent = precondition(residual) if precondition else residual
    square, direction = inner(residual, descent), -descent
    dd, dp, pp = 0.0, 0.0, square
    for _ in range(limit):
        image = hessian(direction)
        curvature = inner(direction, image)
        if precondition:
            dd, dp, pp = inner(d, d), inner(d, direction), inner(direction, direction)
        step = square / curvature
        reach = dd + 2 * step * dp + step**2 * pp
        inside = curvature > 0 and reach < radius**2
        if not inside:
            step = (np.sqrt(dp**2 + pp * (radius**2 - dd)) - dp) / pp
        d += step * direction
        residual += step * image
        descent = precondition(residual) if precondition else residual
        previous, square = square, inner(residual, descent)
        if not inside or square <= target**2:
            return d, residual - gradient, inside
        momentum = square / previous
        direction *= momentum
        direction -= descent
        # Conn, Gould and Toint's recurrences save three inner products.
        dd, dp, pp = reach, momentum * (dp + step * pp), square + momentum**2 * pp
    return d, residual - gradient, True


def judge(value, trial_value, predicted, radius, inside, largest):
    """Whether to accept a step, and the next radius."""
    noise = 1e3 * EPSILON * max(1, abs(value))
    ratio = (value - trial_value + noise) / (predicted + noise)
    grown = min(2 * radius, largest) if ratio >= 0.75 and not inside else radius
    return ratio > 0.1, radius / 4 if ratio < 0.25 else grown


def trust_region(problem, x, tolerance):
    """Absil, Baker and Gallivan's method with Manopt's constants, but CG does not go below half the tolerance."""
    radius = problem.typical_distance / 8
    value, derivatives = problem.at(x)
    gradient, hessian, inner = derivatives()
    while (slope := np.sqrt(inner(gradient, gradient))) > tolerance:
        target = min(max(slope**2, tolerance / 2), 0.1 * slope)
        d, image, inside = truncated_cg(gradient, hessian, inner, radius, target, x.size)
        z = problem.retract(x, d)
        trial_value, derivatives = problem.at(z)
        predicted = -inner(gradient + image / 2, d)
        accepted, radius = judge(value, trial_value, predicted, radius, inside, problem.typical_distance)
        if accepted:
            x, value = z, trial_value
            gradient, hessian, inner = derivatives()
    return x, np.zeros(0)


def nonnegative_trust_region(problem, x, tolerance):
    """RIPTRM for x ≥ 0 on the sphere, with the built-in solver's constants and diagonal preconditioner."""
    y, mu, radius = np.ones_like(x), 0.1, problem.typical_distance / 8
    value, egrad = problem.value_and_egrad(x)
    while True:
        project = lambda a: a - (x @ a) * x
        diagonal = y / x - x @ (egrad - y)
        hessian = lambda v: project(project(problem.ehess(v) + diagonal * v))
        c = project(project(egrad - mu / x))
        weights = 1 / (problem.typical_curvature + y / x)
        precondition = lambda residual: project(weights * residual)
        target = min(1e-7 * np.sqrt(c @ precondition(c)), mu / 200)
        d, image, inside = truncated_cg(c, hessian, np.dot, radius, target, x.size, precondition)
        z, stepped = problem.retract(x, d), (mu - y * d) / x
        if z.min() <= 0:
            radius = np.linalg.norm(d) / 4
            continue
        trial_value, trial_egrad = problem.value_and_egrad(z)
        slope = np.linalg.norm((trial_egrad - stepped) - (z @ (trial_egrad - stepped)) * z)
        if stepped.min() > 0 and slope <= mu and np.linalg.norm(stepped * z - mu) <= 1e-3 * mu:
            if np.hypot(slope, np.linalg.norm(stepped * z)) <= tolerance:
                return z, stepped
            x, y, value, egrad, mu = z, stepped, trial_value, trial_egrad, 0.5 * mu**1.01
            continue
        merits = value - mu * np.log(x).sum(), trial_value - mu * np.log(z).sum()
        accepted, radius = judge(*merits, -(c + image / 2) @ d, radius, inside, 10)
        if accepted:
            y = np.maximum(stepped, 0.5 * np.minimum(np.minimum(1, y), mu / z))
            x, value, egrad = z, trial_value, trial_egrad
