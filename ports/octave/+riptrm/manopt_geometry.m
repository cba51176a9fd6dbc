function methods = manopt_geometry(factor)
% MANOPT_GEOMETRY  The protocol's methods, each one call into Manopt. FACTOR is from riptrm.manopt_factor.
    M = factor.M;
    if isfield(M, 'paralleltransp'), M.alonggeodesic = @(x, v, w) along_geodesic(M, x, v, w); end
    [tangent, to_tangent] = deal(factor.tangent, factor.from_tangent);
    ambient = @(~, a) factor.ambient(a);
    other_point = @(~, z) factor.point(z);
    number = @(~, value) value;
    to_point = @(~, point) factor.from_point(point);
    calls = {
        'inner', 'inner', {tangent, tangent}, number
        'project', 'proj', {ambient}, to_tangent
        'retract', 'retr', {tangent}, to_point
        'exp', 'exp', {tangent}, to_point
        'log', 'log', {other_point}, to_tangent
        'distance', 'dist', {other_point}, number
        'transport', 'alonggeodesic', {tangent, tangent}, to_tangent
        'inverseRetract', 'invretr', {other_point}, to_tangent
        'gradient', 'egrad2rgrad', {ambient}, to_tangent
        'hessian', 'ehess2rhess', {ambient, ambient, tangent}, to_tangent
    };
    methods = struct();
    if isfield(M, 'dim'), methods.dimension = M.dim; end
    if isfield(M, 'transp'), methods.vectorTransport = @(x, v, w) transported(factor, factor.point(x), v, w); end
    for k = find(isfield(M, calls(:, 2)'))
        [method, name, changes, result] = calls{k, :};
        methods.(method) = @(x, varargin) call(M.(name), factor.point(x), changes, varargin, result);
    end
end

function value = call(compute, point, changes, arrays, result)
    for k = 1:numel(arrays), arrays{k} = changes{k}(point, arrays{k}); end
    value = result(point, compute(point, arrays{:}));
end

function w = along_geodesic(M, x, v, w)
% In two halves, because the ends alone do not tell the geodesic near the cut locus.
    middle = M.exp(x, M.lincomb(x, 0.5, v));
    w = M.paralleltransp(middle, M.exp(x, v), M.paralleltransp(x, middle, w));
end

function moved = transported(factor, point, v, w)
    arrival = factor.M.retr(point, factor.tangent(point, v));
    moved = factor.from_tangent(arrival, factor.M.transp(point, arrival, factor.tangent(point, w)));
end
