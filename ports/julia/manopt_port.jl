# A solver of the installed Manopt.jl as a port. Further arguments are the kinds of manifold to run it on.
#   riptrm verify --port "julia manopt_port.jl augmented_Lagrangian_method"

include("Riptrm/Riptrm.jl")
include("Riptrm/manifolds.jl")
include("Riptrm/kinds.jl")
include("Riptrm/manopt.jl")
using Manopt
using RecursiveArrayTools: RecursiveArrayTools  # interior_point_Newton works on products of manifolds.

const SOLVERS = (;
    augmented_Lagrangian_method, exact_penalty_method, interior_point_Newton, trust_regions,
    truncated_conjugate_gradient_descent,
)

name = Symbol(get(ARGS, 1, ""))
if !haskey(SOLVERS, name)
    println(stderr, "Name one of ", join(keys(SOLVERS), ", "), ".")
    exit(2)
end
kinds = length(ARGS) > 1 ? (; kinds=ARGS[2:end]) : (;)
Riptrm.serve("Manopt.jl $(pkgversion(Manopt)) $name"; RiptrmManopt.wrap(SOLVERS[name]; kinds...)...)
