from catalogue import serve_catalogue

import sys

import geoopt as G
import numpy as np
import torch
from riptrm_geoopt import wrap

DTYPE = torch.float32 if "single" in sys.argv[2:] else torch.float64
torch.set_default_dtype(DTYPE)
torch.set_num_threads(1)


def entry(shape, *arguments, **settings):
    return lambda name: wrap(getattr(G, name)(*arguments), shape, name, dtype=DTYPE, **settings)


SHAPES = {
    "Euclidean PoincareBall PoincareBallExact SphereProjection SphereProjectionExact": 2,
    "Sphere SphereExact Lorentz": 3,
    "EuclideanStiefel EuclideanStiefelExact": (3, 2),
    "SymmetricPositiveDefinite UpperHalf BoundedDomain": (2, 2),
}
entries = {kind: entry(shape) for kinds, shape in SHAPES.items() for kind in kinds.split()}
entries |= {
    "Stereographic": entry(2, -0.5),
    "StereographicExact": entry(2, 0.5),
    "CanonicalStiefel": entry(None, points=[np.eye(2)]),
    "BirkhoffPolytope": entry(None, points=[np.array([[0.7, 0.3], [0.3, 0.7]])]),
    "Scaled": entry(2, G.PoincareBall(), 2),
    "ProductManifold": entry(None, (G.PoincareBall(), 2), (G.Euclidean(), 1)),
    "StereographicProductManifold": entry(None, (G.PoincareBall(), 2), (G.SphereProjection(), 2)),
}
serve_catalogue(G, entries)
