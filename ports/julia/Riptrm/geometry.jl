# The manifolds that the suite knows, and their products.

"The array arguments of each geometry method, in the order in which a manifold receives them."
const GEOMETRY = Dict{String,Vector{String}}(
    "dimension" => [],
    "inner" => ["x", "u", "v"],
    "project" => ["x", "a"],
    "retract" => ["x", "v"],
    "exp" => ["x", "v"],
    "log" => ["x", "z"],
    "distance" => ["x", "z"],
    "transport" => ["x", "v", "w"],
    "inverseRetract" => ["x", "z"],
    "vectorTransport" => ["x", "v", "w"],
    "gradient" => ["x", "egrad"],
    "hessian" => ["x", "egrad", "ehess", "v"],
)

isscalar(method::String) = method in ("dimension", "inner", "distance")

"A `Dict` or a named tuple, by the protocol's names. `fixed_rank` stands for `fixed-rank`."
function byname(@nospecialize(table))
    fields = Fields()
    for key in keys(table)
        fields[replace(String(key), "fixed_rank" => "fixed-rank")] = table[key]
    end
    return fields
end

function provided(table::Fields, name::String)
    found = get(table, name, nothing)
    return found === nothing ? throw(NotImplemented("$name is not implemented")) : found
end

leaves(spec::Fields) = spec["kind"] == "product" ? reduce(vcat, map(leaves, spec["factors"])) : Fields[spec]

function zeropoint(spec::Fields)
    kind, n, p = spec["kind"], Int(spec["n"]), Int(get(spec, "p", 1))
    kind in ("symmetric", "skew", "spd", "rotations") && return zeros(n, n)
    kind == "hyperbolic" && return zeros(n + 1)
    return kind in ("sphere", "positive", "euclidean") && p == 1 ? zeros(n) : zeros(n, p)
end

"Where each factor of a manifold lies among its flat coordinates. Nested products are flattened."
struct Layout
    point::Array{Float64}
    factors::Vector{Array{Float64}}
end

function Layout(spec::Fields)
    factors = Array{Float64}[zeropoint(leaf) for leaf in leaves(spec)]
    return Layout(spec["kind"] == "product" ? zeros(sum(length, factors)) : factors[1], factors)
end

"The points of the factors in a point of a product. `Riptrm.reals` joins them again."
function Base.split(layout::Layout, x::AbstractVector)
    list = collect(Float64, x)
    return Any[fillfrom!(list, factor) for factor in layout.factors]
end

"A manifold's functions as properties. One that it lacks throws `NotImplemented`."
struct Manifold
    functions::Fields
end

Base.getproperty(manifold::Manifold, name::Symbol) = provided(getfield(manifold, :functions), String(name))
Base.propertynames(manifold::Manifold) = Symbol.(keys(getfield(manifold, :functions)))

"A product of your own manifolds. List it among them, as in `manifolds=(; sphere, product)`."
function product(factors::Vector{Manifold}, layout::Layout)
    functions = Fields()
    for method in keys(GEOMETRY)
        all(factor -> Symbol(method) in propertynames(factor), factors) || continue
        functions[method] = function (arrays...)
            parts = Any[split(layout, array) for array in arrays]
            results = Float64[]
            for (k, factor) in enumerate(factors)
                result = getproperty(factor, Symbol(method))(Any[part[k] for part in parts]...)
                append!(results, reals(result, layout.factors[k]))
            end
            return method == "distance" ? foldl(hypot, results) : isscalar(method) ? sum(results) : results
        end
    end
    return functions
end

function manifoldof(spec::Fields, manifolds::Fields)
    create = provided(manifolds, spec["kind"])
    if spec["kind"] == "product"
        return Manifold(byname(create(Manifold[manifoldof(leaf, manifolds) for leaf in leaves(spec)], Layout(spec))))
    end
    sizes = Int[spec[name] for name in ("n", "p", "rank") if haskey(spec, name)]
    spec["kind"] == "euclidean" && length(sizes) == 1 && push!(sizes, 1)
    return Manifold(byname(create(sizes...)))
end
