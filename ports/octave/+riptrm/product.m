function manifold = product(factors, layout)
% PRODUCT  A product of your own manifolds. List it as port.manifolds.product = @riptrm.product.
    totals = struct('dimension', @sum, 'inner', @sum, 'distance', @norm);
    shapes = vertcat(layout.shapes{:});
    names = fieldnames(riptrm.geometry());
    for k = 1:numel(factors), names = names(isfield(factors{k}, names)); end
    manifold = struct();
    for name = names(:)'
        method = name{1};
        if isfield(totals, method)
            total = totals.(method);
            manifold.(method) = @(varargin) total(on_each_factor(factors, method, shapes, varargin));
        else
            manifold.(method) = @(varargin) on_each_factor(factors, method, shapes, varargin);
        end
    end
end

function result = on_each_factor(factors, method, shapes, arrays)
% It does the work of layout.split and layout.join in one loop, since their calls would cost more than the factors'.
    result = [];
    parts = arrays;
    last = 0;
    for k = 1:numel(factors)
        rows = shapes(k, 1);
        columns = shapes(k, 2);
        range = last + 1:last + rows * columns;
        last = last + rows * columns;
        for j = 1:numel(arrays), parts{j} = reshape(arrays{j}(range), columns, rows).'; end
        compute = factors{k}.(method);
        part = compute(parts{:}).';
        result = [result; part(:)]; %#ok<AGROW>
    end
end
