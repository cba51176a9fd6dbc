# The protocol has a point as flat numbers, and a tangent vector as their velocity. A library may hold either otherwise.

label(M) = replace(sprint(show, M), r"\s+" => " ")

"ManifoldsBase.jl says that a manifold lacks an operation, or lacks it for a type of point, by having no method."
function islacking(failure)
    failure isa MethodError || return false
    # An error of `invoke` holds the types of the arguments.
    types = failure.args isa Tuple ? map(typeof, failure.args) : fieldtypes(failure.args)
    return any(T -> T <: Union{AbstractManifold,AbstractManifoldPoint}, types)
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

"A function of a point that gives vectors which span its tangent space, from the first source that M has."
function spanner(M, p, X)
    @nospecialize
    axes(n) = Vector{Float64}[Float64.(1:n .== k) for k in 1:n]
    sources = (
        q -> Any[project(M, q, shaped(axis, X)) for axis in axes(length(flat(X)))],
        q -> Any[get_vector(M, q, axis, DefaultOrthonormalBasis()) for axis in axes(manifold_dimension(M))],
        q -> Any[rand(Xoshiro(k), M; vector_at=q) for k in 1:2manifold_dimension(M)],
    )
    k = findfirst(source -> attempt(() -> source(p)) !== nothing, sources)
    return k === nothing ? throw(ArgumentError("$(label(M)) has no projection, basis or random vectors")) : sources[k]
end

"The combination of these vectors at p whose velocity is nearest to a."
function nearest(vectors::Vector{Any}, p, a::Vector{Float64}, velocity)
    @nospecialize
    # They may be dependent, to within the error of differences.
    weights = pinv(reduce(hcat, Vector{Float64}[velocity(p, Y) for Y in vectors]); rtol=1e-9) * a
    return shaped(reduce(hcat, Vector{Float64}[flat(Y, vectors[1]) for Y in vectors]) * weights, vectors[1])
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
function chart(M, p)
    @nospecialize
    A = p isa Union{AbstractArray,Number} ? nothing : attempt(() -> embed(M, p))
    (A === nothing || flat(A) == flat(p)) && return (x -> shaped(x, p), q -> flat(q, p))
    coordinates(q) = flat(embed(M, q), A)
    # Of Manifolds.jl's factored points, this one is asked for at any distance from p.
    nameof(typeof(p)) == :SVDMPoint && return (x -> typeof(p).name.wrapper(shaped(x, A), length(p.S)), coordinates)
    attempt(() -> project(M, A)) isa typeof(p).name.wrapper && return (x -> project(M, shaped(x, A)), coordinates)
    # With no way back from the embedding, Gauss-Newton steps from p find the point. They converge quadratically.
    approach(q, x) = retract(M, q, project(M, q, shaped(x - coordinates(q), A)))
    return (x -> foldl(approach, fill(x, 8); init=p), coordinates)
end

