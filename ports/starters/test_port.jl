# A test for each law. Run it with `julia test_port.jl`, or include it in test/runtests.jl.
include("Riptrm/test_laws.jl")

RiptrmTest.test_laws(joinpath(@__DIR__, "port.jl"))
