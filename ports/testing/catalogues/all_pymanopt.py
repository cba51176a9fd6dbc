from catalogue import serve_catalogue

import numpy as np
import pymanopt
from pymanopt import manifolds as M
from riptrm_pymanopt import wrap

PLANE = np.array([[1.0, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0]])
ARGUMENTS = {
    "ComplexCircle ComplexEuclidean Euclidean HermitianPositiveDefinite SpecialHermitianPositiveDefinite": [2],
    "PoincareBall Symmetric SymmetricPositiveDefinite UnitaryGroup": [2],
    "SkewSymmetric SpecialOrthogonalGroup Sphere": [3],
    "ComplexGrassmann Elliptope Grassmann Oblique PSDFixedRank PSDFixedRankComplex Stiefel": [3, 2],
    "Positive": [2, 1],
    "FixedRankEmbedded": [3, 2, 1],
    "SphereSubspaceIntersection": [PLANE],
    "SphereSubspaceComplementIntersection": [PLANE[:, :1]],
    "Product": [[M.SpecialOrthogonalGroup(2), M.Stiefel(3, 1)]],
}
entries = {
    kind: lambda name, arguments=arguments: wrap(getattr(M, name)(*arguments))
    for kinds, arguments in ARGUMENTS.items()
    for kind in kinds.split()
}
serve_catalogue(pymanopt, entries)
