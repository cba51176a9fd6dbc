function layout = layout(spec)
% LAYOUT  How the protocol's flat, row-major coordinates map to arrays.
%   layout.array(numbers), layout.flat(x)  From flat coordinates to a point or tangent vector, and back.
%   layout.split(x), layout.join(parts)    From a point of a product to a cell array of its factors, and back.
%   layout.factors                         Their descriptions, with nested products flattened.
%   layout.shapes                          The rows and columns of each.
    layout.factors = flatten(spec);
    shapes = cellfun(@shape_of, layout.factors, 'UniformOutput', false);
    sizes = cellfun(@prod, shapes);
    layout.shapes = shapes;
    layout.size = sum(sizes);
    layout.split = @(x) cellfun(@by_rows, mat2cell(x(:), sizes)', shapes, 'UniformOutput', false);
    layout.join = @join_parts;
    if strcmp(spec.kind, 'product') || shapes{1}(2) == 1
        layout.array = @(numbers) numbers(:);
    else
        layout.array = @(numbers) by_rows(numbers, shapes{1});
    end
    layout.flat = @flat;
end

function factors = flatten(spec)
    factors = {spec};
    if strcmp(spec.kind, 'product')
        nested = cellfun(@flatten, riptrm.items(spec.factors), 'UniformOutput', false);
        factors = [nested{:}];
    end
end

function shape = shape_of(spec)
    shape = [spec.n, 1];
    if any(strcmp(spec.kind, {'symmetric', 'skew', 'spd', 'rotations'}))
        shape(2) = spec.n;
    elseif strcmp(spec.kind, 'hyperbolic')
        shape(1) = spec.n + 1;
    elseif isfield(spec, 'p')
        shape(2) = spec.p;
    end
end

function matrix = by_rows(numbers, shape)
    matrix = reshape(numbers, shape([2, 1])).';
end

function numbers = flat(x)
    if iscell(x)
        numbers = join_parts(x);
    else
        numbers = reshape(x.', [], 1);
    end
end

function numbers = join_parts(parts)
    columns = cellfun(@flat, parts, 'UniformOutput', false);
    numbers = vertcat(columns{:});
end
