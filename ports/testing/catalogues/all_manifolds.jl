# Serves one small instance of each manifold of Manifolds.jl, or of those whose names match the first argument.
include("../../julia/Riptrm/Riptrm.jl")
include("../../julia/Riptrm/manifolds.jl")
using LinearAlgebra, Manifolds, RecursiveArrayTools
using .RiptrmManifolds: wrap

const B = [2.0 0.5 0; 0.5 1 0; 0 0 3]
const SPD = SymmetricPositiveDefinite(2)
const FRAME = [1.0 0; 0 0.6; 0 0.8]
const GRAPHS = Manifolds.Graphs

# A manifold, or a manifold and its points.
const ENTRIES = [
    "CenteredMatrices" => CenteredMatrices(3, 2),
    "CholeskySpace" => CholeskySpace(2),
    "Circle" => Circle() => [0.5],
    "Circle, complex" => Circle(ℂ),
    "DeterminantOneMatrices" => DeterminantOneMatrices(2) => [[2.0 1; 1 1]],
    "Elliptope" => Elliptope(3, 2) => [[1.0 0; 0 1; 0.6 0.8]],
    "EmbeddedTorus" => Manifolds.EmbeddedTorus(3.0, 1.0) => [[3.6, 0, 0.8]],
    "EssentialManifold" => EssentialManifold() => [[Matrix(1.0I, 3, 3), [1.0 0 0; 0 0.6 -0.8; 0 0.8 0.6]]],
    "Euclidean" => Euclidean(2),
    "Euclidean, complex" => Euclidean(2; field=ℂ),
    "FixedRankMatrices" => FixedRankMatrices(3, 2, 1),
    "Flag" => Flag(4, 1, 2),
    "GeneralizedGrassmann" => GeneralizedGrassmann(3, 2, B),
    "GeneralizedStiefel" => GeneralizedStiefel(3, 2, B),
    "GraphManifold" => GraphManifold(GRAPHS.path_graph(2), Sphere(2), VertexManifold()) => [[[1.0, 0, 0], [0, 0.6, 0.8]]],
    "Grassmann" => Grassmann(4, 2),
    "Grassmann, complex" => Grassmann(3, 1, ℂ),
    "Grassmann, projectors" => Grassmann(3, 2) => [ProjectorPoint(FRAME * FRAME')],
    "HamiltonianMatrices" => HamiltonianMatrices(2) => [[1.0 2; 3 -1]],
    "HeisenbergMatrices" => HeisenbergMatrices(1),
    "Hyperbolic" => Hyperbolic(2),
    "Hyperbolic, ball" => Hyperbolic(2) => [PoincareBallPoint([0.3, 0.1])],
    "Hyperbolic, half-space" => Hyperbolic(2) => [PoincareHalfSpacePoint([0.3, 2.0])],
    "Hyperrectangle" => Hyperrectangle([-5.0, -5], [5.0, 5]) => [[0.0, 1]],
    "InvertibleMatrices" => InvertibleMatrices(2) => [[5.0 1; 0 5]],
    "KendallsPreShapeSpace" => KendallsPreShapeSpace(2, 3),
    "KendallsShapeSpace" => KendallsShapeSpace(2, 4),
    "MultinomialDoubleStochastic" => MultinomialDoubleStochastic(3),
    "MultinomialMatrices" => MultinomialMatrices(3, 2),
    "MultinomialSymmetric" => MultinomialSymmetric(3),
    "MultinomialSymmetricPositiveDefinite" => MultinomialSymmetricPositiveDefinite(2) => [[0.75 0.25; 0.25 0.75]],
    "Oblique" => Oblique(3, 2),
    "OrthogonalMatrices" => OrthogonalMatrices(3),
    "PositiveNumbers" => PositiveNumbers(),
    "PositiveVectors" => PositiveVectors(2),
    "PowerManifold" => PowerManifold(Rotations(2), NestedPowerRepresentation(), 2),
    "ProbabilitySimplex" => ProbabilitySimplex(2),
    "ProbabilitySimplex, Euclidean" => MetricManifold(ProbabilitySimplex(2), EuclideanMetric()) => [[0.5, 0.25, 0.25]],
    "ProductManifold" => Sphere(2) × Rotations(2),
    "ProjectiveSpace" => ProjectiveSpace(2),
    "ProjectiveSpace, complex" => ProjectiveSpace(2, ℂ),
    "Rotations" => Rotations(3),
    "Rotations of 4" => Rotations(4),
    "SPDFixedDeterminant" => SPDFixedDeterminant(2, 1.0) => [[2.0 1; 1 1]],
    "Segre" => Segre(2, 3) => [[[2.0], [0.6, 0.8], [0, 0.6, 0.8]]],
    "Segre, warped" => MetricManifold(Segre(2, 3), WarpedMetric(0.5)) => [[[2.0], [0.6, 0.8], [0, 0.6, 0.8]]],
    "SkewHermitianMatrices" => SkewHermitianMatrices(2, ℂ) => [[1im 1; -1 2im]],
    "SkewSymmetricMatrices" => SkewSymmetricMatrices(2) => [[0.0 1; -1 0]],
    "SpecialUnitaryMatrices" => SpecialUnitaryMatrices(2) => [[0.6 0.8im; 0.8im 0.6]],
    "Spectrahedron" => Spectrahedron(3, 2) => [[0.6 0; 0 0.48; 0 0.64]],
    "Sphere" => Sphere(2),
    "Sphere, complex" => Sphere(1, ℂ),
    "Sphere, quaternions" => Sphere(1, ℍ) => [Manifolds.Quaternions.Quaternion.([0.6, 0], [0.0, 0], [0.0, 0.8], [0.0, 0])],
    "Sphere, of arrays" => ArraySphere(2, 2),
    "SphereSymmetricMatrices" => SphereSymmetricMatrices(2) => [[0.6 0; 0 0.8]],
    "Stiefel" => Stiefel(4, 2),
    "Stiefel, canonical" => MetricManifold(Stiefel(3, 2), CanonicalMetric()) => [FRAME],
    "Stiefel, complex" => Stiefel(3, 2, ℂ),
    "Stiefel, submersion" => MetricManifold(Stiefel(3, 2), StiefelSubmersionMetric(0.5)) => [FRAME],
    "SymmetricMatrices" => SymmetricMatrices(2) => [[2.0 1; 1 1]],
    "SymmetricPositiveDefinite" => SPD,
    "SymmetricPositiveDefinite, SPDPoint" => SPD => [SPDPoint([2.0 1; 1 3])],
    "SymmetricPositiveDefinite, Bures" => MetricManifold(SPD, BuresWassersteinMetric()) => [[2.0 1; 1 3]],
    "SymmetricPositiveDefinite, general Bures" => MetricManifold(SPD, GeneralizedBuresWassersteinMetric(B[1:2, 1:2])) => [[2.0 1; 1 3]],
    "SymmetricPositiveDefinite, log-Cholesky" => MetricManifold(SPD, LogCholeskyMetric()) => [[2.0 1; 1 3]],
    "SymmetricPositiveDefinite, log-Euclidean" => MetricManifold(SPD, LogEuclideanMetric()) => [[2.0 1; 1 3]],
    "SymmetricPositiveSemidefiniteFixedRank" => SymmetricPositiveSemidefiniteFixedRank(3, 2) => [[2.0 0; 0 1.8; 1 2.4]],
    "SymplecticGrassmann" => SymplecticGrassmann(4, 2) => [[1.0 0; 0.5 0; 0 1; 0 0]],
    "SymplecticMatrices" => SymplecticMatrices(2),
    "SymplecticStiefel" => SymplecticStiefel(4, 2),
    "TangentBundle" => TangentBundle(Sphere(2)),
    "TangentSpace" => TangentSpace(Sphere(2), [1.0, 0, 0]),
    "Torus" => Torus(2) => [[0.5, -0.5]],
    "Tucker" => Tucker((3, 3, 2), (2, 2, 2)) => [TuckerPoint(reshape(3sin.((1:18) .^ 2), 3, 3, 2), (2, 2, 2))],
    "UnitaryMatrices" => UnitaryMatrices(2),
]

own = Any[]
for (name, entry) in ENTRIES
    occursin(Regex(get(ARGS, 1, "")), name) || continue
    try
        push!(own, entry isa Pair ? wrap(entry.first, name; points=entry.second) : wrap(entry, name))
    catch failure
        println(stderr, "$name cannot be wrapped: ", first(split(sprint(showerror, failure), '\n')))
    end
end
Riptrm.serve("Manifolds.jl $(pkgversion(Manifolds))"; own)
