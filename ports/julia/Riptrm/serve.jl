# Requests and responses.

const NOT_IMPLEMENTED, FAILED, UNREADABLE, NO_REQUEST = -32601, -32000, -32700, -32600

"A first call into a large library compiles for up to 30 s. These are the suite's usual limits, with twice that added."
const TIMEOUTS = (request=70, solve=90)

struct Port
    description::Fields
    manifolds::Fields
    steps::Fields
    functions::Fields
    ownmanifolds::Fields
    ownfunctions::Fields
end

function send(message::Fields)
    message["jsonrpc"] = "2.0"
    # The first newline ends any line that the port's own printing has left unfinished.
    write(stdout, "\n" * encode(message) * "\n")
    flush(stdout)
end

function declare!(port::Port, own::OwnManifold)
    haskey(port.ownmanifolds, own.name) && port.ownmanifolds[own.name] === own && return
    haskey(port.ownmanifolds, own.name) && error("two manifolds are named \"$(own.name)\". Give one another name.")
    port.ownmanifolds[own.name] = own
    push!(get!(port.description, "ownManifolds", Any[]), own.declaration)
    own.first_order && push!(port.description["firstOrderRetractions"], own.name)
    append!(port.description["notes"], ["$(own.name): $note" for note in own.notes])
end

function declare!(port::Port, own::OwnFunction)
    own.manifold isa OwnManifold && declare!(port, own.manifold)
    port.ownfunctions[own.name] = own
    push!(get!(port.description, "ownFunctions", Any[]), own.declaration)
end

declare!(port::Port, list::Union{AbstractVector,Tuple}) = foreach(own -> declare!(port, own), list)

"What each manifold was given, so that the suite can point out a misspelt name."
function functionnames(port::Port)
    given = String[name for (name, compute) in port.functions if compute !== nothing]
    any(!isnothing, values(port.steps)) && push!(given, "step")
    names = Fields("the port" => given)
    for kind in setdiff(keys(port.manifolds), ["product"])
        spec = Fields("kind" => kind, "n" => 3)
        kind in ("oblique", "stiefel", "grassmann", "fixed-rank") && (spec["p"] = 2)
        kind == "fixed-rank" && (spec["rank"] = 1)
        try
            functions = getfield(manifoldof(spec, port.manifolds), :functions)
            names[kind] = String[name for (name, compute) in functions if compute isa Function]
        catch
            # A manifold that cannot be made at this size will say so when it is asked.
        end
    end
    return names
end

function optionsof(params::Fields)
    options = params["options"]::Fields
    names = sort!(collect(keys(options)))
    values = Any[name == "maxIterations" ? Int(options[name]) : options[name] for name in names]
    return NamedTuple{Tuple(map(Symbol, names))}(Tuple(values))
end

"What `solve` returned, or one of its iterates, as the protocol has it."
function solution(@nospecialize(result), point::Array{Float64})
    fields = result isa Tuple ? Fields(zip(("x", "y", "status"), result)) : byname(result)
    filter!(field -> field.second !== nothing, fields)
    for (name, value) in collect(fields)
        if name in ("x", "y", "value", "iterations")
            fields[name] = name == "x" ? reals(value, point) : name == "y" ? reals(value) : number(value)
        elseif name == "iterates"
            fields[name] = Any[solution(each isa AbstractArray ? (each,) : each, point) for each in value]
        elseif name != "status"
            throw(ArgumentError("a result has no field $name. It has x, y, status, value, iterations and iterates."))
        end
    end
    return fields
end

function onproblem(@nospecialize(compute), method::String, manifolds::Fields, params::Fields)
    problem = Problem(params["problem"], manifolds)
    point, y = problem.layout.point, numbers(params["y"])
    x = shaped(numbers(params["x"]), point)
    if method == "barrier"
        parts = byname(compute(problem, x, y, params["mu"], shaped(numbers(params["d"]), point)))
        read(name, part) = name == "merit" ? number(part) : name == "dy" ? reals(part) : reals(part, point)
        return Fields(name => read(name, part) for (name, part) in parts)
    end
    records = Any[]
    result = solution(compute(problem, x, y, optionsof(params), Recorder(each -> push!(records, each), point)), point)
    isempty(records) || (result["trace"] = records)
    return result
end

