function port = manopt_solver()
% MANOPT_SOLVER  Manopt's trustregions as a whole solver, for riptrm.serve. It runs unchanged, and its steps are recorded.
    library = manopt_adapter();
    port.name = [library.name, ' trustregions'];
    % Only the solver is offered, so each manifold keeps just its changes of form.
    port.manifolds = structfun(@(create) @(varargin) struct('factor', getfield(create(varargin{:}), 'factor')), ...
                               library.manifolds, 'UniformOutput', false);
    port.firstOrderRetractions = library.firstOrderRetractions;
    port.steps.tcg = [];
    port.constraints = false;
    port.solve = @solve;
end

function [x, y, status] = solve(problem, x, y, options, record)
    [f, factor] = deal(problem.objective, problem.manifold.factor);
    plain = factor.from_point;
    posed.M = factor.M;
    posed.cost = @(at) f.value(plain(at));
    posed.egrad = @(at) factor.ambient(f.gradient(plain(at)));
    posed.ehess = @(at, v) factor.ambient(f.hessian(plain(at), factor.from_tangent(at, v)));
    settings = struct('Delta0', options.radius0, 'Delta_bar', options.maxRadius, 'rho_prime', options.acceptRatio, ...
                      'tolgradnorm', options.tolerance, 'maxiter', options.maxIterations, 'verbosity', 0);
    settings.subproblemsolver = @(varargin) observed(factor, record, varargin{:});
    [at, ~, info] = trustregions(posed, factor.point(x), settings);
    x = plain(at);
    status = 'limit';
    if info(end).gradnorm < options.tolerance, status = 'converged'; end
end

function output = observed(factor, record, posed, subproblem, varargin)
% The default subproblem solver. It is first called with no subproblem, for the headings of its log.
    output = trs_tCG_cached(posed, subproblem, varargin{:});
    if isempty(subproblem), return; end
    [at, plain] = deal(subproblem.x, factor.from_point);
    record([], subproblem.Delta, plain(at), [], factor.from_tangent(at, output.eta), plain(factor.M.retr(at, output.eta)));
end
