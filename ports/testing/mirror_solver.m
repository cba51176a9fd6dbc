% mirror_solver.py, in Octave.
1;

function [x, y, status, info] = solve(problem, x, y, options, record)
    [g, f, shaped] = deal(problem.values(x), problem.objective, @(v) reshape(v, size(x)));
    info.iterates = {problem.lower, problem.upper, f.gradient(x), f.hessian(x, x), shaped(f.hessian(x) * x(:))};
    J = problem.jacobian(x);
    info.iterates{end + 1} = struct('x', shaped(J(1, :)), 'y', g);
    [y, status, info.value, info.iterations] = deal([], 'infeasible', f.value(x), sum(problem.equality));
end

function d = tcg(H, c, radius, P)
    d = c;
    if nargin == 4, d = P * c; end
end

port = struct('name', 'mirror', 'solve', @solve, 'inequalities', false, 'preconditioned', true);
port.manifolds.euclidean = @(n, p) struct();
port.steps.tcg = @tcg;
port.accepts = {};
port.promises = {'feasible'};
port.timeouts.solve = 99;
riptrm.serve(port);
