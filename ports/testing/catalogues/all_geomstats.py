from catalogue import serve_catalogue

import importlib

import geomstats
import geomstats.backend as gs
import numpy as np
from riptrm_geomstats import wrap


def find(path):
    module, name = path.split(".")
    statistical = module in "beta binomial categorical dirichlet exponential fisher_rao_metric gamma geometric multinomial normal poisson".split()
    return getattr(importlib.import_module(f"geomstats.{'information_' * statistical}geometry.{module}"), name)


def make(path, *arguments, metric=None, **options):
    space = find(path)(*arguments)
    return space.equip_with_metric(find(metric if "." in metric else f"{path.split('.')[0]}.{metric}"), **options) if metric else space


def kendall():
    space = make("pre_shape.PreShapeSpace", 4, 2)
    return space.equip_with_group_action("rotations").equip_with_quotient()


def power():
    space, image = make("spd_matrices.SPDMatrices", 2), make("spd_matrices.SPDMatrices", 2)
    image.equip_with_metric(find("scalar_product_metric.ScalarProductMetric")(image, 4.0))
    return space.equip_with_metric(find("spd_matrices.SPDPowerMetric"), image_space=image)


def scaled():
    space = make("hyperboloid.Hyperboloid", 2)
    return space.equip_with_metric(find("scalar_product_metric.ScalarProductMetric")(space, 2.0))


def at(*arguments, **options):
    return lambda: make(*arguments, **options)


SPD, HPD = "spd_matrices.SPDMatrices", "hpd_matrices.HPDMatrices"
CORRELATION, CURVES = "full_rank_correlation_matrices.FullRankCorrelationMatrices", "discrete_curves.DiscreteCurvesStartingAtOrigin"
SURFACES = "discrete_surfaces.DiscreteSurfaces"
TRIANGULAR = "positive_lower_triangular_matrices."
disc = lambda: make("poincare_ball.PoincareBall", 2)
plane = lambda: make("euclidean.Euclidean", 2)