function answer(port::Port, method::String, params::Fields)
    method == "describe" && return merge(port.description, Fields("methods" => functionnames(port)))
    if method in ("value", "functionGradient", "functionHessian")
        return answer(provided(port.ownfunctions, params["function"]), method, params)
    elseif haskey(GEOMETRY, method)
        spec = params["manifold"]
        spec["kind"] == "own" && return answer(provided(port.ownmanifolds, spec["name"]), method, params)
        compute, example = getproperty(manifoldof(spec, port.manifolds), Symbol(method)), Layout(spec).point
        result = compute(Any[shaped(numbers(params[name]), example) for name in GEOMETRY[method]]...)
        return isscalar(method) ? number(result) : reals(result, example)
    elseif method == "step"
        P = haskey(params, "P") ? (matrix(params["P"]),) : ()
        step = provided(port.steps, params["solver"])
        return reals(step(matrix(params["H"]), numbers(params["c"]), params["radius"], P...))
    end
    compute = provided(port.functions, method)
    # Hidden from inference, so that a port with no solver never compiles this part.
    manifolds = merge(port.manifolds, port.ownmanifolds)
    method == "clip" || return Base.invokelatest(onproblem, compute, method, manifolds, params)
    y, dy, g = numbers(params["y"]), numbers(params["dy"]), numbers(params["g"])
    return reals(compute(y, dy, g, params["mu"], optionsof(params)))
end

refusal(id, code::Int, message::String) = Fields("id" => id, "error" => Fields("code" => code, "message" => message))

function respond(port::Port, line::String)
    request = try
        decode(line)
    catch
        return refusal(nothing, UNREADABLE, "not JSON")
    end
    if !(request isa Fields && haskey(request, "id") && get(request, "method", nothing) isa String)
        return refusal(nothing, NO_REQUEST, "not a request with an id and a method")
    end
    try
        result = answer(port, request["method"], get(request, "params", Fields()))
        return Fields("id" => request["id"], "result" => result)
    catch failure
        failure isa NotImplemented && return refusal(request["id"], NOT_IMPLEMENTED, failure.message)
        # The innermost first, and as few as a report shows. Printing them with their types would take seconds.
        for frame in first(stacktrace(catch_backtrace()), 12)
            println(stderr, "  in ", frame.func, ", ", basename(String(frame.file)), " line ", frame.line)
        end
        return refusal(request["id"], FAILED, String(first(split(sprint(showerror, failure), "\n\n"))))
    end
end

"""
    serve(name; manifolds, steps, barrier, clip, solve, ...)

Answers requests until standard input ends. Supply any subset, and throw `NotImplemented("why")` to skip a case.
Tables are named tuples or `Dict`s, and lists hold strings or symbols.

- `manifolds`: for each kind, `create(n)`, `create(n, p)` or `create(n, p, rank)`, which gives a table of any of the
  functions in `Riptrm.GEOMETRY`. For `product` it is `create(factors, layout)`.
- `steps`: for each name, `step(H, c, radius) -> d`. `nothing` stands for a step that only `solve` has.
- `barrier(problem, x, y, mu, d)`: a table of any of `merit`, `c`, `Hd` and `dy`
- `clip(y, dy, g, mu, options) -> y`
- `solve(problem, x, y, options, record) -> (x, y, status)`. To have each iteration judged, call
  `record(mu, radius, x, y, d, trial)` in it. With `accepts`, it may return a table of `x`, `status` and any of `y`,
  `value`, `iterations` and `iterates` (a list of points, or of tables of `x` and `y`).
- `accepts`: for any constrained solver, a list, even empty, of "equalities", "bounds", "anyStart" and "callbacks"
- `promises`: any of "withinBounds", "feasible", "secondOrder" and "superlinear"
- `inequalities=false` if it takes only equalities or bounds, and `constraints=false` if it takes none
- `own_rules`: any of "dual", "radius", "stopping", "barrier" and "eigen": the rules in which it is not RIPTRM
- `preconditioned=true` if the step `tcg` may be given a fourth argument P, and then keeps to d'(P \\ d) ≤ radius²
- `first_order_retractions`, `notes`, `accuracy`, `precision="single"`: as in the protocol
- `instances`: the only manifolds to send, such as `[(kind="rotations", n=3)]`
- `timeouts`: `(request=seconds, solve=seconds)`. The default leaves room to compile.
- `own`: a list of `OwnManifold`s and `OwnFunction`s, or of what `wrap` gives
"""
function serve(
    name; manifolds=(;), steps=(;), barrier=nothing, clip=nothing, solve=nothing, own=(),
    accepts=nothing, promises=nothing, inequalities=nothing, constraints=nothing, own_rules=nothing,
    preconditioned=nothing, first_order_retractions=(), notes=(), accuracy=nothing, precision=nothing,
    instances=nothing, timeouts=TIMEOUTS,
)
    @nospecialize
    functions = Fields("barrier" => barrier, "clip" => clip, "solve" => solve)
    description = byname((;
        protocol=1, name, accepts, promises, inequalities, constraints, ownRules=own_rules, preconditioned, accuracy,
        precision, instances, timeouts,
    ))
    filter!(field -> field.second !== nothing, description)
    port = Port(description, byname(manifolds), byname(steps), functions, Fields(), Fields())
    description["manifolds"], description["steps"] = sort!([keys(port.manifolds)...]), sort!([keys(port.steps)...])
    description["firstOrderRetractions"], description["notes"] = Any[first_order_retractions...], Any[notes...]
    declare!(port, own)
    for line in eachline(stdin)
        all(isspace, line) || send(respond(port, line))
    end
end
