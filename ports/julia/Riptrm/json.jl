# JSON as the protocol uses it: every number is a Float64, and NaN and Inf are written as such.

const Fields = Dict{String,Any}

mutable struct Reader
    text::String
    at::Int
end

notjson() = throw(ArgumentError("not JSON"))

byte(reader::Reader) = reader.at <= ncodeunits(reader.text) ? Char(codeunit(reader.text, reader.at)) : '\0'

function lookahead(reader::Reader)
    while byte(reader) in (' ', '\t', '\r', '\n')
        reader.at += 1
    end
    return byte(reader)
end

consume(reader::Reader, wanted::Char) = lookahead(reader) == wanted ? (reader.at += 1) : notjson()

function readunit(reader::Reader)
    reader.at += 4
    return parse(UInt16, reader.text[reader.at-3:reader.at]; base=16)
end

function readtext(reader::Reader)
    consume(reader, '"')
    text = IOBuffer()
    while (letter = byte(reader)) != '"'
        letter == '\0' && notjson()
        if letter != '\\'
            write(text, UInt8(letter))
        elseif (reader.at += 1; byte(reader)) != 'u'
            k = findfirst(byte(reader), "bfnrt")
            write(text, k === nothing ? byte(reader) : "\b\f\n\r\t"[k])
        else
            units = [readunit(reader)]
            # A surrogate pair.
            units[1] >> 10 == 0x36 && (reader.at += 2; push!(units, readunit(reader)))
            write(text, transcode(String, units))
        end
        reader.at += 1
    end
    reader.at += 1
    return String(take!(text))
end

function readvalue(reader::Reader)
    opening = lookahead(reader)
    opening == '"' && return readtext(reader)
    if opening == '[' || opening == '{'
        items = opening == '[' ? Any[] : Fields()
        reader.at += 1
        while lookahead(reader) != (opening == '[' ? ']' : '}')
            isempty(items) || consume(reader, ',')
            if items isa Fields
                key = readtext(reader)
                consume(reader, ':')
                items[key] = readvalue(reader)
            else
                push!(items, readvalue(reader))
            end
        end
        reader.at += 1
        return items
    end
    start = reader.at
    while !(byte(reader) in (',', ']', '}', ' ', '\t', '\r', '\n', '\0'))
        reader.at += 1
    end
    word = SubString(reader.text, start, prevind(reader.text, reader.at))
    return word == "null" ? nothing : word == "true" ? true : word == "false" ? false : parse(Float64, word)
end

"The value of a JSON text, in `Dict`s and `Vector`s."
function decode(text::AbstractString)
    reader = Reader(String(text), 1)
    value = readvalue(reader)
    lookahead(reader) == '\0' || notjson()
    return value
end

function writevalue(io::IOBuffer, @nospecialize(value))
    if value === nothing
        write(io, "null")
    elseif value isa Union{Bool,Int,Float64}
        write(io, string(value))
    elseif value isa Real
        write(io, string(Float64(value)))
    elseif value isa Union{AbstractString,Symbol}
        write(io, '"')
        for letter in String(value)::String
            isspecial = letter < ' ' || letter == '"' || letter == '\\'
            isspecial ? write(io, "\\u", string(UInt32(letter); base=16, pad=4)) : write(io, letter)
        end
        write(io, '"')
    else
        isobject = value isa Union{AbstractDict,NamedTuple}
        isobject || value isa Union{AbstractVector,Tuple} || throw(ArgumentError("JSON has no $(typeof(value))"))
        write(io, isobject ? '{' : '[')
        isfirst = true
        for key in keys(value)
            isfirst || write(io, ',')
            isfirst = false
            isobject && (writevalue(io, key); write(io, ':'))
            writevalue(io, value[key])
        end
        write(io, isobject ? '}' : ']')
    end
    return nothing
end

function encode(@nospecialize(value))
    io = IOBuffer()
    writevalue(io, value)
    return String(take!(io))
end