# One space for each class of metric.
SPACES = {
    "CanonicalEuclidean": plane,
    "Euclidean": at("euclidean.Euclidean", 2, metric="EuclideanMetric", metric_matrix=np.array([[2.0, 1], [1, 2]])),
    "Matrices": at("matrices.Matrices", 2, 2),
    "MatricesDiag": at("matrices.Matrices", 2, 2, metric="MatricesDiagMetric", metric_coeffs=np.array([[1.0, 2], [3, 4]])),
    "ComplexMatrices": at("complex_matrices.ComplexMatrices", 2, 1),
    "Hermitian": at("hermitian.Hermitian", 2),
    "ComplexPoincareDisk": at("complex_poincare_disk.ComplexPoincareDisk"),
    "Siegel": at("siegel.Siegel", 2),
    "Hypersphere": at("hypersphere.Hypersphere", 2),
    "HilbertSphere": at("functions.HilbertSphere", np.linspace(0, 1, 4)),
    "Hyperboloid": at("hyperboloid.Hyperboloid", 2),
    "PoincareBall": disc,
    "PoincareHalfSpace": at("poincare_half_space.PoincareHalfSpace", 2),
    "PoincarePolydisk": at("poincare_polydisk.PoincarePolydisk", 2),
    "OpenHemispherePullback": at("open_hemisphere.OpenHemisphere", 2),
    "OpenHemispheresProduct": at("open_hemisphere.OpenHemispheresProduct", 3),
    "KleinBottle": at("klein_bottle.KleinBottle"),
    "PositiveReals": at("positive_reals.PositiveReals"),
    "GrassmannianCanonical": at("grassmannian.Grassmannian", 3, 1),
    "StiefelCanonical": at("stiefel.Stiefel", 3, 2),
    "BiInvariant": at("special_orthogonal.SpecialOrthogonal", 3),
    "InvariantMatrix": at("special_orthogonal.SpecialOrthogonal", 3, metric="invariant_metric.InvariantMetric", metric_mat_at_identity=np.diag([1.0, 2, 3])),
    "InvariantVector": at("heisenberg.HeisenbergVectors"),
    "SpecialEuclideanMatricesCanonicalLeft": at("special_euclidean.SpecialEuclidean", 2),
    "SPDAffine": at(SPD, 2),
    **{kind: at(SPD, 2, metric=f"{kind}Metric") for kind in "SPDBuresWasserstein SPDEuclidean SPDLogEuclidean LieCholesky".split()},
    "SPDPower": power,
    **{kind: at(HPD, 2, metric=f"{kind}Metric") for kind in "HPDAffine HPDBuresWasserstein HPDEuclidean HPDLogEuclidean".split()},
    "PSDBuresWasserstein": at("rank_k_psd_matrices.RankKPSDMatrices", 3, 2, metric="PSDBuresWassersteinMetric"),
    **{
        kind: at(CORRELATION, 3, metric=f"{kind}Metric")
        for kind in "FullRankCorrelationAffineQuotient PolyHyperbolicCholesky EuclideanCholesky LogEuclideanCholesky OffLog LogScaled".split()
    },
    "Cholesky": at(TRIANGULAR + "PositiveLowerTriangularMatrices", 2),
    "InvariantPositiveLowerTriangularMatrices": at(TRIANGULAR + "PositiveLowerTriangularMatrices", 2, metric="InvariantPositiveLowerTriangularMatricesMetric"),
    "UnitNormedRowsPLTMatricesPullback": at(TRIANGULAR + "UnitNormedRowsPLTMatrices", 3),
    "HollowMatricesPermutationInvariant": at("symmetric_matrices.SymmetricHollowMatrices", 3, metric="HollowMatricesPermutationInvariantMetric"),
    "NullRowSumsPermutationInvariant": at("symmetric_matrices.NullRowSumsSymmetricMatrices", 3, metric="NullRowSumsPermutationInvariantMetric"),
    "PreShape": at("pre_shape.PreShapeSpace", 3, 2),
    "KendallShape": kendall,
    "L2Landmarks": lambda: make("landmarks.Landmarks", plane(), 2),
    "NFold": lambda: make("nfold_manifold.NFoldManifold", disc(), 2),
    "ProductRiemannian": lambda: make("product_manifold.ProductManifold", [disc(), plane()]),
    "ProductHPDMatricesAndSiegelDisks": at("product_hpd_and_siegel_disks.ProductHPDMatricesAndSiegelDisks", 2, 1),
    "ProductPositiveRealsAndComplexPoincareDisks": at("product_positive_reals_and_poincare_disks.ProductPositiveRealsAndComplexPoincareDisks", 2),
    "ScalarProduct": scaled,
    "SRV": at(CURVES, 2, 3),
    "L2Surfaces": at(SURFACES, np.array([[0, 1, 2]]), metric="L2SurfacesMetric"),
    "ElasticSurfaces": at(SURFACES, np.array([[0, 1, 2]])),
    "L2Curves": at(CURVES, 2, 3, metric="L2CurvesMetric"),
    "Beta": at("beta.BetaDistributions"),
    "Binomial": at("binomial.BinomialDistributions", 5),
    "Categorical": at("categorical.CategoricalDistributions", 2),
    "Dirichlet": at("dirichlet.DirichletDistributions", 3),
    "Exponential": at("exponential.ExponentialDistributions"),
    "Gamma": at("gamma.GammaDistributions"),
    "Geometric": at("geometric.GeometricDistributions"),
    "Multinomial": at("multinomial.MultinomialDistributions", 2, 5),
    "UnivariateNormal": at("normal.UnivariateNormalDistributions"),
    "CenteredNormal": at("normal.CenteredNormalDistributions", 2),
    "DiagonalNormal": at("normal.DiagonalNormalDistributions", 2),
    "Poisson": at("poisson.PoissonDistributions"),
}


class Paraboloid(find("base.ImmersedSet")):
    def _define_embedding_space(self):
        return make("euclidean.Euclidean", 3)

    def immersion(self, point):
        return gs.stack([point[..., 0], point[..., 1], gs.sum(point**2, axis=-1)], axis=-1)

    def random_point(self):
        return gs.random.rand(2)


if gs.has_autodiff():  # With GEOMSTATS_BACKEND=autograd.
    SPACES["ElasticCurves"] = at(CURVES, 2, 3, metric="ElasticMetric", a=1.0)
    SPACES["Pullback"] = lambda: Paraboloid(2)
    SPACES["FisherRao"] = at("exponential.ExponentialDistributions", metric="fisher_rao_metric.FisherRaoMetric", support=(0, 100))
serve_catalogue(geomstats, {kind: lambda name: wrap(SPACES[name](), name) for kind in SPACES})
