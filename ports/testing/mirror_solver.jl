# mirror_solver.py, in Julia.
include("../julia/Riptrm/Riptrm.jl")
using .Riptrm

function solve(problem, x, y, options, record)
    g, f = problem.values(x), problem.objective
    shown = [problem.lower, problem.upper, f.gradient(x), f.hessian(x, x), f.hessian(x) * vec(x)]
    iterates = [shown..., (x=problem.jacobian(x)[1, :], y=g)]
    return (; x, status="infeasible", value=f.value(x), iterations=count(problem.equality), iterates)
end

tcg(H, c, radius, P=nothing) = P === nothing ? c : P * c

serve(
    "mirror"; manifolds=(; euclidean=(n, p) -> (;)), steps=(; tcg), solve,
    accepts=[], promises=[:feasible], inequalities=false, timeouts=(; solve=99), preconditioned=true,
)
