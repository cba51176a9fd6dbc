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
    port.manifolds.rotations = @(n) geometry(plain(rotationsfactory(n)));
    port.manifolds.fixed_rank = @(n, p, rank) geometry(plain(fixedrankembeddedfactory(n, p, rank)));
    port.manifolds.product = @(geometries, layout) geometry(product(geometries, layout));

    port.steps.tcg = @tcg;
    port.preconditioned = true;

    port.firstOrderRetractions = {'stiefel', 'rotations'};
    port.notes = {'transport is M.paralleltransp, where a factory has it. M.transp is judged as a vector transport.'};
    if exist('OCTAVE_VERSION', 'builtin')
        port.notes{end + 1} = 'exact is left out: TRSgep gives eigs an indefinite pencil, which Octave refuses.';
    else
        port.steps.exact = @TRSgep;
    end
end

function factor = plain(M)
    factor = riptrm.manopt_factor(M, M.rand());
end

function factor = flat(M)
    M.paralleltransp = M.transp;
    factor = plain(M);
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
    methods = riptrm.manopt_geometry(factor);
    methods.factor = factor;
end

function d = tcg(H, c, radius, P)
    if ~any(c), error('riptrm:notImplemented', 'trustregions does not start from a zero gradient'); end
    problem = struct('M', euclideanfactory(numel(c)), 'hess', @(x, v) H * v);
    if nargin == 4, problem.precon = @(x, v) P * v; end
    store = StoreDB();
    subproblem = struct('x', zeros(size(c)), 'fgradx', c, 'Delta', radius);
    output = trs_tCG(problem, subproblem, getGlobalDefaults(), store, store.getNewKey());
    d = output.eta;
end
