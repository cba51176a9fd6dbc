"""Any geoopt manifold, in one call: serve("mine", own=wrap(geoopt.Stiefel()))."""

import contextlib
import copy

import geoopt
import numpy as np
import torch

from riptrm_own import from_library

# Those whose `transp` geoopt documents as parallel.
PARALLEL = (geoopt.Euclidean, geoopt.Stereographic, geoopt.Lorentz, geoopt.SymmetricPositiveDefinite)


def _scale(manifold):
    """`Scaled` holds a tangent as its velocity times the scale."""
    if isinstance(manifold, geoopt.Scaled):
        return manifold.scale * _scale(manifold.base)
    if isinstance(manifold, geoopt.ProductManifold):
        sizes = [where.stop - where.start for where in manifold.slices]
        return torch.cat([_scale(part) * torch.ones(size) for part, size in zip(manifold.manifolds, sizes)])
    return 1


def _small_shape(manifold: geoopt.Manifold, name: str, dtype: torch.dtype) -> tuple[int, ...]:
    """The first in which a point can be made. A tall matrix shows more faults than a square one."""
    for shape in [(3, 2), (2, 2)] if manifold.ndim == 2 else [(size,) * max(1, manifold.ndim) for size in range(3, 33)]:
        with contextlib.suppress(Exception):
            if manifold.check_point(_random_point(manifold, shape, dtype)):
                return shape
    raise TypeError(f"{name}: give the shape of a point, as in wrap(manifold, (3, 2)), or points")


def _random_point(manifold: geoopt.Manifold, size: tuple[int, ...], dtype: torch.dtype) -> torch.Tensor:
    is_complex = isinstance(manifold, (geoopt.UpperHalf, geoopt.BoundedDomain))
    try:
        return manifold.random(*size, dtype=torch.promote_types(dtype, torch.cfloat) if is_complex else dtype)
    except NotImplementedError:
        return manifold.projx(torch.randn(*size, dtype=dtype) / 2)


def wrap(manifold, shape=None, name=None, *, parallel=None, dtype=torch.float64, **settings):
    """An OwnManifold. A geoopt manifold has no size of its own: without a `shape` or `points`, it gets a small one.

    parallel  `transp` is held to be parallel, and not only a vector transport
    dtype     torch.float32 judges single precision
    settings  as for OwnManifold: points, reach, quotient, first_order (here True), or a function. None leaves one out.
    """
    name = name or type(manifold).__name__
    manifold = copy.deepcopy(manifold).to(dtype)
    if settings.get("points") is not None:
        settings["points"] = [np.asarray(x.detach() if torch.is_tensor(x) else x) for x in settings["points"]]
    elif shape is None and not hasattr(manifold, "n_elements"):
        shape = _small_shape(manifold, name, dtype)

    def on_arrays(function):
        def tensor(array):
            return torch.from_numpy(array).to(torch.promote_types(dtype, torch.cfloat) if np.iscomplexobj(array) else dtype)

        return lambda *arrays: function(*map(tensor, arrays)).detach().resolve_conj().numpy()

    def random_point():
        size = np.atleast_1d(manifold.n_elements if shape is None else shape).tolist()
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(np.random.randint(2**31))
            return _random_point(manifold, size, dtype).detach().numpy()

    s = _scale(manifold)
    # Leading axes are a batch, which is the product of its members.
    functions = {
        "inner": lambda x, u, v: manifold.inner(x, s * u, s * v).sum(),
        "project": manifold.proju,
        "retract": lambda x, v: manifold.retr(x, s * v),
        "exp": lambda x, v: manifold.expmap(x, s * v),
        "log": lambda x, z: manifold.logmap(x, z) / s,
        "distance": lambda x, z: torch.linalg.vector_norm(manifold.dist(x, z)),
        "vectorTransport": lambda x, v, w: manifold.transp_follow_retr(x, s * v, w),
        "gradient": lambda x, egrad: manifold.egrad2rgrad(x, egrad) / s,
    }
    if isinstance(manifold, PARALLEL) if parallel is None else parallel:
        functions["transport"] = lambda x, v, w: manifold.transp_follow_expmap(x, s * v, w)
    if any(getattr(part.expmap, "__name__", "") == "retr" for part in manifold.modules() if hasattr(part, "expmap")):
        del functions["exp"]
        settings.setdefault("notes", ["expmap is another name for retr, and is judged as a retraction."])
    settings.setdefault("single", dtype == torch.float32)
    return from_library(name, random_point, {key: on_arrays(each) for key, each in functions.items()}, **settings)
