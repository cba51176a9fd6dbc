# The installed Manifolds.jl as a port, on the kinds that the suite has formulas for, or on those that are named.
#   riptrm verify --port "julia manifolds_port.jl sphere stiefel"

include("Riptrm/Riptrm.jl")
include("Riptrm/manifolds.jl")
include("Riptrm/kinds.jl")
using Manifolds

kinds = isempty(ARGS) ? keys(RiptrmKinds.KINDS) : ARGS
Riptrm.serve("Manifolds.jl $(pkgversion(Manifolds))"; manifolds=RiptrmKinds.manifolds(kinds))
