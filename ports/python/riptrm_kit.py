"""Turns plain NumPy functions into a port that `riptrm verify --port` can check. Needs only NumPy.

A point of a matrix manifold is a 2-D array, and a vector (any `sphere`, `positive` or `hyperbolic` point, and
`euclidean` with p = 1) is 1-D. A point of a product is one flat array, which `Layout.split` takes apart.
Tangent vectors and Euclidean derivatives have the shape of a point.
"""

import contextlib
import json
import math
import pkgutil
import sys
import traceback
from types import SimpleNamespace
from typing import Callable, Optional, Union

import numpy as np

NOT_IMPLEMENTED, FAILED, UNREADABLE, NO_REQUEST = -32601, -32000, -32700, -32600

# The array arguments of each geometry method, in the order in which a manifold receives them.
GEOMETRY = {
    "dimension": [],
    "inner": ["x", "u", "v"],
    "project": ["x", "a"],
    "retract": ["x", "v"],
    "exp": ["x", "v"],
    "log": ["x", "z"],
    "distance": ["x", "z"],
    "transport": ["x", "v", "w"],
    "inverseRetract": ["x", "z"],
    "vectorTransport": ["x", "v", "w"],
    "gradient": ["x", "egrad"],
    "hessian": ["x", "egrad", "ehess", "v"],
}


def _factors(spec):
    return [leaf for factor in spec["factors"] for leaf in _factors(factor)] if spec["kind"] == "product" else [spec]


def _shape(spec):
    kind, n, p = spec["kind"], spec["n"], spec.get("p", 1)
    if kind in ("symmetric", "skew", "spd", "rotations"):
        return (n, n)
    if kind == "hyperbolic":
        return (n + 1,)
    return (n,) if kind in ("sphere", "positive", "euclidean") and p == 1 else (n, p)


def _flat(value):
    """A number, an array or a list of arrays, as one list of floats."""
    if isinstance(value, (list, tuple)):
        return [number for part in value for number in _flat(part)]
    array = np.asarray(value)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"expected real numbers, got {value!r}")
    return array.astype(float).ravel().tolist()


def _number(value):
    (number,) = _flat(value)
    return number


class Layout:
    """Where each factor of a manifold lies among its flat coordinates. Nested products are flattened."""

    def __init__(self, spec):
        self.shapes = [_shape(factor) for factor in _factors(spec)]
        ends = np.cumsum([math.prod(shape) for shape in self.shapes]).tolist()
        self._slices = [slice(start, end) for start, end in zip([0] + ends, ends)]
        self.size = ends[-1]
        self.shape = (self.size,) if spec["kind"] == "product" else self.shapes[0]

    def array(self, numbers):
        return np.array(numbers, dtype=float).reshape(self.shape)

    def split(self, x):
        return [x[where].reshape(shape) for where, shape in zip(self._slices, self.shapes)]

    def join(self, parts):
        return np.concatenate([np.ravel(part) for part in parts])


class Product:
    """A product of your own manifolds. List it as `"product": Product`."""

    def __init__(self, factors, layout):
        self.factors, self.layout = factors, layout

    def __getattr__(self, method):
        if method not in GEOMETRY:
            raise AttributeError(method)
        functions = [getattr(factor, method) for factor in self.factors]
        combine = {"dimension": sum, "inner": sum, "distance": np.linalg.norm}.get(method, self.layout.join)

        def on_each_factor(*arrays):
            return combine([function(*parts) for function, *parts in zip(functions, *map(self.layout.split, arrays))])

        setattr(self, method, on_each_factor)
        return on_each_factor


