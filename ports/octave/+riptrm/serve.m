function serve(port)
% SERVE  Answer the requests of `riptrm verify --port` until standard input ends.
%
% Vectors are columns, and a point of a matrix manifold is a matrix. A point of a product is one column, which
% its layout takes apart (see riptrm.layout). PORT is a struct with a name and any of these fields:
%
%   manifolds  A field for each kind (fixed_rank for "fixed-rank"). create(n), create(n, p) or create(n, p, rank)
%              gives a struct with any of the functions in riptrm.geometry. For product: create(factors, layout).
%   steps      A field for each step: d = step(H, c, radius). [] stands for a step that only solve has.
%   barrier    parts = barrier(problem, x, y, mu, d), a struct with any of merit, c, Hd and dy
%   clip       y = clip(y, dy, g, mu, options)
%   solve      [x, y, status] = solve(problem, x, y, options, record). To have each iteration judged,
%              call record(mu, radius, x, y, d, trial) in it. With accepts, y may be [], and a fourth output may be a
%              struct with any of value, iterations and iterates (a cell array of points, or of structs of x and y).
%   accepts    For any constrained solver: any, even none, of {'equalities', 'bounds', 'anyStart', 'callbacks'}.
%   promises   Any of {'withinBounds', 'feasible', 'secondOrder', 'superlinear'}.
%   inequalities  false if it takes only equalities or bounds.
%   timeouts   struct('request', seconds, 'solve', seconds), for code that is slow on first use.
%   preconditioned  true if steps.tcg may be given a fourth argument P, and then keeps to d' * (P \ d) <= radius^2.
%   own        A cell array of manifolds and functions that the suite has no formula for: see riptrm.own.
%   firstOrderRetractions, notes  Cell arrays of text.
%   accuracy   The relative error to allow beyond rounding.
%   ownRules   Any of {'dual', 'radius', 'stopping', 'barrier', 'eigen'}: the rules in which solve is not RIPTRM.
%   constraints  false if it takes none. Then give record [] for mu and y.
%   precision  'single' for code in single precision.
%   instances  The only manifolds to send, such as {struct('kind', 'rotations', 'n', 3)}.
%
% To skip a case, call error('riptrm:notImplemented', ...).

    defaults = {'manifolds', struct(); 'steps', struct(); 'firstOrderRetractions', {}; 'notes', {}; 'own', {}};
    for k = find(~isfield(port, defaults(:, 1)'))
        port.(defaults{k, 1}) = defaults{k, 2};
    end
    port.own = riptrm.own(port.own);
    asked = false;
    while true
        % fgetl would wait for the character after the newline, and so for the next request.
        try
            line = input('', 's');
        catch failure
            % The end of the input is an error too, but the suite always asks something first.
            if asked, return; end
            error('riptrm:noInput', ['no request can be read: %s\nUnder matlab -batch, input is disabled. ' ...
                  'Start the port with: matlab -nodisplay -r "run(''port.m''); exit"'], failure.message);
        end
        asked = true;
        if all(isspace(line)), continue; end
        riptrm.send(respond(port, line));
    end
end

function text = respond(port, line)
    try
        jsondecode(line); % riptrm.decode alone would let a damaged number by.
        request = riptrm.decode(line);
    catch
        text = refusal('null', -32700, 'not JSON');
        return
    end
    % jsondecode gives the same struct for an object and for a list of one.
    if isempty(regexp(line, '^\s*\{', 'once')) || ~all(isfield(request, {'id', 'method'})) || ~ischar(request.method)
        text = refusal('null', -32600, 'not a request with an id and a method');
        return
    end
    if ~isfield(request, 'params'), request.params = struct(); end
    try
        if strcmp(request.method, 'describe')
            result = describe(port);
        else
            result = answer(port, request.method, request.params);
        end
        text = ['{"jsonrpc":"2.0","id":' riptrm.encode(request.id) ',"result":' riptrm.encode(result) '}'];
    catch failure
        code = -32601;
        if ~strcmp(failure.identifier, 'riptrm:notImplemented')
            code = -32000;
            for frame = failure.stack(:)'
                fprintf(2, '  in %s, line %d\n', frame.name, frame.line);
            end
        end
        text = refusal(riptrm.encode(request.id), code, failure.message);
    end
end

function text = refusal(id, code, message)
    text = sprintf('{"jsonrpc":"2.0","id":%s,"error":{"code":%d,"message":%s}}', id, code, jsonencode(message));
end

function description = describe(port)
    description.protocol = 1;
    description.name = port.name;
    description.manifolds = strrep(fieldnames(port.manifolds), '_', '-');
    description.steps = fieldnames(port.steps);
    description.firstOrderRetractions = strrep(cellstr(port.firstOrderRetractions), '_', '-');
    description.notes = cellstr(port.notes);
    for name = {'accuracy', 'precision', 'instances', 'ownRules', 'constraints', ...
                'accepts', 'promises', 'inequalities', 'timeouts', 'preconditioned'}
        if isfield(port, name{1}), description.(name{1}) = port.(name{1}); end
    end
    for name = fieldnames(port.own.description)'
        declared = port.own.description.(name{1})(:);
        if isfield(description, name{1}), declared = [description.(name{1})(:); declared]; end
        if ~isempty(declared), description.(name{1}) = declared; end
    end
    % What each manifold was given, so that the suite can point out a misspelt name.
    description.methods = struct();
    given = intersect(fieldnames(port), {'barrier'; 'clip'; 'solve'});
    given = given(~cellfun(@(name) isempty(port.(name)), given));
    if ~all(structfun(@isempty, port.steps)), given{end + 1} = 'step'; end
    if ~isempty(given), description.methods.port = given; end
    for kind = setdiff(fieldnames(port.manifolds), {'product'})'
        spec = struct('kind', kind{1}, 'n', 3);
        if any(strcmp(spec.kind, {'oblique', 'stiefel', 'grassmann', 'fixed_rank'})), spec.p = 2; end
        if strcmp(spec.kind, 'fixed_rank'), spec.rank = 1; end
        try
            description.methods.(spec.kind) = fieldnames(riptrm.manifold(spec, port.manifolds));
        catch
            % A manifold that cannot be made at this size will say so when it is asked.
        end
    end
end

function result = answer(port, method, params)
    persistent geometry
    if isempty(geometry), geometry = riptrm.geometry(); end
    if any(strcmp(method, {'value', 'functionGradient', 'functionHessian'}))
        result = port.own.derivative(method, params);
    elseif isfield(geometry, method) && strcmp(params.manifold.kind, 'own')
        result = port.own.geometry(method, params);
    elseif isfield(geometry, method)
        [manifold, layout] = prepared(params.manifold, port.manifolds);
        compute = riptrm.provided(manifold, method);
        arrays = geometry.(method);
        for k = 1:numel(arrays), arrays{k} = layout.array(params.(arrays{k})); end
        result = compute(arrays{:});
        if ~any(strcmp(method, {'dimension', 'inner', 'distance'})), result = layout.flat(result); end
    elseif strcmp(method, 'step')
        step = riptrm.provided(port.steps, params.solver);
        P = {};
        if isfield(params, 'P'), P = {[params.P{:}]'}; end
        result = step([params.H{:}]', params.c, params.radius, P{:});
    elseif strcmp(method, 'clip')
        clip = riptrm.provided(port, method);
        result = clip(params.y, params.dy, params.g, params.mu, params.options);
    else
        compute = riptrm.provided(port, method);
        result = on_problem(compute, method, problem_of(params.problem, port), params);
    end
end

function problem = problem_of(source, port)
% A solver gets the points of an own manifold as real columns.
    if strcmp(source.manifold.kind, 'own')
        [manifold, n] = port.own.for_solver(source.manifold.name);
        layout = riptrm.layout(struct('kind', 'euclidean', 'n', n));
    else
        [manifold, layout] = prepared(source.manifold, port.manifolds);
    end
    problem = riptrm.problem(source, manifold, layout);
end

function [manifold, layout] = prepared(spec, manifolds)
% Making a manifold takes longer than most questions about it, so the recent ones are kept.
    persistent recent
    if isempty(recent), recent = cell(0, 3); end
    key = jsonencode(spec);
    row = find(strcmp(recent(:, 1), key));
    if isempty(row)
        recent = [{key, riptrm.manifold(spec, manifolds), riptrm.layout(spec)}; recent(1:min(end, 99), :)];
        row = 1;
    end
    [manifold, layout] = recent{row, 2:3};
end

function result = on_problem(compute, method, problem, params)
    layout = problem.layout;
    if strcmp(method, 'barrier')
        result = compute(problem, layout.array(params.x), params.y, params.mu, layout.array(params.d));
        for name = {'c', 'Hd'}
            if isfield(result, name{1}), result.(name{1}) = layout.flat(result.(name{1})); end
        end
        return
    end
    records();
    record = @(varargin) records(riptrm.record(layout, varargin{:}));
    outputs = {[], [], '', struct()};
    [outputs{1:3 + (nargout(compute) > 3)}] = compute(problem, layout.array(params.x), params.y, params.options, record);
    [x, y, result] = outputs{[1, 2, 4]};
    if isfield(result, 'iterates')
        result.iterates = cellfun(@(each) iterate(layout, each), result.iterates, 'UniformOutput', false);
    end
    result.x = layout.flat(x);
    result.status = outputs{3};
    if ~isempty(y) || isempty(params.y), result.y = y; end
    trace = records();
    if ~isempty(trace), result.trace = trace; end
end

function each = iterate(layout, each)
    if ~isstruct(each), each = struct('x', each); end
    each.x = layout.flat(each.x);
end

function taken = records(record)
% Keeps a record, or with no argument hands over and forgets those kept.
    persistent kept
    if nargin == 1
        kept{end + 1} = record;
    else
        taken = kept;
        kept = {};
    end
end
