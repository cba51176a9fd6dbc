function own = own(list)
% OWN  Serves port.own: a cell array of manifolds and functions that the suite has no formula for.
%
% A manifold is a struct with these fields, and any other function of riptrm.geometry:
%   name, points             points is a cell array, the simplest first. Every array has the form of the first point:
%                            any size, real or complex, or a struct or cell array of such.
%   inner, project, retract  They define the geometry. exp may stand in for retract.
%   reach                    Optional. Within twice this distance of the points all is defined, and geodesics this
%                            long are shortest.
%   quotient                 Optional. true: points are representatives, and project gives the horizontal space.
%   firstOrder               Optional. true: the retraction is held to first order only.
%   solved                   Optional. Whether solve is sent problems on it. Default: if the port has accepts, or no
%                            manifolds.
%
% A function is a struct with name, manifold, value(x), and optionally its Riemannian gradient(x), its Riemannian
% hessian(x, v) and points. manifold is an own one, or such as struct('kind', 'sphere', 'n', 3).
    if ~iscell(list), list = {list}; end
    [manifolds, functions] = deal({});
    own.description = struct('ownManifolds', {{}}, 'ownFunctions', {{}}, 'firstOrderRetractions', {{}});
    for item = list(:)'
        manifold = item{1};
        if isfield(manifold, 'manifold')
            [functions{end + 1}, own.description.ownFunctions{end + 1}] = declared_function(item{1});
            manifold = item{1}.manifold;
            if isfield(manifold, 'kind'), continue; end
        end
        [served, declaration] = declared_manifold(manifold);
        namesake = cellfun(@(other) strcmp(other.name, served.name), manifolds);
        if any(namesake)
            if isequal(own.description.ownManifolds{namesake}, declaration), continue; end
            error('riptrm:badOwn', 'two manifolds are named "%s". Give one of them another name.', served.name);
        end
        [manifolds{end + 1}, own.description.ownManifolds{end + 1}] = deal(served, declaration);
        if isfield(manifold, 'firstOrder') && manifold.firstOrder
            own.description.firstOrderRetractions{end + 1} = manifold.name;
        end
    end
    names = @(items) cellfun(@(item) item.name, items, 'UniformOutput', false);
    [manifold_names, function_names, geometry] = deal(names(manifolds), names(functions), riptrm.geometry());
    own.geometry = @(method, params) on_manifold(manifolds{strcmp(manifold_names, params.manifold.name)}, ...
                                                 method, geometry.(method), params);
    own.derivative = @(method, params) on_function(functions{strcmp(function_names, asked_function(params))}, ...
                                                 method, params);
    own.for_solver = @(name) for_solver(manifolds{strcmp(manifold_names, name)}, geometry);
end

function [flat, n] = for_solver(manifold, geometry)
    n = numel(manifold.form.flat(manifold.points{1}));
    for name = intersect(fieldnames(geometry), fieldnames(manifold))'
        [method, arrays] = deal(name{1}, geometry.(name{1}));
        flat.(method) = @(varargin) on_manifold(manifold, method, arrays, cell2struct(varargin(:), arrays(:), 1));
    end
end

function check_fields(item, required, optional)
    [missing, unknown] = deal(required(~isfield(item, required)), setdiff(fieldnames(item), [required, optional]));
    if ~isempty(missing), error('riptrm:badOwn', 'an entry of port.own lacks the field %s', missing{1}); end
    if ~isempty(unknown)
        error('riptrm:badOwn', '%s: %s is none of the fields %s', item.name, unknown{1}, strjoin([required, optional], ', '));
    end
    if isfield(item, 'points') && (~iscell(item.points) || isempty(item.points))
        error('riptrm:badOwn', '%s: points must be a cell array of one or more points, such as {[0; 0]}', item.name);
    end
end

function listed = flat_points(item)
    listed = cellfun(@(x) num2cell(item.form.flat(x)), item.points, 'UniformOutput', false);
end

function [manifold, declaration] = declared_manifold(manifold)
    check_fields(manifold, {'name', 'points'}, [{'reach', 'quotient', 'firstOrder', 'solved'}, fieldnames(riptrm.geometry())']);
    manifold.form = riptrm.form(manifold.points);
    declaration = struct('name', manifold.name, 'points', {flat_points(manifold)});
    if isfield(manifold, 'reach'), declaration.reach = manifold.reach; end
    if isfield(manifold, 'quotient'), declaration.quotient = logical(manifold.quotient); end
    if isfield(manifold, 'solved'), declaration.solved = logical(manifold.solved); end
    if isfield(manifold, 'dimension') && isnumeric(manifold.dimension), manifold.dimension = @() manifold.dimension; end
end

function [f, declaration] = declared_function(f)
    check_fields(f, {'name', 'manifold', 'value'}, {'gradient', 'hessian', 'points'});
    declaration = struct('name', f.name, 'manifold', f.manifold);
    if isfield(f.manifold, 'kind')
        f.form = riptrm.layout(f.manifold);
    else
        manifold = declared_manifold(f.manifold);
        f.form = manifold.form;
        declaration.manifold = struct('kind', 'own', 'name', manifold.name);
    end
    if isfield(f, 'points'), declaration.points = flat_points(f); end
end

function result = on_manifold(manifold, method, arrays, params)
    compute = riptrm.provided(manifold, method);
    for k = 1:numel(arrays), arrays{k} = manifold.form.array(params.(arrays{k})); end
    result = compute(arrays{:});
    switch method
        case 'inner', result = real(result); % The metric is the real part of a Hermitian product.
        case {'dimension', 'distance'}
        otherwise, result = manifold.form.flat(result);
    end
end

function name = asked_function(params)
% "function" is a keyword. Octave's jsondecode renames the field, and MATLAB's keeps it.
    if isfield(params, 'function')
        name = params.('function');
    else
        name = params.xFunction;
    end
end

function result = on_function(f, method, params)
    arrays = {f.form.array(params.x)};
    if isfield(params, 'v'), arrays{2} = f.form.array(params.v); end
    compute = riptrm.provided(f, lower(strrep(method, 'function', '')));
    result = compute(arrays{:});
    if ~strcmp(method, 'value'), result = f.form.flat(result); end
end