class Polynomial:
    """A function with `value(x)`, its Euclidean `gradient(x)`, and `hessian(x, v)`, the Hessian applied to v.

    Without v, `hessian(x)` is the whole matrix, in the order of `x.ravel()`.
    """

    def __init__(self, terms, size):
        degree = max([2] + [len(term) - 1 for term in terms])
        # Short terms are padded with the index `size`, where `_terms` puts a one.
        rows = [term[1:] + [size] * (degree + 1 - len(term)) for term in terms]
        coefficients = np.array([term[0] for term in terms], dtype=float)
        indices = np.array(rows, dtype=int).reshape(-1, degree)
        self._size = size
        self._value = (coefficients, np.empty((len(terms), 0), dtype=int), indices)
        self._first = self._differentiate(*self._value)
        self._second = self._differentiate(*self._first)

    def _differentiate(self, coefficients, removed, indices):
        """The product rule: each factor of each term in turn moves from `indices` to `removed`."""
        term, position = np.nonzero(indices < self._size)
        others = np.arange(indices.shape[1] - 1)
        rest = indices[term[:, None], others + (others >= position[:, None])]
        return coefficients[term], np.column_stack([removed[term], indices[term, position]]), rest

    @staticmethod
    def _terms(table, x):
        coefficients, _, indices = table
        return coefficients * np.append(x, 1.0)[indices].prod(axis=1)

    def _gather(self, where, amounts, x):
        return np.bincount(where, amounts, self._size).astype(float, copy=False).reshape(np.shape(x))

    def value(self, x):
        return self._terms(self._value, x).sum()

    def gradient(self, x):
        return self._gather(self._first[1][:, 0], self._terms(self._first, x), x)

    def hessian(self, x, v=None):
        rows, columns = self._second[1].T
        if v is None:
            matrix = np.zeros((self._size, self._size))
            np.add.at(matrix, (rows, columns), self._terms(self._second, x))
            return matrix
        return self._gather(rows, self._terms(self._second, x) * np.ravel(v)[columns], x)


class Evaluations:
    """Asks the suite about the functions that came as callbacks, and keeps its answers at the last point.

    A question about one function is asked of all the constraints too, which saves round trips. The objective is
    never added, since a solver may have promised to evaluate it only where the constraints hold.
    """

    # Up to so many entries, gradients cost less to send unasked than a round trip does.
    FEW = 200

    def __init__(self, constraints: list[int], ask: Callable[[dict], dict]) -> None:
        self._constraints, self._ask = constraints, ask
        self._x = self._v = None
        self._known: dict[str, dict[int, np.ndarray]] = {}

    def get(self, kind: str, k: int, x: np.ndarray, v: Optional[np.ndarray] = None) -> np.ndarray:
        """`kind` is "values", "gradients" or "hessians"."""
        x, v = np.asarray(x, dtype=float).ravel(), None if v is None else _flat(v)
        if x.tobytes() != self._x:
            self._x, self._known = x.tobytes(), {"values": {}, "gradients": {}, "hessians": {}}
        if kind == "hessians" and v != self._v:
            self._v, self._known[kind] = v, {}
        if k not in self._known[kind]:
            group = list(dict.fromkeys([k, *self._constraints]))
            both = kind == "gradients" or (kind == "values" and len(group) * x.size <= self.FEW)
            kinds = ["values", "gradients"] if both else [kind]
            wanted = {each: [j for j in group if j not in self._known[each]] for each in kinds}
            answer = self._ask({"x": x.tolist(), **wanted, **({} if v is None else {"v": v})})
            for each, indices in wanted.items():
                # NumPy reads None as NaN.
                self._known[each].update(zip(indices, np.array(answer.get(each, []), dtype=float)))
        return self._known[kind][k].copy()


class Callback:
    """A function that the suite evaluates. It has the methods of a `Polynomial`, and is NaN where not defined."""

    def __init__(self, k: int, evaluations: Evaluations) -> None:
        self._k, self._evaluations = k, evaluations

    def value(self, x: np.ndarray) -> float:
        return self._evaluations.get("values", self._k, x)

    def gradient(self, x: np.ndarray) -> np.ndarray:
        return self._evaluations.get("gradients", self._k, x).reshape(np.shape(x))

    def hessian(self, x: np.ndarray, v: Optional[np.ndarray] = None) -> np.ndarray:
        result = self._evaluations.get("hessians", self._k, x, v)
        return result if v is None else result.reshape(np.shape(x))


