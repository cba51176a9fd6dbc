function value = decode(text)
% DECODE  JSON at full double precision, which jsondecode alone does not keep.
% A list of numbers becomes a column, and a list of such lists a cell array of columns. In it null is NaN.
% Each call of a function costs Octave more than a pass over the text, so this makes few.

    % Valid JSON has no control characters in strings. Two of them stand there for what could begin a number.
    text(text < 32) = ' ';
    inside = mod(cumsum(regexprep(text, '\\.', '  ') == '"'), 2) == 1;
    text(inside & text == '[') = char(2);
    text(inside & text == ':') = char(3);
    % Numbers become strings that begin with a third, so that sscanf is the one to read them. Short integers are exact.
    numbers = {'\[([-+.\deE, nul]*)\]', '(?<=:) *(?!\d{1,9}[ ,}])(-?\d[-+.\deE]*)'};
    text = regexprep(text, numbers, '"\\u0001$1"');
    text(text == 2) = '[';
    text(text == 3) = ':';
    value = read_numbers({jsondecode(text)});
    value = value{1};
end

function values = read_numbers(values)
    marked = strncmp(values, char(1), 1);
    for k = find(marked)'
        values{k} = reshape(sscanf(strrep(values{k}(2:end), 'null', 'NaN'), '%f ,'), [], 1);
    end
    for k = find(cellfun('isclass', values, 'struct') | cellfun('isclass', values, 'cell'))'
        value = values{k};
        if iscell(value)
            values{k} = read_numbers(value);
        elseif ~isscalar(value)
            values{k} = read_numbers(num2cell(value));
        elseif ~isempty(strfind(jsonencode(value), '\u0001')) %#ok<STREMP> Octave 7 has no contains.
            values{k} = cell2struct(read_numbers(struct2cell(value)), fieldnames(value), 1);
        end
    end
end
