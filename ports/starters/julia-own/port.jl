# A manifold and a function of your own. Replace these with yours: only inner, project and retract are required.
#   riptrm verify --port "julia port.jl"

include("Riptrm/Riptrm.jl")
using .Riptrm
using LinearAlgebra

# The ellipsoid x'Ax = 1, with the metric u'Av.
const A = Diagonal([1.0, 2.0, 4.0])

project(x, a) = a - dot(x, A, a) * x
retract(x, v) = (x + v) / sqrt(dot(x + v, A, x + v))
gradient(x, egrad) = project(x, A \ egrad)
hessian(x, egrad, ehess, v) = gradient(x, ehess) - dot(x, egrad) * v

ellipsoid = OwnManifold(
    "ellipsoid",
    [[1.0, 0.0, 0.0]];  # Numbers, arrays, tuples or structs, real or complex. The suite walks to other points.
    reach=1,  # Within twice this distance of the points all is defined, and geodesics this long are shortest.
    inner=(x, u, v) -> dot(u, A, v),
    project,
    retract,
    dimension=2,
    gradient,
    hessian,
    inverseRetract=(x, z) -> z / dot(x, A, z) - x,
    vectorTransport=(x, v, w) -> project(retract(x, v), w),
    # Also possible: exp(x, v), log(x, z), distance(x, z), transport(x, v, w), quotient=true and first_order=true.
)

# The gradient and the Hessian are the Riemannian ones. The manifold may also be one such as (kind="sphere", n=3).
quartic = OwnFunction(
    "quartic",
    ellipsoid;
    value=x -> sum(x .^ 4),
    gradient=x -> gradient(x, 4x .^ 3),
    hessian=(x, v) -> hessian(x, 4x .^ 3, 12x .^ 2 .* v, v),
)

# With Manifolds.jl: include("Riptrm/manifolds.jl"), and list RiptrmManifolds.wrap(M).
serve("my manifold"; own=[ellipsoid, quartic])