class Problem:
    """Minimise `objective` over `manifold`, with every function in `constraints` at least 0.

    equality      for each constraint, whether it must be 0 instead
    lower, upper  bounds in the shape of a point, infinite where there is none
    `source` is a `riptrm-problem/1` in polynomials, as `json.load` gives it, and `manifolds` is as for `serve`.
    """

    def __init__(self, source, manifolds, ask=None):
        self.source = source
        spec = source["manifold"]
        if spec["kind"] == "own":
            self.manifold, self.layout = _provided(manifolds.get(spec["name"]), spec["name"]).for_solver()
        else:
            self.manifold, self.layout = _manifold(spec, manifolds), Layout(spec)
        size, constraints = self.layout.size, source.get("constraints", [])
        evaluations = Evaluations([g["callback"] for g in constraints if "callback" in g], ask)
        self.objective, *self.constraints = [
            Callback(f["callback"], evaluations) if "callback" in f else Polynomial(f["polynomial"], size)
            for f in [source["objective"], *constraints]
        ]
        self.equality = np.array([g.get("equality", False) for g in constraints], dtype=bool)
        self.lower, self.upper = [
            self.layout.array([none if bound is None else bound for bound in source.get(side) or [None] * size])
            for side, none in (("lower", -np.inf), ("upper", np.inf))
        ]

    def values(self, x: np.ndarray) -> np.ndarray:
        """The value of each constraint."""
        return np.array([g.value(x) for g in self.constraints], dtype=float)

    def jacobian(self, x: np.ndarray) -> np.ndarray:
        """A row for each constraint: its Euclidean gradient, in the order of `x.ravel()`."""
        return np.reshape([g.gradient(x) for g in self.constraints], (-1, self.layout.size))


class Trace:
    """Writes a run for `riptrm audit`. `problem` is a `Problem`, or the contents of a problem file."""

    def __init__(self, path, problem, options, own_rules=()):
        self._path = path
        header = {"format": "riptrm-trace/1", "problem": getattr(problem, "source", problem), "options": options}
        self._write({**header, "ownRules": own_rules}, "w")

    def record(self, mu=None, radius=None, x=None, y=(), d=None, trial=None):
        """Call it once for each inner iteration, with the state as it began, the step, and trial = R_x(d)."""
        self._write(_record(mu, radius, x, y, d, trial))

    def finish(self, x, y, status):
        """Optional: with it the last step and the final answer are judged too."""
        self._write({"result": {"x": _flat(x), "y": _flat(y), "status": status}})

    def _write(self, line, mode="a"):
        # Closed after every line, so that a solver that dies leaves a trace that can be read.
        with open(self._path, mode, encoding="utf-8") as file:
            file.write(json.dumps(line, default=lambda array: array.tolist()) + "\n")


def _record(mu=None, radius=None, x=None, y=(), d=None, trial=None):
    mu, y = 0 if mu is None else mu, () if y is None else y
    return dict(mu=_number(mu), radius=_number(radius), x=_flat(x), y=_flat(y), d=_flat(d), trial=_flat(trial))


def _provided(function, name):
    if function is None:
        raise NotImplementedError(f"{name} is not implemented")
    return function


def private(library, path):
    """What a library has at a dotted path that is not public. If this version lacks it, the case is skipped."""
    name = library.__name__
    try:
        return pkgutil.resolve_name(f"{name}.{path}")
    except (ImportError, AttributeError):
        cause = f"{name} {library.__version__} lacks {name}.{path}, a private name that this adapter calls"
        raise NotImplementedError(f"{cause}; install a version that docs/libraries.md lists") from None


def _manifold(spec, manifolds):
    kind = spec["kind"]
    create = _provided(manifolds.get(kind), kind)
    if kind == "product":
        manifold = create([_manifold(factor, manifolds) for factor in _factors(spec)], Layout(spec))
    else:
        sizes = {"p": 1, **spec} if kind == "euclidean" else spec
        manifold = create(*(sizes[field] for field in ("n", "p", "rank") if field in sizes))
    return SimpleNamespace(**manifold) if isinstance(manifold, dict) else manifold


