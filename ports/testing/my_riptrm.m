function [x, y, status] = my_riptrm(problem, x, y, given, record)
% RIPTRM with the Cauchy step, made of the Octave starter's parts, for tests of the kit's solve and trace.
    options = struct('maxIterations', 5000, 'mu0', 0.1, 'muFactor', 0.5, 'muPower', 1.01, 'minRadius0', 1e-15, ...
                     'maxRadius', 10, 'acceptRatio', 0.1, 'shrinkFactor', 0.25, 'clipLower', 0.5, 'clipUpper', 1e20, ...
                     'gradientForcing', 1, 'complementarityForcing', 1e-3);
    for name = fieldnames(given)'
        options.(name{1}) = given.(name{1});
    end
    port = my_solver();
    M = problem.manifold;
    [mu, radius, status] = deal(options.mu0, options.radius0, 'limit');
    for iteration = 1:options.maxIterations
        model = @(d) port.barrier(problem, x, y, mu, d);
        c = M.project(x, model(0 * x).c);
        u = c / max(norm(c), realmin);
        d = u * port.steps.cauchy(u' * model(u).Hd, norm(c), radius);
        z = M.retract(x, d);
        record(mu, radius, x, y, d, z);
        here = model(d);
        g = cellfun(@(each) each.value(z), problem.constraints(:));
        if any(g <= 0)
            radius = options.shrinkFactor * norm(d);
            continue
        end
        stepped = y + here.dy;
        gradient_norm = norm(lagrangian_gradient(problem, z, stepped));
        if all(stepped > 0) && gradient_norm <= options.gradientForcing * mu ...
                && norm(stepped .* g - mu) <= options.complementarityForcing * mu
            [x, y] = deal(z, stepped);
            if hypot(gradient_norm, norm(y .* g)) <= options.tolerance
                status = 'converged';
                return
            end
            [mu, radius] = deal(options.muFactor * mu ^ options.muPower, max(radius, options.minRadius0));
            continue
        end
        rounding = 1e3 * eps * max(1, abs(here.merit));
        ared = here.merit - (problem.objective.value(z) - mu * sum(log(g))) + rounding;
        pred = rounding - (c + here.Hd / 2)' * d;
        if ared < pred / 4
            radius = radius / 4;
        elseif ared >= 3 * pred / 4 && norm(d) >= radius * (1 - 1e-10)
            radius = min(2 * radius, options.maxRadius);
        end
        if ared > options.acceptRatio * pred
            [x, y] = deal(z, port.clip(y, here.dy, g, mu, options));
        end
    end
end

function gradient = lagrangian_gradient(problem, x, y)
    egrad = problem.objective.gradient(x);
    for i = 1:numel(y)
        egrad = egrad - y(i) * problem.constraints{i}.gradient(x);
    end
    gradient = problem.manifold.gradient(x, egrad);
end
