function result = callback(kind, k, x, v)
% CALLBACK  Ask the suite about callback K at the flat point X, and keep its answers at the last point.
% KIND is 'values', 'gradients' or 'hessians', and V is [] but for a product with a Hessian.
% callback(numbers) begins a problem whose constraints have these numbers.
%
% A question about one function is asked of all the constraints too, which saves round trips. The objective is
% never added, since a solver may have promised to evaluate it only where the constraints hold.
    persistent constraints at along known asked
    if nargin == 1
        [constraints, at, asked] = deal(kind(:)', [], 0);
        return
    end
    if numel(x) ~= numel(at) || any(x ~= at)
        at = x;
        known = struct('values', {{}}, 'gradients', {{}}, 'hessians', {{}});
    end
    if strcmp(kind, 'hessians') && (numel(v) ~= numel(along) || any(v ~= along))
        along = v;
        known.hessians = {};
    end
    if k >= numel(known.(kind)) || isempty(known.(kind){k + 1})
        group = [k, constraints(constraints ~= k)];
        kinds = {kind};
        % Up to 200 entries, gradients cost less to send unasked than a round trip does.
        if strcmp(kind, 'gradients') || (strcmp(kind, 'values') && numel(group) * numel(x) <= 200)
            kinds = {'values', 'gradients'};
        end
        params = ['"x":' list(x)];
        if ~isempty(v), params = [params ',"v":' list(v)]; end
        for name = kinds, params = [params ',"' name{1} '":' list(group)]; end
        asked = asked + 1;
        riptrm.send(sprintf('{"jsonrpc":"2.0","id":"e%d","method":"evaluate","params":{%s}}', asked, params));
        response = riptrm.decode(input('', 's'));
        if isfield(response, 'error'), error('riptrm:evaluate', 'evaluate: %s', response.error.message); end
        for name = kinds, known.(name{1})(group + 1) = riptrm.items(response.result.(name{1})); end
    end
    result = known.(kind){k + 1};
end

function text = list(numbers)
    text = riptrm.encode(numbers);
    if isscalar(numbers), text = ['[' text ']']; end
end
