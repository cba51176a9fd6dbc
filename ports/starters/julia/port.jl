# A starter port. Replace these functions with calls into your solver, and delete those that it lacks.
#   riptrm verify --port "julia port.jl"

include("Riptrm/Riptrm.jl")
using .Riptrm
using LinearAlgebra

# Also possible: exp(x, v), log(x, z), distance(x, z) and transport(x, v, w).
function sphere(n)
    project(x, a) = a - dot(x, a) * x
    return (;
        dimension=() -> n - 1,
        inner=(x, u, v) -> dot(u, v),
        project,
        retract=(x, v) -> normalize(x + v),
        gradient=project,
        hessian=(x, egrad, ehess, v) -> project(x, ehess - dot(x, egrad) * v),
    )
end

# The minimiser of c'd + d'Hd/2 along -c, within the radius.
function cauchy(H, c, radius)
    slope = norm(c)
    slope == 0 && return c
    downhill = -c / slope
    curvature = dot(downhill, H * downhill)
    return downhill * (slope < radius * curvature ? slope / curvature : radius)
end

# The merit, its model and the dual step. Any of the four may be left out.
function barrier(problem, x, y, mu, d)
    manifold, f = problem.manifold, problem.objective
    g, J = problem.values(x), problem.jacobian(x)
    slopes = J * d
    ehess = f.hessian(x, d) - sum(yi * each.hessian(x, d) for (yi, each) in zip(y, problem.constraints); init=zero(d))
    return (;
        merit=f.value(x) - mu * sum(log, g; init=0.0),
        c=manifold.gradient(x, f.gradient(x) - J' * (mu ./ g)),
        Hd=manifold.hessian(x, f.gradient(x) - J' * y, ehess + J' * (y ./ g .* slopes), d),
        dy=(mu .- y .* slopes) ./ g - y,
    )
end

# The multipliers after an accepted step. g is taken at the new point.
function clip(y, dy, g, mu, options)
    lower = options.clipLower * min.(1, y, mu ./ g)
    upper = max.(y, options.clipUpper * max.(1, 1 / mu, 1 ./ g))
    return clamp.(y + dy, lower, upper)
end

# To have whole runs judged, add solve, with
#     function solve(problem, x, y, options, record)
#         ...  # call record(mu, radius, x, y, d, trial) in each inner iteration
#         return x, y, "converged"  # or "limit", or "stalled"
#     end
# For a solver that is not RIPTRM, add accepts=[] and record nothing. ?serve has the rest.
serve("my Julia port"; manifolds=(; sphere, product), steps=(; cauchy), barrier, clip)