def _function_names(manifolds):
    """What each manifold was given, so that the suite can point out a misspelt name."""
    names = {}
    for kind in manifolds:
        sizes = {"fixed-rank": {"p": 2, "rank": 1}, **dict.fromkeys(("oblique", "stiefel", "grassmann"), {"p": 2})}
        # A manifold that cannot be made at this size will say so when it is asked.
        with contextlib.suppress(Exception):
            manifold = _manifold({"kind": kind, "n": 3, **sizes.get(kind, {})}, manifolds)
            offered = [name for name in {*dir(manifold), *GEOMETRY} if not name.startswith("_")]
            names[kind] = sorted(name for name in offered if callable(getattr(manifold, name, None)))
    return names


def _options(options):
    # JSON has 1e20 as a whole number, and NumPy computes with one of that size as an object.
    return {key: float(x) if type(x) is int and key != "maxIterations" else x for key, x in options.items()}


def _solution(result: Union[tuple, dict]) -> dict:
    """What `solve` returned, or one of its iterates, as the protocol has it."""
    fields = result if isinstance(result, dict) else dict(zip(("x", "y", "status"), result))
    readers = {"x": _flat, "y": _flat, "status": lambda status: status, "value": _number, "iterations": _number}
    readers["iterates"] = lambda xs: [_solution(x if isinstance(x, dict) else {"x": x}) for x in xs]
    for unknown in fields.keys() - readers.keys():
        raise TypeError(f"a result has no field {unknown!r}. Its fields are {', '.join(readers)}.")
    return {key: readers[key](value) for key, value in fields.items() if value is not None}


def _evaluate(port: SimpleNamespace, params: dict) -> dict:
    port.asked += 1
    _send(port, {"id": f"e{port.asked}", "method": "evaluate", "params": params})
    line = next(port.lines, None)
    if line is None:
        raise SystemExit  # The suite has gone, and a solver that catches errors must not go on asking.
    response = json.loads(line)
    if "error" in response:
        raise RuntimeError(f"evaluate: {response['error']['message']}")
    return response["result"]


def _send(port: SimpleNamespace, message: dict) -> None:
    # The first newline ends any line that compiled code has left unfinished.
    port.output.write("\n" + json.dumps({"jsonrpc": "2.0", **message}) + "\n")
    port.output.flush()


def _answer(port, method, params):
    def floats(*names):
        return [np.array(params[name], dtype=float)[()] for name in names]

    if method == "describe":
        given = [name for name, function in port.functions.items() if function] + ["step"] * any(port.steps.values())
        return {**port.description, "methods": {**_function_names(port.manifolds), "the port": given}}
    if method in ("value", "functionGradient", "functionHessian"):
        return _provided(port.own_functions.get(params["function"]), params["function"]).answer(method, params)
    if method in GEOMETRY and params["manifold"]["kind"] == "own":
        name = params["manifold"]["name"]
        return _provided(port.own_manifolds.get(name), name).answer(method, params)
    if method in GEOMETRY:
        function = _provided(getattr(_manifold(params["manifold"], port.manifolds), method, None), method)
        layout = Layout(params["manifold"])
        result = function(*(layout.array(params[name]) for name in GEOMETRY[method]))
        return _number(result) if method in ("dimension", "inner", "distance") else _flat(result)
    if method == "step":
        step = _provided(port.steps.get(params["solver"]), params["solver"])
        return _flat(step(*floats("H", "c", "radius", *["P"] * ("P" in params))))

    function = _provided(port.functions.get(method), method)
    if method == "clip":
        return _flat(function(*floats("y", "dy", "g", "mu"), _options(params["options"])))
    manifolds = {**port.manifolds, **port.own_manifolds}
    problem = Problem(params["problem"], manifolds, lambda asked: _evaluate(port, asked))
    x = problem.layout.array(params["x"])
    if method == "barrier":
        parts = function(problem, x, *floats("y", "mu"), problem.layout.array(params["d"]))
        return {key: _number(part) if key == "merit" else _flat(part) for key, part in parts.items()}
    trace = []
    options = _options(params["options"])
    result = function(problem, x, *floats("y"), options, lambda *a, **k: trace.append(_record(*a, **k)))
    return {**_solution(result), **({"trace": trace} if trace else {})}


