function example_solver()
% EXAMPLE_SOLVER  A whole constrained solver: an augmented Lagrangian method with Newton steps, which treats bounds as
% constraints. From this folder:  riptrm verify --port "octave-cli --no-history --eval example_solver"
    port = struct('name', 'AL', 'solve', @solve, 'accepts', {{'equalities', 'bounds', 'anyStart', 'callbacks'}});
    port.manifolds.euclidean = @(n, p) struct();
    riptrm.serve(port);
end

function [x, w, status, info] = solve(problem, x, ~, options, ~)
    [f, m, n, status] = deal(problem.objective, numel(problem.constraints), numel(x), 'limit');
    [least, y, rho] = deal(zeros(m + 2 * n, 1), zeros(m + 2 * n, 1), 10);
    least(problem.equality) = -Inf;
    slacks = @(x) [problem.values(x); x(:) - problem.lower(:); problem.upper(:) - x(:)];
    for k = 1:options.maxIterations
        % max would drop a NaN.
        merit = @(x) f.value(x) + sum(max(least, y - rho * slacks(x)) .^ 2) / (2 * rho) + 0 * sum(problem.values(x));
        [before, w, J] = deal(merit(x), max(least, y - rho * slacks(x)), [problem.jacobian(x); eye(n); -eye(n)]);
        [gradient, violation] = deal(reshape(f.gradient(x), [], 1) - J' * w, norm(w - y) / rho);
        if hypot(norm(gradient), violation) <= options.tolerance, status = 'converged'; break; end
        H = f.hessian(x) + rho * J' * ((w > least) .* J);
        for i = 1:m, H = H - w(i) * problem.constraints{i}.hessian(x); end
        if ~(norm([x(:); rho; H(:); gradient]) < 1e14), status = 'failed'; break; end
        if norm(gradient) <= violation, [y, rho] = deal(w, 2 * rho); continue; end
        [V, values] = eig((H + H') / 2, 'vector');
        d = -V * (V' * gradient ./ max(abs(values), 1e-12));
        while ~(merit(x + reshape(d, size(x))) <= before + 1e-4 * gradient' * d + 1e-14 * abs(before))
            d = d / 2;
            if norm(d) <= 1e-14 * (1 + norm(x(:))), [w, status, info] = deal([], 'stalled', struct()); return; end
        end
        x(:) = x(:) + d;
    end
    [w, info] = deal(w(1:m), struct('value', f.value(x), 'iterations', k));
end
