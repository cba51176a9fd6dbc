function port = my_solver()
% Replace these functions with calls into your solver, and delete those that it lacks.
    port.name = 'my Octave port';
    port.manifolds.sphere = @unit_sphere;
    port.manifolds.product = @riptrm.product;
    port.steps.cauchy = @cauchy;
    port.barrier = @barrier;
    port.clip = @clip_duals;
    % To have whole runs judged, add port.solve = @solve, with
    %   function [x, y, status] = solve(problem, x, y, options, record)
    % Call record(mu, radius, x, y, d, trial) in each inner iteration. The status is converged, limit or stalled.
end

function manifold = unit_sphere(n)
% Also possible: exp(x, v), log(x, z), distance(x, z) and transport(x, v, w).
    project = @(x, a) a - (x' * a) * x;
    manifold.dimension = @() n - 1;
    manifold.inner = @(x, u, v) u' * v;
    manifold.project = project;
    manifold.retract = @(x, v) (x + v) / norm(x + v);
    manifold.gradient = project;
    manifold.hessian = @(x, egrad, ehess, v) project(x, ehess - (x' * egrad) * v);
end

function d = cauchy(H, c, radius)
% The minimiser of c'*d + d'*H*d/2 along -c, within the radius.
    d = c;
    if ~any(c), return; end
    downhill = -c / norm(c);
    d = downhill * min(radius, norm(c) / max(downhill' * H * downhill, realmin));
end

function parts = barrier(problem, x, y, mu, d)
% The merit, its model and the dual step. Any of the four may be left out.
    f = problem.objective;
    [merit_egrad, egrad] = deal(f.gradient(x));
    ehess = f.hessian(x, d);
    parts.merit = f.value(x);
    parts.dy = y;
    for i = 1:numel(y)
        constraint = problem.constraints{i};
        g = constraint.value(x);
        normal = constraint.gradient(x);
        slope = normal(:)' * d(:);
        parts.merit = parts.merit - mu * log(g);
        parts.dy(i) = (mu - y(i) * slope) / g - y(i);
        merit_egrad = merit_egrad - mu / g * normal;
        egrad = egrad - y(i) * normal;
        ehess = ehess - y(i) * constraint.hessian(x, d) + y(i) / g * slope * normal;
    end
    parts.c = problem.manifold.gradient(x, merit_egrad);
    parts.Hd = problem.manifold.hessian(x, egrad, ehess, d);
end

function y = clip_duals(y, dy, g, mu, options)
% The multipliers after an accepted step. g is taken at the new point.
    least = options.clipLower * min(1, min(y, mu ./ g));
    most = max(y, options.clipUpper * max(max(1, 1 / mu), 1 ./ g));
    y = max(least, min(most, y + dy));
end