def _respond(port, line):
    try:
        request = json.loads(line)
    except ValueError:
        return {"id": None, "error": {"code": UNREADABLE, "message": "not JSON"}}
    if not (isinstance(request, dict) and "id" in request and isinstance(request.get("method"), str)):
        return {"id": None, "error": {"code": NO_REQUEST, "message": "not a request with an id and a method"}}
    identity, method = request["id"], request["method"]
    try:
        return {"id": identity, "result": _answer(port, method, request.get("params"))}
    except NotImplementedError as error:
        return {"id": identity, "error": {"code": NOT_IMPLEMENTED, "message": str(error)}}
    except Exception as error:
        traceback.print_exc()
        return {"id": identity, "error": {"code": FAILED, "message": f"{type(error).__name__}: {error}"}}


def serve(
    name, manifolds=None, steps=None, barrier=None, clip=None, solve=None,
    first_order_retractions=(), accuracy=None, notes=(), precision=None, instances=None, own=(),
    own_rules=(), constraints=True, accepts=None, promises=None, inequalities=None, timeouts=None, preconditioned=None,
):  # fmt: skip
    """Answers requests until standard input ends. Supply any subset; raise NotImplementedError to skip a case.

    manifolds  {kind: create}. create(n), create(n, p) or create(n, p, rank) gives an object or a dict with any
               of the functions in GEOMETRY. For "product" it is create(factors, layout).
    steps      {name: step}, with step(H, c, radius) -> d. None stands for a step that only `solve` has.
    barrier    barrier(problem, x, y, mu, d) -> a dict with any of "merit", "c", "Hd" and "dy"
    clip       clip(y, dy, g, mu, options) -> y
    solve      solve(problem, x, y, options, record) -> (x, y, status). To have each iteration judged,
               call record(mu, radius, x, y, d, trial) in it. With `accepts`, y may be None, and it may return a dict
               of x, status and any of y, value, iterations and iterates (a list of points, or of dicts of x and y).
    accepts    for any constrained solver: a list, even empty, of "equalities", "bounds", "anyStart" and "callbacks"
    promises   any of "withinBounds", "feasible", "secondOrder" and "superlinear"
    inequalities  False if it takes only equalities or bounds
    timeouts   {"request": seconds, "solve": seconds}, for code that compiles on first use
    preconditioned  True if the step "tcg" is step(H, c, radius, P=None), and keeps to d.P^-1 d <= radius^2
    own_rules  any of "dual", "radius", "stopping", "barrier" and "eigen": the rules in which it is not RIPTRM
    constraints  False if it takes none. Then call record(radius=..., x=..., d=..., trial=...).
    precision  "single" for code in float32
    instances  the only manifolds to send, such as [{"kind": "rotations", "n": 3}]
    own        a list of OwnManifold and OwnFunction, from riptrm_own or from a library's `wrap`
    """
    port = SimpleNamespace(manifolds=manifolds or {}, steps=steps or {}, own_manifolds={}, own_functions={})
    port.functions = {"barrier": barrier, "clip": clip, "solve": solve}
    port.description = {
        "protocol": 1,
        "name": name,
        "manifolds": list(port.manifolds),
        "steps": list(port.steps),
        "firstOrderRetractions": list(first_order_retractions),
        "notes": list(notes),
        **({} if accuracy is None else {"accuracy": float(accuracy)}),
        "ownRules": own_rules,
        "constraints": bool(constraints),
        "precision": precision,
        "instances": instances,
    }
    further = dict(accepts=accepts, promises=promises, inequalities=inequalities, timeouts=timeouts)
    for field, value in {**further, "preconditioned": preconditioned}.items():
        if value is not None:
            port.description[field] = value
    for each in own if isinstance(own, (list, tuple)) else [own]:
        each.declare(port)
    port.output, port.lines, port.asked = sys.stdout, filter(str.strip, sys.stdin), 0
    with contextlib.redirect_stdout(sys.stderr):
        for line in port.lines:
            _send(port, _respond(port, line))
