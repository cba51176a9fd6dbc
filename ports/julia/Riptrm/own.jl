# Manifolds and functions that the suite has no formula for.

"""
    OwnManifold(name, points; inner, project, retract, reach=1, quotient=false, first_order=false, notes=[], ...)

A manifold that `inner`, `project` and `retract` (or `exp`) define. Any other function of `Riptrm.GEOMETRY` may be
given. Arguments arrive, and answers are returned, in the form of the first point: a number, an array, a tuple or a
struct of such, real or complex. A tangent vector is a velocity in those numbers.

- `points`: one or more, the simplest first
- `reach`: within twice this distance of the points all is defined, and geodesics this long are shortest
- `quotient`: points are representatives, and `project` gives the horizontal space
- `first_order`: the retraction is held to first order only
- `solved`: whether `solve` is sent problems on it. Default: if the port gives `accepts`, or no `manifolds`.
"""
struct OwnManifold
    name::String
    example::Any
    functions::Fields
    declaration::Fields
    first_order::Bool
    notes::Vector{String}
end

function flatpoints(name, points, example=nothing)
    islist = points isa Union{AbstractVector,Tuple} && !isempty(points)
    islist || throw(ArgumentError("$name: points must be a list of one or more, such as [zeros(2)]"))
    return Any[flat(point, something(example, first(points))) for point in points]
end

function OwnManifold(
    name, points; reach=1, quotient=false, first_order=false, solved=nothing, notes=String[], functions...,
)
    @nospecialize
    given = byname(functions)
    for unknown in setdiff(keys(given), keys(GEOMETRY))
        known = join(sort!([keys(GEOMETRY)...]), ", ")
        throw(ArgumentError("$name: a manifold has no $unknown. It may have $known."))
    end
    declaration = Fields("name" => name, "points" => flatpoints(name, points), "reach" => reach, "quotient" => quotient)
    solved === nothing || (declaration["solved"] = solved)
    return OwnManifold(name, first(points), given, declaration, first_order, collect(String, notes))
end

"""
    OwnFunction(name, manifold; value, gradient, hessian, points)

`value(x)`, its Riemannian `gradient(x)`, and its Riemannian `hessian(x, v)`, applied to v. The manifold is an
`OwnManifold`, or one that the suite knows, such as `(kind="sphere", n=3)`. Give `points` to begin from if the function
is not defined everywhere.
"""
struct OwnFunction
    name::String
    example::Any
    functions::Fields
    declaration::Fields
    manifold::Any
end

function OwnFunction(name, manifold; value, gradient=nothing, hessian=nothing, points=nothing)
    @nospecialize
    isown = manifold isa OwnManifold
    spec = isown ? Fields("kind" => "own", "name" => manifold.name) : decode(encode(manifold))
    example = isown ? manifold.example : Layout(spec).point
    declaration = Fields("name" => name, "manifold" => spec)
    points === nothing || (declaration["points"] = flatpoints(name, points, example))
    functions = Fields("value" => value, "functionGradient" => gradient, "functionHessian" => hessian)
    return OwnFunction(name, example, functions, declaration, manifold)
end

function answer(own::Union{OwnManifold,OwnFunction}, method::String, params::Fields)
    compute = provided(own.functions, method)
    method == "dimension" && return number(compute isa Real ? compute : compute())
    names = own isa OwnManifold ? GEOMETRY[method] : method == "functionHessian" ? ["x", "v"] : ["x"]
    result = compute(Any[shaped(numbers(params[name]), own.example) for name in names]...)
    # The metric is the real part of a Hermitian product.
    method == "inner" && return number(real(result))
    method in ("distance", "value") || return flat(result, own.example)
    return number(isreal(result) ? real(result) : result)
end

"Its operations and layout in a `Problem`. A solver gets one real array, flat unless the points are such."
function forsolver(own::OwnManifold)
    point = zeros(own.example isa Array{<:Real} ? size(own.example) : length(flat(own.example)))
    operation(method) = function (arrays...)
        result = answer(own, method, Fields(zip(GEOMETRY[method], Any[Any[reals(a, point)...] for a in arrays])))
        return result isa Number ? result : shaped(result, point)
    end
    functions = Fields(method => operation(method) for (method, given) in own.functions if given !== nothing)
    return Manifold(functions), Layout(point, [point])
end
