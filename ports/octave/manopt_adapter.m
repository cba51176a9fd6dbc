function port = manopt_adapter()
% MANOPT_ADAPTER  Manopt's manifolds and trust-region subproblem solvers, for riptrm.serve.
    if ~exist('manopt_version', 'file')
        error('Manopt is not on the path. Run importmanopt and save the path, or set MANOPT_PATH to its folder.');
    end
    port.name = sprintf('Manopt %d.%d.%d', manopt_version());

    port.manifolds.euclidean = @(n, p) geometry(flat(euclideanfactory(n, p)));
    port.manifolds.symmetric = @(n) geometry(flat(symmetricfactory(n)));
    port.manifolds.skew = @(n) geometry(flat(skewsymmetricfactory(n)));
    port.manifolds.sphere = @(n) geometry(plain(spherefactory(n)));
    port.manifolds.oblique = @(n, p) geometry(plain(obliquefactory(n, p)));
    port.manifolds.stiefel = @(n, p) geometry(plain(stiefelfactory(n, p)));
    port.manifolds.grassmann = @(n, p) geometry(plain(grassmannfactory(n, p)));
    port.manifolds.spd = @(n) geometry(plain(sympositivedefinitefactory(n)));
    port.manifolds.positive = @(n) geometry(plain(positivefactory(n)));
    port.manifolds.hyperbolic = @(n) geometry(plain(hyperbolicfactory(n)));
    port.manifolds.rotations = @(n) geometry(rotations(n));
    port.manifolds.fixed_rank = @(n, p, rank) geometry(fixed_rank(n, p, rank));
    port.manifolds.product = @(geometries, layout) geometry(product(geometries, layout));

    port.steps.tcg = @tcg;

    port.firstOrderRetractions = {'stiefel', 'rotations'};
    port.notes = {'transport is M.paralleltransp, where a factory has it. M.transp is not parallel by design.'};
    if exist('OCTAVE_VERSION', 'builtin')
        port.notes{end + 1} = 'exact is left out: TRSgep gives eigs an indefinite pencil, which Octave refuses.';
    else
        port.steps.exact = @TRSgep;
    end
end

function factor = plain(M)
% A Manopt manifold, with the changes between its points and tangents and plain arrays.
    factor.M = M;
    factor.point = @(x) x;
    factor.ambient = @(a) a;
    factor.tangent = @(point, v) v;
    factor.from_point = @(point) point;
    factor.from_tangent = @(point, tangent) tangent;
end

function factor = flat(M)
    M.paralleltransp = M.transp;
    factor = plain(M);
end

function factor = rotations(n)
% The tangent X*Omega is held as Omega.
    factor = plain(rotationsfactory(n));
    factor.tangent = @(point, v) point' * v;
    factor.from_tangent = factor.M.tangent2ambient;
end

function factor = fixed_rank(n, p, rank)
% Points and tangents are held in factors.
    M = fixedrankembeddedfactory(n, p, rank);
    factor = plain(M);
    factor.point = @(x) leading_triplet(x, rank);
    factor.tangent = M.proj;
    factor.from_point = M.triplet2matrix;
    factor.from_tangent = @(point, tangent) M.triplet2matrix(M.tangent2ambient(point, tangent));
end

function point = leading_triplet(x, rank)
    [U, S, V] = svd(x);
    point = struct('U', U(:, 1:rank), 'S', S(1:rank, 1:rank), 'V', V(:, 1:rank));
end

function factor = product(geometries, layout)
% Manopt's own product, so that its dispatch is checked too. It holds a struct with a field for each factor.
    factors = cellfun(@(each) each.factor, geometries, 'UniformOutput', false);
    names = arrayfun(@(k) sprintf('x%d', k), 1:numel(factors), 'UniformOutput', false);
    named = @(parts) cell2struct(parts, names, 2);
    listed = @(value) cellfun(@(name) value.(name), names, 'UniformOutput', false);
    each = @(change, varargin) cellfun(@(f, varargin) feval(f.(change), varargin{:}), factors, varargin{:}, ...
                                       'UniformOutput', false);
    factor.M = productmanifold(named(cellfun(@(f) f.M, factors, 'UniformOutput', false)));
    factor.point = @(x) named(each('point', layout.split(x)));
    factor.ambient = @(a) named(layout.split(a));
    factor.tangent = @(point, v) named(each('tangent', listed(point), layout.split(v)));
    factor.from_point = @(point) each('from_point', listed(point));
    factor.from_tangent = @(point, tangent) each('from_tangent', listed(point), listed(tangent));
end

function methods = geometry(factor)
% The protocol's methods, each one call into Manopt.
    M = factor.M;
    if isfield(M, 'paralleltransp'), M.alonggeodesic = @(x, v, w) M.paralleltransp(x, M.exp(x, v), w); end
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
        'gradient', 'egrad2rgrad', {ambient}, to_tangent
        'hessian', 'ehess2rhess', {ambient, ambient, tangent}, to_tangent
    };
    methods = struct('factor', factor, 'dimension', M.dim);
    for k = find(isfield(M, calls(:, 2)'))
        [method, name, changes, result] = calls{k, :};
        methods.(method) = @(x, varargin) call(M.(name), factor.point(x), changes, varargin, result);
    end
end

function value = call(compute, point, changes, arrays, result)
    converted = cellfun(@(change, array) change(point, array), changes, arrays, 'UniformOutput', false);
    value = result(point, compute(point, converted{:}));
end

function d = tcg(H, c, radius)
    if ~any(c), error('riptrm:notImplemented', 'trustregions does not start from a zero gradient'); end
    problem = struct('M', euclideanfactory(numel(c)), 'hess', @(x, v) H * v);
    store = StoreDB();
    subproblem = struct('x', zeros(size(c)), 'fgradx', c, 'Delta', radius);
    output = trs_tCG(problem, subproblem, getGlobalDefaults(), store, store.getNewKey());
    d = output.eta;
end
