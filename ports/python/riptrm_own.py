"""Manifolds and functions that the suite has no formula for. List them in `serve(name, own=[...])`.

Points, tangent vectors and Euclidean derivatives arrive, and are returned, in the form of the first point: an array
of any shape, real or complex, or a list, tuple or dict of such. A complex Euclidean gradient is df/dRe + i df/dIm.
"""

import difflib
import json
from types import SimpleNamespace
from typing import Callable, Union

import numpy as np

from riptrm_kit import GEOMETRY, Layout, _number, _provided


def _parts(value):
    """The members of a dict, or of a list or tuple that holds arrays. None for what is one array itself."""
    if isinstance(value, dict):
        return value
    if isinstance(value, (list, tuple)) and any(isinstance(part, np.ndarray) or _parts(part) for part in value):
        return dict(enumerate(value))
    return None


class Form:
    """Changes values like `examples` to flat real numbers and back: row by row, each real part before its imaginary."""

    def __init__(self, examples):
        first, parts = examples[0], _parts(examples[0])
        self.parts = parts and {key: Form([example[key] for example in examples]) for key in parts}
        if parts:
            self.container = next(kind for kind in (dict, tuple, list) if isinstance(first, kind))
            self.size = sum(part.size for part in self.parts.values())
        else:
            self.shape, self.dtype = np.shape(first), complex if any(map(np.iscomplexobj, examples)) else float
            self.size = np.size(first) * (2 if self.dtype is complex else 1)

    def array(self, numbers):
        if not self.parts:
            return np.array(numbers, dtype=float).view(self.dtype).reshape(self.shape)
        pieces = np.split(numbers, np.cumsum([part.size for part in self.parts.values()]))
        arrays = [part.array(piece) for part, piece in zip(self.parts.values(), pieces)]
        return self.container(zip(self.parts, arrays) if self.container is dict else arrays)

    def flat(self, value):
        if self.parts:
            if len(value) != len(self.parts):
                raise ValueError(f"expected {len(self.parts)} arrays, as in the first point, got {len(value)}")
            return [number for key, part in self.parts.items() for number in part.flat(value[key])]
        array = np.asarray(value)
        if array.dtype.kind not in ("iufc" if self.dtype is complex else "iuf"):
            raise TypeError(f"expected {'complex' if self.dtype is complex else 'real'} numbers, got {value!r}")
        if array.shape != self.shape and array.squeeze().shape != np.empty(self.shape).squeeze().shape:
            raise ValueError(f"expected the shape {self.shape} of the first point, got {array.shape}")
        return array.astype(self.dtype).ravel().view(float).tolist()


def _form_of(name, points):
    if not isinstance(points, (list, tuple)) or len(points) == 0 or any(map(np.isscalar, points)):
        raise ValueError(f"{name}: points must be a list of one or more arrays, such as [np.zeros(2)]")
    return Form(points)


class OwnManifold:
    """A manifold that `inner`, `project` and `retract` (or `exp`) define. Any other function of GEOMETRY may be given.

    points       one or more points, the simplest first
    reach        within twice this distance of the points all is defined, and geodesics this long are shortest
    quotient     points are representatives, and `project` gives the horizontal space
    first_order  the retraction is held to first order only
    single       it computes in float32, and so the whole port is judged in single precision
    solved       whether `solve` is sent problems on it. Default: if the port gives `accepts`, or no `manifolds`
    """

    def __init__(
        self, name, points, *, reach=1, quotient=False, first_order=False, solved=None, single=False, notes=(),
        **functions,
    ):  # fmt: skip
        for unknown in functions.keys() - GEOMETRY.keys():
            (nearest,) = difflib.get_close_matches(unknown, [*GEOMETRY, "reach", "quotient", "first_order"], 1, 0)
            raise TypeError(f"{name}: a manifold has no {unknown}. Did you mean {nearest}?")
        self.name, self.first_order, self.notes, self.functions = name, first_order, notes, functions
        self.single = single
        self.spec, self.form = {"kind": "own", "name": name}, _form_of(name, points)
        self.declaration = dict(name=name, points=list(map(self.form.flat, points)), reach=reach, quotient=quotient)
        if solved is not None:
            self.declaration["solved"] = solved

    def declare(self, port):
        if port.own_manifolds.setdefault(self.name, self) is not self:
            raise ValueError(f"two manifolds are named {json.dumps(self.name)}. Give one of them another name.")
        if self.declaration not in port.description.setdefault("ownManifolds", []):
            port.description["ownManifolds"].append(self.declaration)
            port.description["precision"] = port.description["precision"] or ("single" if self.single else None)
            port.description["firstOrderRetractions"] += [self.name] * self.first_order
            port.description["notes"] += [f"{self.name}: {note}" for note in self.notes]

    def answer(self, method, params):
        function = _provided(self.functions.get(method), method)
        if method == "dimension":
            return _number(function() if callable(function) else function)
        result = function(*(self.form.array(params[name]) for name in GEOMETRY[method]))
        if method == "inner":
            return _number(np.real(result))  # The metric is the real part of a Hermitian product.
        return _number(np.real_if_close(result)) if method == "distance" else self.form.flat(result)

    def for_solver(self) -> tuple[SimpleNamespace, Layout]:
        """Its operations and layout in a `Problem`. A solver gets one real array, flat unless the points are such."""
        layout = Layout({"kind": "euclidean", "n": self.form.size})
        if not self.form.parts and self.form.dtype is float:
            layout.shape = self.form.shape

        def operation(method: str) -> Callable:
            def on_arrays(*arrays: np.ndarray) -> Union[float, np.ndarray]:
                answer = self.answer(method, dict(zip(GEOMETRY[method], map(np.ravel, arrays))))
                return layout.array(answer) if isinstance(answer, list) else answer

            return on_arrays

        return SimpleNamespace(**{method: operation(method) for method in self.functions}), layout


