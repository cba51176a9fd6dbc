function own = manopt(subject, name, points)
% MANOPT  Any Manopt factory or problem, for port.own: riptrm.manopt(spherefactory(3)), or riptrm.manopt(problem).
% NAME and POINTS, a cell array of Manopt's points, are optional. The result is a struct that riptrm.own describes,
% and its fields may be changed.
%
% Without POINTS, it takes the two of six random points where the geometry changes most slowly. The reach is a fifth
% of the distance over which it changes there, which keeps cases away from the edge of an incomplete manifold.
    is_problem = isfield(subject, 'M');
    M = subject;
    if is_problem, M = subject.M; end
    described = 'manifold';
    if isfield(M, 'name'), described = M.name(); end
    if nargin < 2 || isempty(name)
        name = described;
        if is_problem, name = 'cost'; end
    end
    state = rng();
    restore = onCleanup(@() rng(state));
    rng(0); % Every copy of a port must declare the same points.
    if nargin < 3, points = arrayfun(@(~) M.rand(), 1:6, 'UniformOutput', false); end

    factor = riptrm.manopt_factor(M, points{1});
    own = riptrm.manopt_geometry(factor);
    own.name = name;
    own.points = cellfun(factor.from_point, points, 'UniformOutput', false);
    form = riptrm.form(own.points);
    rates = cellfun(@(x) rate_of_change(own, form, x), own.points);
    if nargin < 3
        [rates, order] = sort(rates);
        [rates, own.points] = deal(rates(1:2), own.points(order(1:2)));
    end
    own.reach = str2double(sprintf('%.1g', 0.2 / max([0.2, rates])));
    own.quotient = ~isempty(regexpi(described, 'quotient|grassmann', 'once'));
    own.firstOrder = ~(isfield(M, 'retr2') && isequal(M.retr2, M.retr));
    if ~isempty(regexp(described, 'tuned for least square|quotient Tucker', 'once'))
        % These take only the derivatives of a function of their factors' product, so are judged through a problem.
        own = rmfield(own, {'gradient', 'hessian'});
    end
    if is_problem, own = cost_of(subject, factor, own); end
end

function f = cost_of(problem, factor, manifold)
% The question is the problem's derivatives, so no more of the manifold is offered than they need.
    spare = setdiff(fieldnames(riptrm.geometry()), {'inner', 'project', 'retract'});
    f = struct('name', manifold.name, 'manifold', rmfield(manifold, spare(isfield(manifold, spare))));
    f.manifold.name = ['manifold of ' f.name];
    f.value = @(x) getCost(problem, factor.point(x));
    gradient = @(point) factor.from_tangent(point, getGradient(problem, point));
    hessian = @(point, v) factor.from_tangent(point, getHessian(problem, point, factor.tangent(point, v)));
    if canGetGradient(problem), f.gradient = @(x) gradient(factor.point(x)); end
    if canGetHessian(problem), f.hessian = @(x, v) hessian(factor.point(x), v); end
end

function rate = rate_of_change(manifold, form, x)
% The most that the projection or the metric changed, relatively and per unit length, in six directions.
    step = 1e-4;
    length_at = @(x, v) sqrt(real(manifold.inner(x, manifold.project(x, v), manifold.project(x, v))));
    changes = 0;
    try
        for k = 1:6
            u = manifold.project(x, form.array(randn(form.size, 1)));
            y = form.array(form.flat(x) + step * form.flat(u) / length_at(x, u));
            b = randn(form.size, 1);
            [here, there] = deal(manifold.project(x, form.array(b)), manifold.project(y, form.array(b)));
            changes(end + 1) = norm(form.flat(there) - form.flat(here)) / norm(b);
            changes(end + 1) = abs(length_at(y, here) / length_at(x, here) - 1);
        end
    catch
        % The suite will meet the same error, and report it with its case.
    end
    rate = max(changes) / step;
end
