"""
Any `AbstractManifold` of ManifoldsBase.jl, in one call. After the kit:

    include("Riptrm/manifolds.jl")
    serve("mine"; own=RiptrmManifolds.wrap(Stiefel(4, 2)))
"""
module RiptrmManifolds

Base.Experimental.@optlevel 0
Base.Experimental.@max_methods 1

using LinearAlgebra
using Random: Xoshiro
using ..Riptrm: Fields, NotImplemented, OwnManifold, flat, shaped

# By its identity, since a project that uses Manifolds.jl need not list ManifoldsBase.jl itself.
const ManifoldsBase = Base.require(Base.PkgId(Base.UUID("3362f125-f0bb-47a3-aa74-596ffd7ef2fb"), "ManifoldsBase"))
const MANIFOLD_DIFF = Base.PkgId(Base.UUID("af67fdf4-a580-4b9f-bbec-742ef357defd"), "ManifoldDiff")
using .ManifoldsBase

export wrap

include("representation.jl")

"What is judged of M again, with each further retraction or transport."
const FURTHER = ("inner", "project", "retract", "inverseRetract", "vectorTransport")

"The protocol's methods on flat coordinates, each one call into the library."
function geometry(form::Representation, retraction, inverse=nothing, transport=nothing)
    @nospecialize
    M = form.M
    at(compute) = declining((x, arrays...) -> compute(form.point(x), arrays...))
    tangent, velocity, coordinates = form.tangent, form.velocity, form.coordinates
    function carried(p, v, w, method)
        X, Y = tangent(p, v), tangent(p, w)
        q = retract(M, p, X, retraction)
        # The differential of a retraction is defined by the direction, and the other transports by the end.
        isdifferential = method isa DifferentiatedRetractionVectorTransport
        isdifferential && return velocity(q, vector_transport_direction(M, p, Y, X, method))
        return velocity(q, vector_transport_to(M, p, Y, q, method))
    end
    function parallel(p, v, w)
        X = tangent(p, v)
        return velocity(exp(M, p, X), parallel_transport_direction(M, p, tangent(p, w), X))
    end
    functions = Fields(
        "dimension" => declining(() -> manifold_dimension(M)),
        "inner" => at((p, u, v) -> real(inner(M, p, tangent(p, u), tangent(p, v)))),
        "project" => at((p, a) -> velocity(p, form.project(p, a))),
        "retract" => at((p, v) -> coordinates(retract(M, p, tangent(p, v), retraction))),
        "exp" => at((p, v) -> coordinates(exp(M, p, tangent(p, v)))),
        "log" => at((p, z) -> velocity(p, log(M, p, form.point(z)))),
        "distance" => at((p, z) -> distance(M, p, form.point(z))),
        "transport" => at(parallel),
    )
    if inverse !== nothing
        functions["inverseRetract"] = at((p, z) -> velocity(p, inverse_retract(M, p, form.point(z), inverse)))
    end
    transport === nothing || (functions["vectorTransport"] = at((p, v, w) -> carried(p, v, w, transport)))
    diff = get(Base.loaded_modules, MANIFOLD_DIFF, nothing)
    if diff !== nothing && form.ambient !== nothing
        functions["gradient"] = at((p, G) -> velocity(p, diff.riemannian_gradient(M, p, form.ambient(G))))
        functions["hessian"] = at() do p, G, H, v
            velocity(p, diff.riemannian_Hessian(M, p, form.ambient(G), form.ambient(H), tangent(p, v)))
        end
    end
    return functions
end

"Each method of this kind that needs no argument, by name, from ManifoldsBase.jl and from M's own package."
function methodsof(M, kind::Type)
    @nospecialize
    found = Dict{String,Any}()
    for owner in (ManifoldsBase, parentmodule(typeof(M))), name in names(owner; all=true)
        T = isdefined(owner, name) && !Base.isdeprecated(owner, name) ? getfield(owner, name) : nothing
        T isa DataType && T <: kind && Base.issingletontype(T) && (found[String(name)] = T.instance)
    end
    return sort!(collect(found); by=first)
end

function nameofmethod(M, method)
    @nospecialize
    named = methodsof(M, typeof(method))
    return isempty(named) ? String(nameof(typeof(method))) : named[1].first
end

"A retraction and its inverse are named alike."
function inverseof(M, retraction)
    @nospecialize
    name = replace(nameofmethod(M, retraction), "Retraction" => "InverseRetraction")
    return get(Dict(methodsof(M, AbstractInverseRetractionMethod)), name, nothing)
end

function inverseof(M, retraction::ProductRetraction)
    inverses = map(M.manifolds, retraction.retractions) do factor, r
        isexp(r) ? LogarithmicInverseRetraction() : inverseof(factor, r)
    end
    return nothing in inverses ? nothing : InverseProductRetraction(inverses...)
end

isexp(retraction) = retraction isa ExponentialRetraction

"Whether the library has a method for this call. Any other error is a fault, which the suite will meet and report."
function isoffered(call)
    try
        declining(call)()
        return true
    catch failure
        return !(failure isa NotImplemented)
    end
end

