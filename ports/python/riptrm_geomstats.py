"""Any geomstats space with its metric, in one call: serve("mine", own=[wrap(Hypersphere(2))])."""

import geomstats.backend as gs
import numpy as np
from geomstats.geometry.base import ComplexVectorSpaceOpenSet, ImmersedSet, LevelSet, VectorSpace, VectorSpaceOpenSet
from geomstats.geometry.connection import Connection
from geomstats.geometry.fiber_bundle import FiberBundle

from riptrm_own import from_library


def _is_approximated(metric, method):
    """Whether "exp" or "log" has no formula, and is left to a general solver of differential equations, if any."""
    solver = type(getattr(metric, f"{method}_solver", None)).__name__
    return getattr(type(metric), method, None) is getattr(Connection, method) and solver != "_StiefelLogSolver"


def _to_tangent(space, a, x):
    """`to_tangent` takes a vector of the embedding space, which may itself be no more than the symmetric matrices."""
    if isinstance(space, ImmersedSet):
        return a
    if isinstance(space, LevelSet) and isinstance(space.embedding_space, (VectorSpace, VectorSpaceOpenSet)):
        a = space.embedding_space.to_tangent(a, x)
    return space.to_tangent(a, x)


def wrap(space, name=None, *, numerical=False, **settings):
    """An OwnManifold. geomstats has no retractions, so a step is x + v, brought back by the space's `projection`.

    numerical  also judge an exp or log that a general ODE solver approximates. It needs a loose --accuracy.
    settings   as for OwnManifold: points, reach, quotient, or a function. None leaves one out.
    """
    metric = space.metric
    name = name or f"{type(space).__name__} with {type(metric).__name__}".replace("_", "")
    bundle = getattr(getattr(metric, "_total_space", None), "fiber_bundle", None)
    # Without a submersion of its own, a quotient's points are those of the total space.
    quotient = bundle is not None and type(bundle).riemannian_submersion is FiberBundle.riemannian_submersion

    def project(x, a):
        v = _to_tangent(space, a, x)
        return bundle.horizontal_projection(v, x) if quotient else v

    def retract(x, v):
        if isinstance(space, (VectorSpaceOpenSet, ComplexVectorSpaceOpenSet)) or space.intrinsic:
            return x + v
        try:
            return space.projection(x + v)
        except (AttributeError, NotImplementedError):
            return metric.exp(v, x)

    functions = {
        "inner": lambda x, u, v: metric.inner_product(u, v, x),
        "project": project,
        "retract": retract,
        "exp": lambda x, v: metric.exp(v, x),
        "log": lambda x, z: metric.log(z, x),
        "distance": metric.dist,
        "transport": lambda x, v, w: metric.parallel_transport(w, x, direction=v),
    }
    for method, dependants in {"exp": ["exp", "transport"], "log": ["log", "distance"]}.items():
        if _is_approximated(metric, method) and not (numerical and hasattr(metric, f"{method}_solver")):
            functions = {key: each for key, each in functions.items() if key not in dependants}

    def on_arrays(function):
        return lambda *arrays: gs.to_numpy(gs.array(function(*map(gs.from_numpy, arrays))))

    def random_point():
        gs.random.seed(np.random.randint(2**31))
        return gs.to_numpy(space.random_point())

    functions = {key: on_arrays(each) for key, each in functions.items()}
    return from_library(name, random_point, {**functions, "dimension": space.dim}, **{"quotient": quotient, **settings})
