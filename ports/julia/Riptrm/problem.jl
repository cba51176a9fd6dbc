# A problem as a solver sees it, whether its functions came as polynomials or as callbacks.

"""
`value(x)`, the Euclidean `gradient(x)`, and `hessian(x, v)`, the Euclidean Hessian applied to v. Without v,
`hessian(x)` is the whole matrix, in the order of `vec(x)`. A callback is NaN where it is not defined.
"""
struct SmoothFunction
    value::Function
    gradient::Function
    hessian::Function
end

"`evaluate(kind, x, v)` gives the flat numbers of \"values\", \"gradients\" or \"hessians\", at flat x and v."
function SmoothFunction(evaluate::Function, layout::Layout)
    order = Int.(vec(shaped(collect(1.0:length(layout.point)), layout.point)))
    like(x, list::Vector{Float64}) = reshape(list[order], size(x))
    coordinates(x) = reals(x, layout.point)
    hessian(x, v) = like(x, evaluate("hessians", coordinates(x), coordinates(v)))
    hessian(x) = reshape(evaluate("hessians", coordinates(x), nothing), length(order), :)[order, order]
    value(x) = evaluate("values", coordinates(x), nothing)[1]::Float64
    return SmoothFunction(value, x -> like(x, evaluate("gradients", coordinates(x), nothing)), hessian)
end

struct Term
    coefficient::Float64
    indices::Vector{Int}
end

"The term's value with its factors in places i and j left out."
function without(term::Term, x::Vector{Float64}, i::Int, j::Int)
    result = term.coefficient
    for (place, index) in enumerate(term.indices)
        place == i || place == j || (result *= x[index])
    end
    return result
end

function evaluate(terms::Vector{Term}, kind::String, x::Vector{Float64}, v::Union{Vector{Float64},Nothing})
    n = length(x)
    result = zeros(kind == "values" ? 1 : kind == "hessians" && v === nothing ? n * n : n)
    isvalue, isgradient = kind == "values", kind == "gradients"
    for term in terms
        isvalue && (result[1] += without(term, x, 0, 0); continue)
        for (i, row) in enumerate(term.indices)
            isgradient && (result[row] += without(term, x, i, 0); continue)
            for (j, column) in enumerate(term.indices)
                i == j && continue
                amount = without(term, x, i, j)
                v === nothing ? (result[(row-1)*n+column] += amount) : (result[row] += amount * v[column])
            end
        end
    end
    return result
end

"""
Asks the suite about the functions that came as callbacks, and keeps its answers at the last point.

A question about one function is asked of all the constraints too, which saves round trips. The objective is never
added, since a solver may have promised to evaluate it only where the constraints hold.
"""
mutable struct Evaluations
    constraints::Vector{Int}
    x::Vector{Float64}
    v::Union{Vector{Float64},Nothing}
    known::Dict{Tuple{String,Int},Vector{Float64}}
    asked::Int
end

"Up to so many entries, gradients and whole Hessians cost less to send unasked than a round trip does."
const FEW = 200

entries(value) = value isa Vector{Any} ? reduce(append!, map(entries, value); init=Float64[]) : [something(value, NaN)]

function evaluate(suite::Evaluations, k::Int, kind::String, x::Vector{Float64}, v::Union{Vector{Float64},Nothing})
    if v !== nothing && (1 + length(suite.constraints)) * length(x)^2 <= FEW
        whole = reshape(evaluate(suite, k, kind, x, nothing), length(x), :)
        return vec(sum(whole .* v; dims=1))
    end
    isequal(x, suite.x) || (suite.x = x; empty!(suite.known))
    if kind == "hessians" && !isequal(v, suite.v)
        suite.v = v
        filter!(entry -> entry.first[1] != kind, suite.known)
    end
    if !haskey(suite.known, (kind, k))
        group = pushfirst!(filter(!=(k), suite.constraints), k)
        both = kind == "gradients" || (kind == "values" && length(group) * length(x) <= FEW)
        kinds = both ? ["values", "gradients"] : [kind]
        params = Fields("x" => x)
        v === nothing || (params["v"] = v)
        foreach(each -> params[each] = group, kinds)
        send(Fields("id" => "e$(suite.asked += 1)", "method" => "evaluate", "params" => params))
        # The suite has gone, and a solver that catches errors must not go on asking.
        eof(stdin) && exit()
        response = decode(readline())
        haskey(response, "error") && error("evaluate: ", response["error"]["message"])
        for each in kinds, (j, answer) in zip(group, response["result"][each])
            suite.known[(each, j)] = entries(answer)
        end
    end
    return suite.known[(kind, k)]
end

"""
Minimise `objective` over `manifold`, with every function in `constraints` at least 0.

- `equality`: for each constraint, whether it must be 0 instead
- `lower`, `upper`: bounds in the shape of a point, infinite where there is none
- `values(x)`: the value of each constraint
- `jacobian(x)`: a row for each constraint, its Euclidean gradient in the order of `vec(x)`

`Problem(Riptrm.decode(text), manifolds)` reads a problem file in polynomials, with `manifolds` as for `serve`.
"""
struct Problem
    source::Fields
    layout::Layout
    manifold::Manifold
    objective::SmoothFunction
    constraints::Vector{SmoothFunction}
    equality::Vector{Bool}
    lower::Array{Float64}
    upper::Array{Float64}
    values::Function
    jacobian::Function
end

function Problem(source::Fields, @nospecialize(manifolds))
    spec, creators, stated = source["manifold"], byname(manifolds), get(source, "constraints", Any[])::Vector{Any}
    isown = spec["kind"] == "own"
    manifold, layout = isown ? forsolver(provided(creators, spec["name"])) : (manifoldof(spec, creators), Layout(spec))
    suite = Evaluations(Int[g["callback"] for g in stated if haskey(g, "callback")], Float64[], nothing, Dict(), 0)
    function compile(f::Fields)
        haskey(f, "callback") && return SmoothFunction((a...) -> evaluate(suite, Int(f["callback"]), a...), layout)
        terms = Term[Term(term[1], Int[index + 1 for index in term[2:end]]) for term in f["polynomial"]]
        return SmoothFunction((a...) -> evaluate(terms, a...), layout)
    end
    constraints = SmoothFunction[compile(g) for g in stated]
    function jacobian(x)
        rows = zeros(length(constraints), length(x))
        foreach(i -> rows[i, :] = vec(constraints[i].gradient(x)), eachindex(constraints))
        return rows
    end
    function bounds(side::String, none::Float64)
        return haskey(source, side) ? shaped(numbers(source[side], none), layout.point) : fill(none, size(layout.point))
    end
    return Problem(
        source, layout, manifold, compile(source["objective"]), constraints,
        Bool[get(g, "equality", false) for g in stated], bounds("lower", -Inf), bounds("upper", Inf),
        x -> Float64[g.value(x) for g in constraints], jacobian,
    )
end
