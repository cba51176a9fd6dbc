# The protocol has a point as flat numbers, and a tangent vector as their velocity. A library may hold either otherwise.

label(M) = replace(sprint(show, M), r"\s+" => " ")

"ManifoldsBase.jl says that a manifold lacks an operation by having no method for it."
function islacking(failure)
    failure isa MethodError || return false
    # An error of `invoke` holds the types of the arguments.
    types = failure.args isa Tuple ? map(typeof, failure.args) : fieldtypes(failure.args)
    return any(T -> T <: AbstractManifold, types)
end

declining(compute) = (arguments...) -> try
    compute(arguments...)
catch failure
    islacking(failure) ? throw(NotImplemented("the library has no method for it on this manifold")) : rethrow()
end

"The result, or nothing if the call fails."
attempt(call) = try
    call()
catch
    nothing
end

Base.@kwdef struct Representation
    M::Any
    point::Function         # from coordinates
    coordinates::Function   # of a point
    tangent::Function       # from a point and a velocity
    velocity::Function      # of a point and a tangent vector
    project::Function       # from a point and any flat numbers, a tangent vector
    ambient::Any = nothing  # from flat numbers, a Euclidean derivative, if the library takes any
    notes::Vector{String} = String[]
end

"The library's projection. It takes a tangent vector of the embedding, which may itself be a manifold."
function projected(M, p, a)
    @nospecialize
    outer = attempt(() -> get_embedding(M))
    isinside = outer !== nothing && typeof(outer) != typeof(M) && !(outer isa ManifoldsBase.DefaultManifold)
    return project(M, p, isinside ? something(attempt(() -> projected(outer, p, a)), a) : a)
end

"The tangent vector whose velocity is nearest to a, from a basis."
function nearest(M, p, a::Vector{Float64}, velocity)
    @nospecialize
    vector(c) = get_vector(M, p, c, DefaultOrthonormalBasis())
    axes = eachcol(Matrix(1.0I, manifold_dimension(M), manifold_dimension(M)))
    return vector(reduce(hcat, [velocity(p, vector(collect(axis))) for axis in axes]; init=zeros(length(a), 0)) \ a)
end

"Central differences of eighth order, for a retraction that bends over a length of about 1."
function differenced(M, p, X, coordinates)
    @nospecialize
    at(t) = coordinates(retract(M, p, t * X))
    step = 1 / (64 * max(norm(M, p, X), sqrt(floatmin())))
    return sum(w * (at(k * step) - at(-k * step)) for (k, w) in enumerate((4 / 5, -1 / 5, 4 / 105, -1 / 280))) / step
end

"""
The changes between a point like p and its coordinates. A point that is held in factors has the coordinates of their
product, since the factors need not vary smoothly.
"""
function chart(M, p, X)
    @nospecialize
    A = attempt(() -> embed(M, p))
    native = (x -> shaped(x, p), q -> flat(q, p))
    (A === nothing || length(flat(A)) == length(flat(p))) && return native
    coordinates(q) = flat(embed(M, q), A)
    attempt(() -> project(M, A)) isa typeof(p).name.wrapper && return (x -> project(M, shaped(x, A)), coordinates)
    length(flat(X)) == length(flat(p)) && return native
    # With no way back from the embedding, Gauss-Newton steps from p find the point. They converge quadratically.
    approach(q, x) = retract(M, q, project(M, q, shaped(x - coordinates(q), A)))
    return (x -> foldl(approach, fill(x, 8); init=p), coordinates)
end

function Representation(M, p, rng, by_differences=nothing)
    @nospecialize
    X = @something attempt(() -> zero_vector(M, p)) log(M, p, p)
    point, coordinates = chart(M, p, X)
    a = randn(rng, length(coordinates(p)))

    function reading(like, velocity, isembedded::Bool)
        ambient(v) = shaped(v, like)
        hasprojection = attempt(() -> velocity(p, projected(M, p, ambient(a)))) !== nothing
        isopen = !isembedded && manifold_dimension(M) == length(a)
        onto(q, b) = hasprojection ? projected(M, q, ambient(b)) : isopen ? ambient(b) : nearest(M, q, b, velocity)
        tangent(q, v) = isembedded ? onto(q, v) : ambient(v)
        return Representation(; M, point, coordinates, tangent, velocity, project=onto, ambient=hasprojection ? ambient : nothing)
    end
    readings = Representation[]
    isnative = length(flat(X)) == length(flat(p)) == length(a)
    isnative && push!(readings, reading(X, (_, Y) -> flat(Y, X), false))
    V = attempt(() -> embed(M, p, X))
    V === nothing || length(flat(V)) != length(a) || push!(readings, reading(V, (q, Y) -> flat(embed(M, q, Y), V), true))

    # Only the retraction tells which reading is meant: on a rotation group, X or pX. A tie goes to the first.
    function mismatch(form::Representation)
        Y = form.project(p, a)
        moved = differenced(M, p, Y, coordinates)
        return round(norm(moved - form.velocity(p, Y)) / norm(moved); digits=2)
    end
    mismatches = Float64[something(attempt(() -> mismatch(form)), Inf) for form in readings]
    fits = minimum(mismatches; init=Inf) == 0
    # A fault in the retraction looks the same, so only a manifold that is built from others has the benefit of the doubt.
    isbuilt = M isa AbstractPowerManifold || nameof(typeof(M)) == :FiberBundle
    if something(by_differences, isempty(readings) || (isbuilt && !fits))
        velocity(q, Y) = differenced(M, q, Y, coordinates)
        tangent(q, v) = nearest(M, q, v, velocity)
        notes = ["a tangent vector is read as the velocity of the retraction along it."]
        return Representation(; M, point, coordinates, tangent, velocity, project=tangent, notes)
    end
    best = readings[argmin(mismatches)]
    fits || push!(best.notes, "X is not the velocity of the retraction along X. If that is by design, set by_differences.")
    return best
end

"Each part of a product or a power is read in its own way. The library's whole is still what is called."
function Representation(M::Union{ProductManifold,PowerManifold}, p, rng, by_differences=nothing)
    @nospecialize
    indices = M isa ProductManifold ? collect(eachindex(M.manifolds)) : vec(collect(ManifoldsBase.get_iterator(M)))
    part(whole, i) = whole[M, i...]
    parts = [Representation(M isa ProductManifold ? M[i] : M.manifold, part(p, i), rng, by_differences) for i in indices]
    ends = cumsum([length(form.coordinates(part(p, i))) for (form, i) in zip(parts, indices)])
    places = collect(zip(parts, indices, range.([0; ends[1:end-1]] .+ 1, ends)))
    joined(each) = reduce(vcat, [each(form, i) for (form, i) in places])
    function assembled(each, whole, numbers)
        foreach(((form, i, place),) -> whole[M, i...] = each(form, i, numbers[place]), places)
        return whole
    end
    point(x) = assembled((form, _, xi) -> form.point(xi), deepcopy(p), x)
    vector(change::Symbol) = (q, v) -> assembled((form, i, vi) -> getfield(form, change)(part(q, i), vi), zero_vector(M, q), v)
    coordinates(q) = joined((form, i) -> form.coordinates(part(q, i)))
    velocity(q, Y) = joined((form, i) -> form.velocity(part(q, i), part(Y, i)))
    notes = unique!(reduce(vcat, [form.notes for form in parts]))
    return Representation(; M, point, coordinates, tangent=vector(:tangent), velocity, project=vector(:project), notes)
end
