function value = decode(text)
% DECODE  JSON at full double precision, which jsondecode alone does not keep.
% A list of numbers becomes a column, and a list of such lists a cell array of columns. In it null is NaN.

    % Outside strings, wrap numbers in marked strings, so that sscanf is the one to read them.
    [strings, between] = regexp(text, '"[^"\\]*(?:\\.[^"\\]*)*"', 'match', 'split');
    between = regexprep(between, '\[([-+.\deE,\snul]*)\]', '"@@$1"');
    between = regexprep(between, '(:\s*)(-?\d[-+.\deE]*)', '$1"@@$2"');
    between = regexprep(between, '\s', '');
    strings = regexprep(strings, '^"@', '"@=');
    pieces = [between; strings, {''}];
    value = unwrap_numbers(jsondecode([pieces{:}]));
end

function value = unwrap_numbers(value)
    if ischar(value)
        if strncmp(value, '@@', 2)
            value = reshape(sscanf(strrep(value(3:end), 'null', 'NaN'), '%f,'), [], 1);
        elseif strncmp(value, '@=', 2)
            value(2) = [];
        end
    elseif iscell(value)
        value = cellfun(@unwrap_numbers, value, 'UniformOutput', false);
    elseif isstruct(value) && isscalar(value)
        value = structfun(@unwrap_numbers, value, 'UniformOutput', false);
    elseif isstruct(value)
        value = unwrap_numbers(num2cell(value));
    end
end
