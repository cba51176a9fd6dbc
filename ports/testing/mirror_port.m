% A port whose answers show what the kit handed to it. mirror_port.py is the same in Python.
1;

function a = project(x, a)
    fprintf('chatter with no newline');
end

function parts = barrier(problem, x, y, mu, d)
    f = problem.objective;
    dy = cellfun(@(g) g.value(x), problem.constraints);
    parts = struct('merit', f.value(x), 'c', f.gradient(x), 'Hd', f.hessian(x, d), 'dy', dy);
end

function [x, y, status] = solve(problem, x, y, options, record)
    for k = 1:options.maxIterations
        record(options.mu0, options.clipUpper, x, y, x, x);
        x = x + 1;
    end
    status = 'limit';
end

function d = tcg(H, c, radius)
    error('a "quoted" cause');
end

port = struct('name', 'mirror', 'barrier', @barrier, 'solve', @solve);
port.manifolds.euclidean = @(n, p) struct('project', @project, 'inner', @(x, u, v) x(1, 2), ...
                                          'exp', @(x, v) x ./ v, 'log', @(x, z) x * 1i);
port.manifolds.product = @riptrm.product;
port.steps = struct('tcg', @tcg, 'exact', []);
riptrm.serve(port);
