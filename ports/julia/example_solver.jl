# A whole constrained solver: an augmented Lagrangian method with Newton steps, which treats bounds as constraints.
#   riptrm verify --port "julia example_solver.jl"

include("Riptrm/Riptrm.jl")
using LinearAlgebra

function solve(problem, x, _, options, record)
    f, m, x = problem.objective, length(problem.constraints), vec(x)
    least = [ifelse.(problem.equality, -Inf, 0.0); zeros(2length(x))]
    y, rho = zero(least), 10.0
    multipliers(x) = max.(least, y - rho * [problem.values(x); x - vec(problem.lower); vec(problem.upper) - x])
    merit(x) = f.value(x) + sum(abs2, multipliers(x)) / 2rho
    for k in 0:options.maxIterations-1
        w, J, before = multipliers(x), [problem.jacobian(x); I; -I], merit(x)
        gradient, violation = f.gradient(x) - J'w, norm(w - y) / rho
        if hypot(norm(gradient), violation) <= options.tolerance
            return (; x, y=w[1:m], status="converged", value=f.value(x), iterations=k)
        end
        H = f.hessian(x) + rho * J' * ((w .> least) .* J)
        foreach((wi, g) -> H -= wi * g.hessian(x), w, problem.constraints)
        norm([x; rho; vec(H); gradient]) < 1e14 || return (; x, status="failed")
        norm(gradient) <= violation && ((y, rho) = (w, 2rho); continue)
        values, V = eigen(Symmetric(H))
        d = -V * (V'gradient ./ max.(abs.(values), 1e-12))
        while !(merit(x + d) <= before + 1e-4 * dot(gradient, d) + 1e-14 * abs(before))
            d /= 2
            norm(d) > 1e-14 * (1 + norm(x)) || return (; x, status="stalled")
        end
        x += d
    end
    return (; x, status="limit", iterations=options.maxIterations)
end

accepts = ["equalities", "bounds", "anyStart", "callbacks"]
Riptrm.serve("AL"; manifolds=(; euclidean=(n, p) -> (;)), solve, accepts)
