"""Own manifolds whose answers show the form in which the kit handed over their arrays."""

import numpy as np

from riptrm_kit import serve
from riptrm_own import OwnFunction, OwnManifold

cube = OwnManifold(
    "cube",
    [np.arange(12).reshape(2, 3, 2)],
    dimension=12,
    inner=lambda x, u, v: u[1, 0, 1],
    project=lambda x, a: a,
    exp=lambda x, v: np.zeros((3, 4)),
)
pair = OwnManifold(
    "pair",
    [{"z": np.array([1, 0]), "r": np.array([[1, 2], [3, 4]])}, {"z": np.array([1j, 2 + 3j]), "r": np.eye(2)}],
    reach=0.5,
    quotient=True,
    first_order=True,
    inner=lambda x, u, v: np.vdot(u["z"], v["z"]),
    inverseRetract=lambda x, z: {"z": 1j * z["z"], "r": z["r"].T},
    vectorTransport=lambda x, v, w: w,
)
corner = OwnFunction("corner", {"kind": "stiefel", "n": 3, "p": 2}, lambda x: x[2, 0], points=[np.eye(3, 2)])
turned = OwnFunction("turned", pair, lambda x: abs(x["z"][1]), lambda x: x, lambda x, v: v)
serve("own", own=[cube, pair, corner, turned])
