function problem = problem(source, manifolds)
% PROBLEM  Minimise problem.objective over problem.manifold, with each of problem.constraints{i} at least 0.
% Each function has value(x), its Euclidean gradient(x), and hessian(x, v), the Hessian applied to v.
% SOURCE is a riptrm-problem/1 in polynomials, from riptrm.decode. MANIFOLDS is as for riptrm.serve.
    layout = riptrm.layout(source.manifold);
    compile = @(stated) polynomial(riptrm.items(stated.polynomial), layout);
    constraints = {};
    if isfield(source, 'constraints'), constraints = riptrm.items(source.constraints); end
    problem.manifold = riptrm.manifold(source.manifold, manifolds);
    problem.layout = layout;
    problem.objective = compile(source.objective);
    problem.constraints = cellfun(compile, constraints, 'UniformOutput', false);
end

function f = polynomial(terms, layout)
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
    second.indices = [second.indices, second.removed(:, 2) + one];
    f.value = @(x) sum(evaluate(plain, [flat(x); 1]));
    f.gradient = @(x) layout.array(full(into_gradient * evaluate(first, [flat(x); 1])));
    f.hessian = @(x, v) layout.array(full(into_hessian * evaluate(second, [flat(x); 1; flat(v)])));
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
