"""
A `@testset` with a test for each law. In a test file:

    include("Riptrm/test_laws.jl")
    using .RiptrmTest

    test_laws(joinpath(@__DIR__, "port.jl"); known_failures=Dict("geometry/distance" => "acos loses half the digits"))
"""
module RiptrmTest

using Test

export test_laws

include("json.jl")

"In seconds. A port that loads a package for the first time must wait until that is precompiled."
const START_TIMEOUT = 900

"The nearest riptrm: the one that RIPTRM names, the project's own, or that on the PATH."
function executable(folder::String)
    named = get(ENV, "RIPTRM", "")
    # On Windows a backslash is part of a path.
    isempty(named) || return Base.shell_split(Sys.iswindows() ? replace(named, '\\' => '/') : named)
    node = Sys.which("node")
    node === nothing && error("riptrm needs Node.js 20.19 or later, and there is no `node` on the PATH.")
    parts = splitpath(folder)
    for depth in length(parts):-1:1
        script = joinpath(parts[1:depth]..., "node_modules", "riptrm", "dist", "cli", "main.js")
        isfile(script) && return [node, script]
    end
    found = Sys.which(Sys.iswindows() ? "riptrm.cmd" : "riptrm")
    found === nothing || return [found]
    error("riptrm is not on the PATH, nor in a node_modules at or above $folder. ",
          "Install it there with npm, or set RIPTRM to the command that runs it.")
end

shellcommand(words) = Sys.iswindows() ? Base.escape_microsoft_c_args(words...) : Base.shell_escape_posixly(words...)

listed(value) = value isa AbstractString ? [value] : value

function knownfile(known, folder::String)
    known isa AbstractString && return abspath(known)
    failures = known isa AbstractDict ? [(; law, reason) for (law, reason) in known] : known
    path = joinpath(folder, "known_failures.json")
    write(path, encode((; format="riptrm-known-failures/1", failures)))
    return path
end

function verify(port::String, words::Vector{String})
    isscript = endswith(port, ".jl") && (isfile(port) || !occursin(' ', port))
    folder = isscript ? dirname(abspath(port)) : pwd()
    command = isscript ? shellcommand([Base.julia_cmd().exec..., "--startup-file=no", abspath(port)]) : port
    # The port loads what these tests can, and the standard library, which Pkg.test hides.
    paths = join([Base.load_path()..., "@stdlib"], Sys.iswindows() ? ';' : ':')
    run = `$(executable(folder)) verify --port $command --start-timeout $START_TIMEOUT $words --json -`
    log = IOBuffer()
    run = addenv(run, "JULIA_LOAD_PATH" => paths, "NO_COLOR" => "1")
    report = read(pipeline(ignorestatus(run); stderr=log), String)
    isempty(report) && error("riptrm verify gave no report:\n", String(take!(log)))
    return decode(report)
end

"""
    test_laws(port; only, require, known_failures, seed, runs, accuracy, flags)

Runs `riptrm verify` once. A law that is skipped, or known to fail, counts as broken, and a failure prints its finding.

- `port`: a Julia file, which this Julia runs in this environment, or any command
- `only`, `require`: prefixes of law ids: those to run, and those that may not be skipped
- `known_failures`: a `Dict` of law and reason, a list of `(; law, variant, severity, reason)`, or a file of them
- `flags`: further words for `riptrm verify`
"""
function test_laws(
    port; only=(), require=(), known_failures=nothing, seed=nothing, runs=nothing, accuracy=nothing, flags=(),
)
    @testset "riptrm" begin
        report = mktempdir() do scratch
            known = known_failures === nothing ? nothing : knownfile(known_failures, scratch)
            settings = Pair["--seed"=>seed, "--runs"=>runs, "--accuracy"=>accuracy, "--known-failures"=>known]
            append!(settings, "--only" => law for law in listed(only))
            append!(settings, "--require" => law for law in listed(require))
            words = String[string(word) for pair in settings if pair.second !== nothing for word in pair]
            verify(String(port), append!(words, string(word) for word in listed(flags)))
        end
        foreach(line -> @warn(line), get(report, "warnings", []))
        foreach(each -> @warn("Stale known failure: $each"), get(report, "stale", []))
        @testset "$(test["name"])" for test in report["tests"]
            outcome = test["outcome"]
            outcome in ("failure", "error") && println(test["text"])
            outcome == "skip" ? (@test_skip outcome == "pass") : (@test outcome == "pass" broken = outcome == "known")
        end
    end
end

end
