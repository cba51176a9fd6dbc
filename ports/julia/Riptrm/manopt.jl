"""
A solver of Manopt.jl, in one call. After the kit, manifolds.jl and kinds.jl:

    include("Riptrm/manopt.jl")
    serve("mine"; RiptrmManopt.wrap(augmented_Lagrangian_method; μ_max=100.0)...)
"""
module RiptrmManopt

Base.Experimental.@optlevel 0

using Manifolds, Manopt
using Random: seed!
using ..Riptrm: Fields, NotImplemented, reals, shaped
using ..RiptrmKinds: RiptrmKinds

const ManifoldDiff = Manifolds.ManifoldDiff

"Each kind is compiled anew for each solver, so these are few."
const KINDS = ("euclidean", "sphere")

"A point, or a tangent vector there, as the kit has it."
arrayof(problem, p) = shaped(problem.manifold.form.coordinates(p), problem.layout.point)
arrayof(problem, p, X) = shaped(problem.manifold.form.velocity(p, X), problem.layout.point)

"A function of the problem, times a sign, with its Riemannian derivatives as Manopt.jl calls them."
function posed(problem, f, sign=1.0)
    form = problem.manifold.form
    at(p) = arrayof(problem, p)
    egrad(p) = form.ambient(sign * reals(f.gradient(at(p))))
    ehess(p, X) = form.ambient(sign * reals(f.hessian(at(p), arrayof(problem, p, X))))
    return (
        value=(_, p) -> sign * f.value(at(p))::Float64,
        gradient=(M, p) -> ManifoldDiff.riemannian_gradient(M, p, egrad(p)),
        hessian=(M, p, X) -> ManifoldDiff.riemannian_Hessian(M, p, egrad(p), ehess(p, X), X),
    )
end

"A subproblem's 300 iterations evaluate one point some 1,000 times at most."
const MOST_REPEATS = 10_000

"""
The objective's value, or an error once a solver is plainly in an endless loop. The Wolfe line search has one, and a
time-out would use up the time that the suite may lose, and throw the compiled code away.
"""
function guarded(value)
    last, repeats = Ref{Any}(nothing), Ref(0)
    return function (M, p)
        repeats[] = isequal(p, last[]) ? repeats[] + 1 : 0
        last[] = copy(p)
        repeats[] < MOST_REPEATS || error("the solver has evaluated one point $MOST_REPEATS times in a row")
        return value(M, p)
    end
end

"Its keywords for the constraints. Manopt.jl asks for g ≤ 0 and adds μg, so with g negated its multipliers are ours."
function constraintsof(problem, parts)
    keywords = Dict{Symbol,Any}()
    for (letter, chosen) in (("g", .!problem.equality), ("h", problem.equality))
        functions = [posed(problem, g, -1.0) for g in problem.constraints[chosen]]
        for (prefix, part) in parts
            keywords[Symbol(prefix, letter)] = isempty(functions) ? nothing : Function[f[part] for f in functions]
        end
    end
    return keywords
end

function resultof(problem, decorated, options)
    state, y = get_state(decorated), nothing
    x = arrayof(problem, get_solver_result(state))
    any(isnan, x) && return (; x, status="failed")
    if hasproperty(state, :μ)
        y = zeros(length(problem.constraints))
        y[.!problem.equality], y[problem.equality] = state.μ, state.λ
    end
    iterations = get_count(state, :Iterations)
    status = Manopt.has_converged(state) ? "converged" : iterations >= options.maxIterations ? "limit" : "stalled"
    return (; x, y, status, iterations)
end

