# Records of a run, for `solve` and for `riptrm audit`.

"Calls `keep` with each record. Its fields may be given by name, and then `mu` and `y` left out."
struct Recorder <: Function
    keep::Function
    point::Array{Float64}
end

function (recorder::Recorder)(mu, radius, x, y, d, trial)
    @nospecialize
    record = Fields("mu" => number(mu), "radius" => number(radius))
    record["x"], record["d"], record["trial"] = (reals(each, recorder.point) for each in Any[x, d, trial])
    record["y"] = reals(y)
    recorder.keep(record)
    return nothing
end

(recorder::Recorder)(; mu=0.0, radius, x, y=Float64[], d, trial) = recorder(mu, radius, x, y, d, trial)

"""
    trace = Riptrm.trace(path, problem, options; own_rules=[])

Writes a run for `riptrm audit`. `problem` is a `Problem`, or what `Riptrm.decode` makes of a problem file. Call
`trace.record(mu, radius, x, y, d, trial)` in each inner iteration and, if you like, `trace.finish(x, y, status)`.
"""
function trace(path, problem, options; own_rules=String[])
    # Closed after every line, so that a solver that dies leaves a trace that can be read.
    writeline(line, mode="a") = open(file -> println(file, encode(line)), path, mode)
    source = problem isa Problem ? problem.source : problem
    writeline((; format="riptrm-trace/1", problem=source, options, ownRules=own_rules), "w")
    point = Layout(decode(encode(source))["manifold"]).point
    finish(x, y, status) = writeline((; result=(; x=reals(x, point), y=reals(y), status)))
    return (; record=Recorder(writeline, point), finish)
end