function Representation(M, p, rng, by_differences=nothing)
    @nospecialize
    X = attempt(() -> zero_vector(M, p))
    X === nothing && throw(ArgumentError("$(label(M)) has no zero_vector at a point of the type $(typeof(p))"))
    point, coordinates = chart(M, p)
    a = randn(rng, length(coordinates(p)))

    function reading(like, velocity, isembedded::Bool)
        ambient(v) = shaped(v, like)
        library(q, b) = projected(M, q, ambient(b))
        hasprojection = attempt(() -> velocity(p, library(p, a))) !== nothing
        # On some quotients `project` leaves the vertical part, and a second call removes it.
        horizontal(q, b) = parentmodule(typeof(M)).horizontal_component(M, q, library(q, b))
        isopen = !isembedded && manifold_dimension(M) == length(a)
        onto = if hasprojection
            attempt(() -> horizontal(p, a)) === nothing ? library : horizontal
        elseif isopen
            (_, b) -> ambient(b)
        else
            vectors = spanner(M, p, X)
            (q, b) -> nearest(vectors(q), q, b, velocity)
        end
        tangent(q, v) = isembedded ? onto(q, v) : ambient(v)
        # ManifoldDiff.jl converts derivatives in place, which a number does not allow.
        derivative = hasprojection && !(like isa Number) ? ambient : nothing
        return Representation(; M, point, coordinates, tangent, velocity, project=onto, ambient=derivative)
    end
    readings = Representation[]
    isnative = length(flat(X)) == length(a) && coordinates(p) == flat(p)
    isnative && push!(readings, reading(X, (_, Y) -> flat(Y, X), false))
    V = attempt(() -> embed(M, p, X))
    hasembedding = V !== nothing && length(flat(V)) == length(a)
    hasembedding && push!(readings, reading(V, (q, Y) -> flat(embed(M, q, Y), V), true))

    # Only the retraction tells which reading is meant: on a rotation group, X or pX. A tie goes to the first.
    function mismatch(form::Representation)
        Y = form.project(p, a)
        moved = differenced(M, p, Y, coordinates)
        return round(norm(moved - form.velocity(p, Y)) / norm(moved); digits=2)
    end
    mismatches = Float64[something(attempt(() -> mismatch(form)), Inf) for form in readings]
    replace!(mismatches, NaN => Inf)
    fits = minimum(mismatches; init=Inf) == 0
    # A fault in the retraction looks the same, so only a manifold that is built from others is excused.
    isbuilt = M isa AbstractPowerManifold || nameof(typeof(M)) == :FiberBundle
    if something(by_differences, isempty(readings) || (isbuilt && !fits))
        velocity(q, Y) = differenced(M, q, Y, coordinates)
        vectors = spanner(M, p, X)
        tangent(q, v) = nearest(vectors(q), q, v, velocity)
        notes = ["a tangent vector is read as the velocity of the retraction along it."]
        return Representation(; M, point, coordinates, tangent, velocity, project=tangent, notes)
    end
    best = readings[argmin(mismatches)]
    fits || push!(best.notes, "the retraction along X has another velocity. If that is by design, set by_differences.")
    return best
end

"Each part of a product or a power is read in its own way. The library's whole is still what is called."
function Representation(M::Union{ProductManifold,PowerManifold}, p, rng, by_differences=nothing)
    @nospecialize
    indices = M isa ProductManifold ? collect(eachindex(M.manifolds)) : vec(collect(ManifoldsBase.get_iterator(M)))
    part(whole, i) = whole[M, i...]
    factor(i) = M isa ProductManifold ? M[i] : M.manifold
    parts = [Representation(factor(i), part(p, i), rng, by_differences) for i in indices]
    ends = cumsum([length(form.coordinates(part(p, i))) for (form, i) in zip(parts, indices)])
    places = collect(zip(parts, indices, range.([0; ends[1:end-1]] .+ 1, ends)))
    joined(each) = reduce(vcat, [each(form, i) for (form, i) in places])
    function assembled(each, whole, numbers)
        foreach(((form, i, place),) -> whole[M, i...] = each(form, i, numbers[place]), places)
        return whole
    end
    point(x) = assembled((form, _, xi) -> form.point(xi), deepcopy(p), x)
    function vector(change::Symbol)
        return (q, v) -> assembled((form, i, vi) -> getfield(form, change)(part(q, i), vi), zero_vector(M, q), v)
    end
    coordinates(q) = joined((form, i) -> form.coordinates(part(q, i)))
    velocity(q, Y) = joined((form, i) -> form.velocity(part(q, i), part(Y, i)))
    derivative(v) = assembled((_, i, vi) -> shaped(vi, part(p, i)), zero_vector(M, p), v)
    ambient = all(i -> part(p, i) isa Union{AbstractArray,Number}, indices) ? derivative : nothing
    tangent, project, notes = vector(:tangent), vector(:project), unique!(reduce(vcat, [form.notes for form in parts]))
    return Representation(; M, point, coordinates, tangent, velocity, project, ambient, notes)
end
