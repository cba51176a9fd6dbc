function manifold = product(factors, layout)
% PRODUCT  A product of your own manifolds. List it as port.manifolds.product = @riptrm.product.
    totals = struct('dimension', @sum, 'inner', @sum, 'distance', @norm);
    manifold = struct();
    for name = fieldnames(riptrm.geometry())'
        method = name{1};
        if ~all(cellfun(@(factor) isfield(factor, method), factors)), continue; end
        each = @(varargin) on_each_factor(factors, method, cellfun(layout.split, varargin, 'UniformOutput', false));
        if isfield(totals, method)
            total = totals.(method);
            manifold.(method) = @(varargin) total(layout.join(each(varargin{:})));
        else
            manifold.(method) = @(varargin) layout.join(each(varargin{:}));
        end
    end
end

function results = on_each_factor(factors, method, arrays)
    parts = vertcat(arrays{:}, cell(0, numel(factors)));
    results = cell(size(factors));
    for k = 1:numel(factors)
        compute = factors{k}.(method);
        results{k} = compute(parts{:, k});
    end
end
