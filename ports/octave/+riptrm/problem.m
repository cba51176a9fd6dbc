function problem = problem(source, manifold, layout)
% PROBLEM  Minimise problem.objective over problem.manifold, with each of problem.constraints{i} at least 0.
% Each function has value(x), its Euclidean gradient(x), and hessian(x, v), the Hessian applied to v.
% Without v, hessian(x) is the whole matrix, in the order of x(:).
%   problem.equality              For each constraint, whether it must be 0 instead.
%   problem.lower, problem.upper  Bounds in the shape of a point, infinite where there is none.
%   problem.values(x)             The constraints, as a column.
%   problem.jacobian(x)           A row for each constraint: its Euclidean gradient, in the order of x(:).
% Call it as riptrm.problem(source, manifolds). SOURCE is a riptrm-problem/1 in polynomials, from riptrm.decode, and
% MANIFOLDS is as for riptrm.serve. In their place, serve gives a manifold that it has kept, with its layout.
    if nargin == 2
        manifold = riptrm.manifold(source.manifold, manifold);
        layout = riptrm.layout(source.manifold);
    end
    stated = {};
    if isfield(source, 'constraints'), stated = riptrm.items(source.constraints); end
    callbacks = cellfun(@(g) g.callback, stated(cellfun(@(g) isfield(g, 'callback'), stated)));
    riptrm.callback(callbacks);
    constraints = cellfun(@(g) compile(g, layout), stated, 'UniformOutput', false);
    problem.manifold = manifold;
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
    lengths = cellfun('length', terms);
    listed = zeros(max([3, lengths]), numel(terms)) + one - 1;
    listed((1:size(listed, 1))' <= lengths) = vertcat(terms{:});
    plain = struct('coefficients', listed(1, :)', 'indices', listed(2:end, :)' + 1, 'removed', zeros(numel(terms), 0));
    first = differentiate(plain, one);
    second = differentiate(first, one);
    flat = layout.flat;
    gather = @(table) sparse(table.removed(:, 1), (1:numel(table.coefficients))', 1, one - 1, numel(table.coefficients));
    into_gradient = gather(first);
    into_hessian = gather(second);
    whole = @(x) accumarray(second.removed, evaluate(second, [flat(x); 1]), [one - 1, one - 1]);
    second.indices = [second.indices, second.removed(:, 2) + one];
    f.value = @(x) sum(evaluate(plain, [flat(x); 1]));
    f.gradient = @(x) layout.array(full(into_gradient * evaluate(first, [flat(x); 1])));
    product = @(x, v) layout.array(full(into_hessian * evaluate(second, [flat(x); 1; flat(v)])));
end

function derivative = differentiate(table, one)
% The product rule: each factor of each term in turn moves from indices to removed.
    [count, degree] = size(table.indices);
    indices = table.indices(:);
    used = reshape(find(indices < one), [], 1);
    term = mod(used - 1, count) + 1;
    places = 0:degree - 2;
    others = term + count * (places + (places >= (used - term) / count));
    derivative.coefficients = table.coefficients(term, :);
    derivative.indices = reshape(indices(others), size(others));
    derivative.removed = [table.removed(term, :), indices(used, :)];
end

function terms = evaluate(table, coordinates)
    terms = table.coefficients .* prod(reshape(coordinates(table.indices), size(table.indices)), 2);
end
