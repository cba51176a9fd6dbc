"""
The manifolds of Manifolds.jl that the suite has formulas for, at any size. After the kit and manifolds.jl:

    include("Riptrm/kinds.jl")
    serve("mine"; manifolds=RiptrmKinds.manifolds())
"""
module RiptrmKinds

Base.Experimental.@optlevel 0

using Manifolds
using Random: Xoshiro
using ..Riptrm: Fields, reals, shaped
using ..RiptrmManifolds: Representation, geometry, inverseof, randompoint

# With its sizes in a field, and not in its type, a manifold is compiled once for all sizes.
const KINDS = Dict{String,Function}(
    "euclidean" => (n, p) -> p == 1 ? Euclidean(n; parameter=:field) : Euclidean(n, p; parameter=:field),
    "symmetric" => n -> SymmetricMatrices(n; parameter=:field),
    "skew" => n -> SkewSymmetricMatrices(n; parameter=:field),
    "sphere" => n -> Sphere(n - 1; parameter=:field),
    "oblique" => (n, p) -> Oblique(n, p; parameter=:field),
    "stiefel" => (n, p) -> Stiefel(n, p; parameter=:field),
    "rotations" => n -> Rotations(n; parameter=:field),
    "grassmann" => (n, p) -> Grassmann(n, p; parameter=:field),
    "spd" => n -> SymmetricPositiveDefinite(n; parameter=:field),
    "positive" => n -> PositiveVectors(n; parameter=:field),
    "hyperbolic" => n -> Hyperbolic(n; parameter=:field),
    "fixed-rank" => (n, p, rank) -> FixedRankMatrices(n, p, rank; parameter=:field),
)

"The protocol has the hyperboloid's time-like coordinate first, and Manifolds.jl last."
function timefirst(form::Representation)
    into(x) = circshift(x, -1)
    return Representation(;
        form.M,
        point=form.point ∘ into,
        coordinates=p -> circshift(form.coordinates(p), 1),
        tangent=(p, v) -> form.tangent(p, into(v)),
        velocity=(p, X) -> circshift(form.velocity(p, X), 1),
        project=(p, a) -> form.project(p, into(a)),
        ambient=form.ambient ∘ into,
    )
end

function functionsof(M)
    @nospecialize
    rng = Xoshiro(0)
    p = randompoint(rng, M)
    form = Representation(M, p, rng, false)
    M isa Hyperbolic && (form = timefirst(form))
    retraction = default_retraction_method(M, typeof(p))
    functions = geometry(form, retraction, inverseof(M, retraction), default_vector_transport_method(M, typeof(p)))
    onarrays(compute) = function (arrays...)
        result = compute(map(reals, arrays)...)
        return result isa Number ? result : shaped(result, arrays[1])
    end
    return Fields("form" => form, (name => onarrays(compute) for (name, compute) in functions)...)
end

"For `serve`: each of these kinds, with its default retraction and vector transport."
function manifolds(kinds=keys(KINDS))
    made = Dict{Any,Fields}()
    create(kind) = (sizes...) -> get!(() -> functionsof(KINDS[kind](sizes...)), made, (kind, sizes))
    return Fields(kind => create(kind) for kind in kinds)
end

end
