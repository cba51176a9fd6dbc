"""Any geomstats space with its metric, in one call: serve("mine", own=[wrap(Hypersphere(2))])."""

import contextlib

import geomstats.backend as gs
import numpy as np
from geomstats.geometry.base import ImmersedSet, LevelSet, VectorSpace, VectorSpaceOpenSet
from geomstats.geometry.connection import Connection
from geomstats.geometry.fiber_bundle import FiberBundle
from geomstats.geometry.klein_bottle import KleinBottle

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


def _on_arrays(function):
    return lambda *arrays: gs.to_numpy(gs.array(function(*map(gs.from_numpy, arrays))))


def _retraction(space, project, x):
    """geomstats has none. This is x + v where that stays on the space, else its `projection` if that serves, else exp."""
    a = np.sin(np.arange(1, x.size + 1) ** 2).reshape(x.shape).astype(x.dtype)
    with contextlib.suppress(Exception):
        v, nearest = 0.01 * project(x, a), _on_arrays(lambda y: space.projection(y))
        if np.allclose(project(x + v, a), project(x, a), rtol=0, atol=1e-10):
            return np.add
        if np.allclose(nearest(x + v) - nearest(x - v), 2 * v, rtol=0, atol=0.01 * np.linalg.norm(v)):
            return lambda x, v: nearest(x + v)
    return _on_arrays(lambda x, v: space.metric.exp(v, x))


def wrap(space, name=None, *, numerical=False, **settings):
    """An OwnManifold of a space and the metric that it is equipped with.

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

    functions = {
        "inner": lambda x, u, v: metric.inner_product(u, v, x),
        "project": project,
        "exp": lambda x, v: metric.exp(v, x),
        "log": lambda x, z: metric.log(z, x),
        "distance": metric.dist,
        "transport": lambda x, v, w: metric.parallel_transport(w, x, direction=v),
    }
    for method, dependants in {"exp": ["exp", "transport"], "log": ["log", "distance"]}.items():
        if _is_approximated(metric, method) and not (numerical and hasattr(metric, f"{method}_solver")):
            functions = {key: each for key, each in functions.items() if key not in dependants}

    def random_point():
        gs.random.seed(np.random.randint(2**31))
        return gs.to_numpy(space.random_point())

    if isinstance(space, KleinBottle):  # Its points are taken to one square, so cases keep clear of the seams.
        settings = {"points": [np.array([0.5, 0.5])], "reach": 0.2, **settings}
    functions = {key: _on_arrays(each) for key, each in functions.items()}
    own = from_library(name, random_point, functions, **{"quotient": quotient, **settings})
    x = own.form.array(own.declaration["points"][0])
    own.functions.setdefault("retract", _retraction(space, own.functions["project"], x))
    # `dim` may count complex dimensions or those of a function space, and a quotient inherits that of its total space.
    own.functions.setdefault("dimension", None if quotient or np.iscomplexobj(x) or np.isinf(space.dim) else space.dim)
    return own
