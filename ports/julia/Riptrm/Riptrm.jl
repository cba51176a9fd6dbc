"""
Turns plain Julia functions into a port that `riptrm verify --port` can check. It needs only the standard library.

    include("Riptrm/Riptrm.jl")
    using .Riptrm

A point of a matrix manifold is a `Matrix`, and any other a `Vector`. A point of a product is one flat `Vector`.
Tangent vectors and Euclidean derivatives have the shape of a point. Start at `?serve`.
"""
module Riptrm

# Every run compiles the kit again, and that costs more than optimised code would save.
Base.Experimental.@optlevel 1
Base.Experimental.@max_methods 1

export serve, product, NotImplemented, OwnManifold, OwnFunction

"Throw it to skip a case. Any other exception is a violation."
struct NotImplemented <: Exception
    message::String
end

Base.showerror(io::IO, error::NotImplemented) = print(io, error.message)

include("json.jl")
include("coordinates.jl")
include("geometry.jl")
include("problem.jl")
include("own.jl")
include("trace.jl")
include("serve.jl")

end
