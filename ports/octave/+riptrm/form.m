function form = form(examples)
% FORM  How values like those in the cell array EXAMPLES map to flat real numbers.
% A value is an array of any size, real or complex, or a struct or cell array of such.
%   form.array(numbers), form.flat(value)  Row by row, and each real part before its imaginary part.
    first = examples{1};
    if isnumeric(first)
        shape = size(first);
        order = numel(shape):-1:1;
        width = 1 + ~all(cellfun(@isreal, examples));
        form.size = width * numel(first);
        form.array = @(numbers) permute(reshape(numbers, shape(order)), order);
        if width == 2, form.array = @(numbers) form.array(complex(numbers(1:2:end), numbers(2:2:end))); end
        form.flat = @(value) flat(value, shape, order, width);
        return
    end
    [listed, made] = deal(@(value) value(:), @(parts) reshape(parts, size(first)));
    if isstruct(first)
        names = fieldnames(first);
        listed = @(value) cellfun(@(name) value.(name), names, 'UniformOutput', false);
        made = @(parts) cell2struct(parts, names, 1);
    end
    members = cellfun(listed, examples, 'UniformOutput', false);
    members = [members{:}];
    parts = arrayfun(@(k) riptrm.form(members(k, :)), (1:size(members, 1))');
    sizes = [parts.size];
    form.size = sum(sizes);
    form.array = @(numbers) made(each({parts.array}, mat2cell(numbers(:), sizes)));
    form.flat = @(value) cell2mat(each({parts.flat}, listed(value)));
end

function values = each(functions, values)
    for k = 1:numel(functions), values{k} = functions{k}(values{k}); end
end

function numbers = flat(value, shape, order, width)
    if ~isnumeric(value) || numel(value) ~= prod(shape) || (size(value, 1) ~= shape(1) && ~isvector(value))
        error('riptrm:wrongSize', 'expected numbers in the size %s of the first point, got %s', ...
              mat2str(shape), mat2str(size(value)));
    end
    numbers = reshape(permute(full(value), order), [], 1);
    if width == 2, numbers = reshape([real(numbers), imag(numbers)].', [], 1); end
end
