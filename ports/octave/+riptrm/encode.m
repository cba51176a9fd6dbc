function text = encode(value)
% ENCODE  JSON with 17 digits, and with NaN and Inf written as such. jsonencode rounds, and writes them as null.
% A cell array is always a list. A matrix is written flat, row by row.
    if isnumeric(value) && isreal(value)
        text = sprintf('%.17g,', full(value).');
        text = text(1:end - 1);
        if ~isscalar(value), text = ['[' text ']']; end
    elseif ischar(value) || isstring(value) || islogical(value)
        text = jsonencode(value);
    elseif iscell(value)
        items = cellfun(@riptrm.encode, value, 'UniformOutput', false);
        text = ['[' without_last(sprintf('%s,', items{:})) ']'];
    elseif isstruct(value)
        items = [fieldnames(value), cellfun(@riptrm.encode, struct2cell(value), 'UniformOutput', false)]';
        text = '{}';
        if ~isempty(items), text = ['{' without_last(sprintf('"%s":%s,', items{:})) '}']; end
    else
        error('riptrm:notReal', 'expected real numbers, got %s', mat2str(value, 4));
    end
end

function text = without_last(text)
    text = text(1:end - 1);
end
