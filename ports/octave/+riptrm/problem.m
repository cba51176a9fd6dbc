function problem = problem(source, manifolds)
% PROBLEM  Minimise problem.objective over problem.manifold, with each of problem.constraints{i} at least 0.
% Each function has value(x), its Euclidean gradient(x), and hessian(x, v), the Hessian applied to v.
% Without v, hessian(x) is the whole matrix, in the order of x(:).
%   problem.equality              For each constraint, whether it must be 0 instead.
%   problem.lower, problem.upper  Bounds in the shape of a point, infinite where there is none.
%   problem.values(x)             The constraints, as a column.
%   problem.jacobian(x)           A row for each constraint: its Euclidean gradient, in the order of x(:).
% SOURCE is a riptrm-problem/1 in polynomials, from riptrm.decode. MANIFOLDS is as for riptrm.serve.
    layout = riptrm.layout(source.manifold);
    stated = {};
    if isfield(source, 'constraints'), stated = riptrm.items(source.constraints); end
    callbacks = cellfun(@(g) g.callback, stated(cellfun(@(g) isfield(g, 'callback'), stated)));
    riptrm.callback(callbacks);
    constraints = cellfun(@(g) compile(g, layout), stated, 'UniformOutput', false);
    problem.manifold = riptrm.manifold(source.manifold, manifolds);
    problem.layout = layout;
    problem.objective = compile(source.objective, layout);
    problem.constraints = constraints;
    problem.equality = logical(cellfun(@(g) isfield(g, 'equality') && g.equality, stated(:)));
    problem.lower = layout.array(bound(source, 'lower', -Inf(layout.size, 1)));
    problem.upper = layout.array(bound(source, 'upper', Inf(layout.size, 1)));
    problem.values = @(x) cellfun(@(g) g.value(x), constraints(:));
    problem.jacobian = @(x) jacobian(constraints, x);
end

function bounds = bound(source, side, bounds)
    if ~isfield(source, side), return; end
    given = ~isnan(source.(side));
    bounds(given) = source.(side)(given);
end

function rows = jacobian(constraints, x)
    rows = zeros(numel(constraints), numel(x));
    for i = 1:numel(constraints), rows(i, :) = reshape(constraints{i}.gradient(x), 1, []); end
end

function f = compile(stated, layout)
    if isfield(stated, 'callback')
        [k, flat] = deal(stated.callback, layout.flat);
        f.value = @(x) riptrm.callback('values', k, flat(x), []);
        f.gradient = @(x) layout.array(riptrm.callback('gradients', k, flat(x), []));
        product = @(x, v) layout.array(riptrm.callback('hessians', k, flat(x), flat(v)));
        whole = @(x) cell2mat(riptrm.items(riptrm.callback('hessians', k, flat(x), [])));
    else
        [f, product, whole] = polynomial(riptrm.items(stated.polynomial), layout);
    end
    order = layout.array((1:layout.size)');
    f.hessian = @(varargin) hessian(product, whole, order(:), varargin{:});
end

function result = hessian(product, whole, order, x, v)
    if nargin == 5
        result = product(x, v);
    else
        result = whole(x);
        result = result(order, order);
    end
end

function [f, product, whole] = polynomial(terms, layout)
    % Short terms are padded with the index of an extra coordinate that is always one.
    one = layout.size + 1;
    plain.coefficients = zeros(numel(terms), 1);
    plain.indices = repmat(one, numel(terms), max([2, cellfun(@numel, terms) - 1]));
    plain.removed = zeros(numel(terms), 0);
    for t = 1:numel(terms)
        plain.coefficients(t) = terms{t}(1);
        plain.indices(t, 1:numel(terms{t}) - 1) = terms{t}(2:end) + 1;
    end
    first = differentiate(plain, one);
    second = differentiate(first, one);
    flat = layout.flat;
    gather = @(table) sparse(table.removed(:, 1), (1:numel(table.coefficients))', 1, one - 1, numel(table.coefficients));
    [into_gradient, into_hessian] = deal(gather(first), gather(second));
    whole = @(x) accumarray(second.removed, evaluate(second, [flat(x); 1]), [one - 1, one - 1]);
    second.indices = [second.indices, second.removed(:, 2) + one];
    f.value = @(x) sum(evaluate(plain, [flat(x); 1]));
    f.gradient = @(x) layout.array(full(into_gradient * evaluate(first, [flat(x); 1])));
    product = @(x, v) layout.array(full(into_hessian * evaluate(second, [flat(x); 1; flat(v)])));
end

function derivative = differentiate(table, one)
% The product rule: each factor of each term in turn moves from indices to removed.
    degree = size(table.indices, 2);
    derivative.coefficients = zeros(0, 1);
    derivative.indices = zeros(0, degree - 1);
    derivative.removed = zeros(0, size(table.removed, 2) + 1);
    for k = 1:degree
        used = table.indices(:, k) < one;
        derivative.coefficients = [derivative.coefficients; table.coefficients(used, :)];
        derivative.indices = [derivative.indices; table.indices(used, [1:k - 1, k + 1:degree])];
        derivative.removed = [derivative.removed; table.removed(used, :), table.indices(used, k)];
    end
end

function terms = evaluate(table, coordinates)
    terms = table.coefficients .* prod(reshape(coordinates(table.indices), size(table.indices)), 2);
end