class OwnFunction:
    """value(x), its Riemannian gradient(x) and its Riemannian hessian(x, v), applied to v.

    manifold  an OwnManifold, or one that the suite knows, such as {"kind": "sphere", "n": 3}
    points    where to begin, if the function is not defined everywhere
    """

    def __init__(self, name, manifold, value, gradient=None, hessian=None, *, points=None):
        self.name, self.manifold = name, manifold
        self.functions = {"value": value, "functionGradient": gradient, "functionHessian": hessian}
        if isinstance(manifold, OwnManifold):
            spec, self.form = manifold.spec, manifold.form
        elif isinstance(manifold, dict) and {"n", "factors"} & manifold.keys():
            spec, self.form = manifold, Form([np.zeros(Layout(manifold).shape)])
        else:
            raise TypeError(f'{name}: manifold must be an OwnManifold, or a dict such as {{"kind": "sphere", "n": 3}}')
        self.declaration = {"name": name, "manifold": spec}
        if points is not None:
            _form_of(name, points)
            self.declaration["points"] = list(map(self.form.flat, points))

    def declare(self, port):
        if isinstance(self.manifold, OwnManifold):
            self.manifold.declare(port)
        port.own_functions[self.name] = self
        port.description.setdefault("ownFunctions", []).append(self.declaration)

    def answer(self, method, params):
        function = _provided(self.functions.get(method), method)
        result = function(*(self.form.array(params[name]) for name in ("x", "v") if name in params))
        return _number(np.real_if_close(result)) if method == "value" else self.form.flat(result)


def from_library(name, random_point, functions, **settings):
    """An OwnManifold of a library's functions. `settings` are those of OwnManifold, and replace what is found here.

    Without `points`, it takes the two of six random points where the geometry changes most slowly. The reach is a
    fifth of the distance over which it changes there, which keeps cases away from the edge of an incomplete manifold.
    """
    settings = {"first_order": True, **functions, **settings}
    state = np.random.get_state()
    np.random.seed(0)  # Every copy of a port must declare the same points.
    points = settings.pop("points", None)
    given = points is not None
    points = points if given else [random_point() for _ in range(6)]
    if not (given and "reach" in settings):
        manifold = OwnManifold(name, points, **settings)
        rates = [_rate_of_change(manifold, np.array(x), 1e-2 if manifold.single else 1e-4) for x in manifold.declaration["points"]]
        kept = range(len(points)) if given else np.argsort(rates, kind="stable")[:2]
        points = [points[k] for k in kept]
        settings.setdefault("reach", float(f"{0.2 / max(0.2, *(rates[k] for k in kept)):.1g}"))
    np.random.set_state(state)
    return OwnManifold(name, points, **settings)


def _rate_of_change(manifold, x, step):
    """The most that the projection or the metric changed, relatively and per unit length, in six directions."""
    project = lambda x, a: np.array(manifold.answer("project", {"x": x, "a": a}))
    length = lambda x, v: np.sqrt(manifold.answer("inner", {"x": x, "u": v, "v": v}))
    rates = [0]
    for a, b in np.random.normal(size=(6, 2, len(x))):
        try:
            with np.errstate(all="ignore"):
                u, here = project(x, a), project(x, b)
                y = x + step * u / length(x, u)
                rates.append(np.linalg.norm(project(y, b) - here) / np.linalg.norm(b))
                rates.append(abs(length(y, project(y, here)) / length(x, project(x, here)) - 1))
        except Exception:  # The suite will meet the same error, and report it with its case.
            break
    return np.nanmax(rates) / step
