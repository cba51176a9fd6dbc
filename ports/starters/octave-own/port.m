% A manifold and a function of your own. Replace these with yours: only inner, project and retract are required.
%   riptrm verify --port "octave-cli --no-history port.m"

addpath(fileparts(mfilename('fullpath')));

% The ellipsoid x'*A*x = 1, with the metric u'*A*v.
A = diag([1, 2, 4]);
M.name = 'ellipsoid';
M.points = {[1; 0; 0]}; % Arrays of any size, real or complex. The suite walks to other points.
M.reach = 1; % Within twice this distance of the points all is defined, and geodesics this long are shortest.
M.inner = @(x, u, v) u' * A * v;
M.project = @(x, a) a - (x' * A * a) * x;
M.retract = @(x, v) (x + v) / sqrt((x + v)' * A * (x + v));
M.dimension = 2;
M.gradient = @(x, egrad) M.project(x, A \ egrad);
M.hessian = @(x, egrad, ehess, v) M.gradient(x, ehess) - (x' * egrad) * v;
M.inverseRetract = @(x, z) z / (x' * A * z) - x;
M.vectorTransport = @(x, v, w) M.project(M.retract(x, v), w);
% Also possible: exp(x, v), log(x, z), distance(x, z), transport(x, v, w), quotient = true and firstOrder = true.

% The gradient and the Hessian are the Riemannian ones.
f.name = 'quartic';
f.manifold = M; % Or one such as struct('kind', 'sphere', 'n', 3).
f.value = @(x) sum(x .^ 4);
f.gradient = @(x) M.gradient(x, 4 * x .^ 3);
f.hessian = @(x, v) M.hessian(x, 4 * x .^ 3, 12 * x .^ 2 .* v, v);

% With Manopt, list riptrm.manopt(factory) or riptrm.manopt(problem).
mine.name = 'my manifold';
mine.own = {M, f};
riptrm.serve(mine);