function run(solver, problem, x, options, settings)
    isempty(problem.constraints) && throw(NotImplemented("Manopt.jl refuses a problem with no constraints here"))
    seed!(0)  # Some solvers start from random vectors, and a case must replay.
    form, f = problem.manifold.form, posed(problem, problem.objective)
    M, p = form.M, form.point(reals(x))
    # No solver tests for NaN, and each would spend all its inner and outer iterations on it.
    limit = StopAfterIteration(options.maxIterations) | StopWhenIterateNaN()
    parts = ["" => :value, "grad_" => :gradient]
    # Of a solver's default stopping criteria, these are the ones by which it claims to have converged.
    if solver === interior_point_Newton
        # It has no test for a stall, and would spend all its iterations on line searches that fail.
        stopping_criterion = limit | StopWhenKKTResidualLess(options.tolerance) | StopWhenStepsizeLess(1e-10)
        keywords = constraintsof(problem, [parts; "Hess_" => :hessian])
        # A start need not satisfy the equalities.
        keywords[:is_feasible_error] = :none
        # By default the numbers of constraints are part of a type, and each new pair takes ten seconds to compile.
        keywords[:vector_space] = n -> Euclidean(n; parameter=:field)
        return solver(M, f..., p; stopping_criterion, return_state=true, keywords..., settings...)
    end
    ϵ_min = min(options.tolerance, 1e-3)
    stopping_criterion = limit | (StopWhenSmallerOrEqual(:ϵ, ϵ_min) & StopWhenChangeLess(M, 1e-10))
    # This is its documented default. Its code makes the same test on the step size, and then claims nothing.
    solver === augmented_Lagrangian_method && (stopping_criterion |= StopWhenChangeLess(M, 1e-10))
    keywords = constraintsof(problem, parts)
    value = guarded(f.value)
    return solver(M, value, f.gradient, p; ϵ_min, stopping_criterion, return_state=true, keywords..., settings...)
end

"Only the solver is offered, so that the geometry is not judged again."
function onlyforms(kinds)
    onlyform(create) = (sizes...) -> (; form=create(sizes...)["form"])
    return Fields(kind => onlyform(create) for (kind, create) in RiptrmKinds.manifolds(kinds))
end

"""
    wrap(solver; kinds=("euclidean", "sphere"), settings...)

The keywords for `serve` that make a port of `augmented_Lagrangian_method`, `exact_penalty_method`,
`interior_point_Newton`, `trust_regions` or `truncated_conjugate_gradient_descent`. `settings` go to the solver.
"""
function wrap(
    solver::Union{typeof.((augmented_Lagrangian_method, exact_penalty_method, interior_point_Newton))...};
    kinds=KINDS, settings...,
)
    solve(problem, x, y, options, record) = resultof(problem, run(solver, problem, x, options, settings), options)
    accepts = ["equalities"; "callbacks"; solver === interior_point_Newton ? [] : "anyStart"]
    # A run may hold a hundred solves of a subproblem, each with thousands of evaluations.
    return (; manifolds=onlyforms(kinds), solve, accepts, timeouts=(; solve=600))
end

function wrap(::typeof(trust_regions); kinds=KINDS, settings...)
    function solve(problem, x, y, options, record)
        form, radius = problem.manifold.form, options.radius0
        here = form.point(reals(x))
        function observe(_, state, k)
            k > 0 || return
            d, trial = arrayof(problem, here, state.Y), arrayof(problem, state.p_proposal)
            record(; radius, x=arrayof(problem, here), d, trial)
            here, radius = deepcopy(state.p), state.trust_region_radius
        end
        state = trust_regions(
            form.M, posed(problem, problem.objective)..., here;
            stopping_criterion=StopAfterIteration(options.maxIterations) | StopWhenGradientNormLess(options.tolerance),
            trust_region_radius=radius, max_trust_region_radius=options.maxRadius, acceptance_rate=options.acceptRatio,
            debug=observe, return_state=true, settings...,
        )
        return resultof(problem, state, options)
    end
    return (; manifolds=onlyforms(kinds), steps=(; tcg=nothing), solve, constraints=false)
end

function wrap(::typeof(truncated_conjugate_gradient_descent); settings...)
    function tcg(H, c, radius, P=nothing)
        iszero(c) && throw(NotImplemented("trust_regions ends before it meets c = 0"))
        M, origin = Euclidean(length(c); parameter=:field), zero(c)
        return truncated_conjugate_gradient_descent(
            M, (_, p) -> 0.0, (_, p) -> copy(c), (_, p, X) -> H * X, origin, zero(c);
            trust_region_radius=radius, preconditioner=(_, p, X) -> P === nothing ? copy(X) : P * X, settings...,
        )
    end
    return (; steps=(; tcg), preconditioned=true)
end

end
