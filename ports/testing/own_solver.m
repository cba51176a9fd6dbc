% One gradient step on the unit circle of the complex plane, as an own manifold.
addpath(fullfile(fileparts(mfilename('fullpath')), '..', 'octave'));
circle = struct('name', 'circle', 'points', {{1i}}, 'solved', true, 'inner', @(x, u, v) real(u' * v), ...
                'project', @(x, a) a - real(x' * a) * x, 'retract', @(x, v) (x + v) / abs(x + v));

function [x, y, status] = solve(problem, x, y, varargin)
    x = problem.manifold.retract(x, -problem.manifold.project(x, problem.objective.gradient(x)));
    status = 'limit';
end

riptrm.serve(struct('name', 'one step', 'own', {{circle}}, 'solve', @solve));
