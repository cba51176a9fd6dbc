# Between Julia values and the protocol's flat real numbers: row by row, and each real part before its imaginary part.

"A decoded list as numbers. null is `absent`."
numbers(list, absent::Float64=NaN) = Float64[something(entry, absent) for entry in list::Vector{Any}]

"A decoded list of rows."
matrix(rows) = Float64[something(rows[i][j], NaN) for i in 1:length(rows), j in 1:length(rows)]

byrows(a::AbstractArray) = ndims(a) < 2 ? a : permutedims(a, ndims(a):-1:1)

"Arrays such as an `ArrayPartition` are taken apart like structs, so that their parts keep their shapes."
function isplainarray(@nospecialize(value))
    value isa AbstractArray || return false
    return value isa Array || !(fieldcount(typeof(value)) == 1 && getfield(value, 1) isa Tuple{Vararg{Any}} &&
                                !(getfield(value, 1) isa Tuple{Vararg{eltype(value)}}))
end

"A field that holds no coordinate, such as a size."
isinert(@nospecialize(field)) = field isa Union{Integer,Symbol,AbstractString}

"""
    flat(value, example=value)

The numbers of a value that is like the example: a number, an array, a tuple or a struct of such, at any depth.
"""
flat(@nospecialize(value), @nospecialize(example) = value) = flatten!(Float64[], value, example)

# A solver asks for these thousands of times.
function flat(value::Array{Float64}, example::Array{Float64})
    return size(value) == size(example) ? reals(value) : flatten!(Float64[], value, example)
end

function flatten!(list::Vector{Float64}, @nospecialize(value), @nospecialize(example))
    if example isa Number
        value isa AbstractArray && (value = only(value))
        example isa Real && return push!(list, value)
        value = convert(typeof(float(example)), value)
    end
    if isplainarray(example)
        value isa Number && (value = [value])
        if filter(!=(1), collect(Int, size(value))) != filter(!=(1), collect(Int, size(example)))
            throw(DimensionMismatch("expected the size $(size(example)) of the first point, got $(size(value))"))
        end
        value isa Array{Float64} && eltype(example) <: Real && return append!(list, byrows(value))
        for (entry, like) in zip(byrows(collect(value)), byrows(collect(example)))
            flatten!(list, entry, like)
        end
    else
        for name in fieldnames(typeof(example))
            like = getfield(example, name)
            (example isa Number || !isinert(like)) && flatten!(list, getfield(value, name), like)
        end
    end
    return list
end

"The value like the example whose `flat` is this list."
shaped(list::Vector{Float64}, @nospecialize(example)) = fillfrom!(copy(list), example)
shaped(list::Vector{Float64}, example::Array{Float64}) = copy(byrows(reshape(list, reverse(size(example)))))

function fillfrom!(list::Vector{Float64}, @nospecialize(example))
    example isa Real && return oftype(float(example), popfirst!(list))
    example isa Number && (example = float(example))
    if example isa Array{Float64}
        return shaped(splice!(list, 1:length(example)), example)
    elseif isplainarray(example)
        array = byrows(map(like -> fillfrom!(list, like), byrows(collect(example))))
        return example isa Array ? array : convert(typeof(example), array)
    end
    parts = Any[getfield(example, k) for k in 1:nfields(example)]
    map!(part -> isinert(part) ? part : fillfrom!(list, part), parts, parts)
    example isa Union{Tuple,NamedTuple} || return isempty(parts) ? example : typeof(example)(parts...)
    return example isa Tuple ? Tuple(parts) : NamedTuple{keys(example)}(Tuple(parts))
end

"The numbers of an answer that must be real: a number, an array, or a list of the parts of a product's point."
function reals(@nospecialize(value))
    value isa Real && return Float64[value]
    value isa AbstractArray{<:Real} && return reals(convert(Array{Float64}, value))
    value isa Union{AbstractVector,Tuple} && return reduce(append!, Any[reals(part) for part in value]; init=Float64[])
    throw(ArgumentError("expected real numbers, got $(repr(value; context=:limit => true))"))
end

reals(value::Array{Float64}) = append!(Float64[], byrows(value))

"The numbers of a point or tangent vector. One that is returned as a vector is taken for `vec` of the matrix."
function reals(@nospecialize(value), point::Array{Float64})
    isvec = value isa AbstractVector{<:Real} && length(value) == length(point)
    return reals(isvec && ndims(point) > 1 ? reshape(collect(value), size(point)) : value)
end

number(@nospecialize(value)) = only(reals(value))