"Each retraction that M has, with its inverse and a vector transport. The default retraction comes first."
function variants(M, p, X)
    @nospecialize
    default = default_retraction_method(M, typeof(p))
    retractions = unique(Any[default; last.(methodsof(M, AbstractRetractionMethod))])
    filter!(r -> isoffered(() -> retract(M, p, X, r)), retractions)
    isempty(retractions) && throw(ArgumentError("$(label(M)) has neither a retraction nor exp"))
    # exp is judged in any case, so it is not judged again as a further retraction.
    retractions = Any[retractions[1]; filter(!isexp, retractions[2:end])]
    q = retract(M, p, X, retractions[1])
    transports = Any[default_vector_transport_method(M, typeof(p)); last.(methodsof(M, AbstractVectorTransportMethod))]
    filter!(t -> !(t isa DifferentiatedRetractionVectorTransport), unique!(transports))
    filter!(t -> isoffered(() -> vector_transport_to(M, p, X, q, t)), transports)
    found = Any[]
    for r in retractions
        differential = DifferentiatedRetractionVectorTransport(r)
        hasown = isoffered(() -> vector_transport_direction(M, p, X, X, differential))
        transport = hasown ? differential : isempty(transports) ? nothing : popfirst!(transports)
        push!(found, (r, inverseof(M, r), transport))
    end
    return append!(found, Any[(retractions[1], nothing, t) for t in transports])
end

"""
How the geometry changes at x, per unit length, in three directions: the most that the projection or the metric does,
and the most by which the bracket of two projected fields leaves the projection's range.
"""
function changes(functions::Fields, x::Vector{Float64}, rng, step=1e-4)
    project, retract = functions["project"], functions["retract"]
    size(x, v) = sqrt(functions["inner"](x, v, v))
    rate = twist = 0.0
    for _ in 1:3
        a, b = (a / size(x, project(x, a)) for a in (randn(rng, length(x)), randn(rng, length(x))))
        u, v = project(x, a), project(x, b)
        along(u, b) = (project(retract(x, step * u), b) - project(retract(x, -step * u), b)) / 2step
        y, turn = retract(x, step * u), along(u, b)
        bracket = turn - along(v, a)
        rate = max(rate, norm(turn) / norm(b), abs(size(y, project(y, v)) / size(x, v) - 1) / step)
        twist = max(twist, norm(bracket - project(x, bracket)) / max(norm(turn), norm(v)))
    end
    return rate, twist
end

function randompoint(rng, M)
    @nospecialize
    T = number_system(M) === ManifoldsBase.ℂ ? ComplexF64 : Float64
    p = attempt(() -> rand(rng, M))
    p === nothing && (p = attempt(() -> project(M, randn(rng, T, representation_size(M)))))
    return p === nothing ? throw(ArgumentError("$(label(M)) has no random points. Give some, as in points=[p].")) : p
end

"""
    wrap(M, name=label; points, reach, quotient, retraction, inverse_retraction, vector_transport, ...)

A list of `OwnManifold`s: M with all its operations, and again with each further retraction and vector transport that it
has. Name any of those three methods to have that one combination judged instead.

- `points`: of any type that M takes. Default: the two of six seeded `rand(M)` where the geometry changes most slowly.
- `reach`: default, a fifth of the distance over which it changes, and at most 1
- `quotient`: default, whether the spaces that `project` gives fail to fit together into a surface
- `by_differences`: for tangent vectors that are neither velocities nor made so by `embed`, as on a tangent bundle. The
  retraction then says what they mean, and so an error in its first derivative goes unseen.
- `first_order`: default, true unless the retraction is exp
- Any function of `Riptrm.GEOMETRY` may be replaced, or left out as in `log=nothing`.
"""
function wrap(
    M::AbstractManifold, name=label(M); points=nothing, reach=nothing, quotient=nothing, by_differences=nothing,
    retraction=nothing, inverse_retraction=nothing, vector_transport=nothing, settings...,
)
    @nospecialize
    rng = Xoshiro(0)  # Every copy of a port must declare the same points.
    candidates = points === nothing ? Any[randompoint(rng, M) for _ in 1:6] : Any[points...]
    p = last(candidates)
    form = Representation(M, p, rng, by_differences)
    combinations = if all(isnothing, (retraction, inverse_retraction, vector_transport))
        variants(M, p, form.project(p, 1e-3 * randn(rng, length(form.coordinates(p)))))
    else
        chosen = something(retraction, default_retraction_method(M, typeof(p)))
        Any[(chosen, something(inverse_retraction, Some(inverseof(M, chosen))), vector_transport)]
    end

    xs, main = Vector{Float64}[form.coordinates(each) for each in candidates], geometry(form, combinations[1]...)
    measured = map(xs) do x
        try
            map(value -> isfinite(value) ? value : 0.0, changes(main, x, rng))
        catch
            (0.0, 0.0)  # The suite will meet the same error, and report it with its case.
        end
    end
    kept = points === nothing ? sortperm(first.(measured))[1:2] : eachindex(xs)
    reach = something(reach, round(0.2 / max(0.2, maximum(first, measured[kept])); sigdigits=1))
    # Where there is no twist, the differences leave about the square of their step.
    quotient = something(quotient, maximum(last, measured[kept]) > 1e-3)

    return map(enumerate(combinations)) do (k, (r, inverse, transport))
        functions = k == 1 ? main : filter!(in(FURTHER) ∘ first, geometry(form, r, inverse, transport))
        given = Dict{Symbol,Any}(Symbol(key) => compute for (key, compute) in functions)
        given[:first_order] = !isexp(r)
        k == 1 && (given[:notes] = form.notes)
        for (key, value) in settings
            (k == 1 || haskey(given, key)) && (given[key] = value)
        end
        methods = join((nameofmethod(M, each) for each in (r, transport) if each !== nothing), " and ")
        OwnManifold(length(combinations) == 1 ? name : "$name with $methods", xs[kept]; reach, quotient, given...)
    end
end

end
