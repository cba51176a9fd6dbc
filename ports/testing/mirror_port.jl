# mirror_port.py, in Julia.
include("../julia/Riptrm/Riptrm.jl")
using .Riptrm

project(x, a) = (print("chatter with no newline"); a)
euclidean(n, p) = (; project, inner=(x, u, v) -> x[1, 2], exp=(x, v) -> x ./ v, log=(x, z) -> x * im)

function barrier(problem, x, y, mu, d)
    f = problem.objective
    return (; merit=f.value(x), c=f.gradient(x), Hd=f.hessian(x, d), dy=problem.values(x))
end

function solve(problem, x, y, options, record)
    for _ in 1:options.maxIterations
        record(options.mu0, options.clipUpper, x, y, x, x)
        x .+= 1
    end
    return x, y, :limit
end

tcg(H, c, radius) = error("a \"quoted\" cause")

serve("mirror"; manifolds=(; euclidean, product), steps=(; tcg, exact=nothing), barrier, solve)
