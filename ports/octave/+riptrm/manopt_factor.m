function factor = manopt_factor(M, example)
% MANOPT_FACTOR  A Manopt manifold, with the changes between its points and tangents and plain arrays.
% EXAMPLE is any point. What a point caches is left out, and a matrix held as an SVD is multiplied out.
    zero = M.zerovec(example);
    factor.M = M;
    factor.point = @(x) x;
    factor.ambient = @(a) a;
    factor.tangent = @(point, v) v;
    factor.from_point = @(point) plain(point, zero);
    factor.from_tangent = @(point, tangent) tangent;
    if isfield(M, 'to_matrix')
        factor.from_point = M.to_matrix;
        factor.from_tangent = @(point, tangent) M.to_matrix(tangent);
    elseif isfield(M, 'tangent2ambient_is_identity') && ~M.tangent2ambient_is_identity
        factor.point = @(x) factored(x, zero);
        factor.tangent = M.proj;
        factor.from_tangent = @(point, tangent) plain(M.tangent2ambient(point, tangent), zero);
    elseif is_hermitian(example) && is_hermitian(M.rand()) ...
           && ~is_hermitian(M.proj(example, reshape(1:numel(example), size(example))))
        % Its ambient space is the Hermitian matrices, not all matrices.
        factor.ambient = @(a) (a + adjoint(a)) / 2;
    end
end

function a = adjoint(a)
    a = conj(permute(full(a), [2, 1, 3:ndims(a)]));
end

function answer = is_hermitian(a)
    answer = isnumeric(a) && size(a, 1) == size(a, 2) && norm(reshape(a - adjoint(a), [], 1)) <= 1e-8 * norm(a(:));
end

function value = plain(value, zero)
    if isnumeric(zero), return; end
    if isfield(zero, 'Up'), value = value.U * value.S * value.V'; else, value = each(@plain, value, zero); end
end

function value = factored(value, zero)
    if isnumeric(zero), return; end
    if ~isfield(zero, 'Up'), value = each(@factored, value, zero); return; end
    [U, S, V] = svd(value);
    kept = 1:size(zero.M, 1);
    value = struct('U', U(:, kept), 'S', S(kept, kept), 'V', V(:, kept));
end

function changed = each(change, value, zero)
    if iscell(zero), changed = cellfun(change, reshape(value, size(zero)), zero, 'UniformOutput', false); return; end
    for name = fieldnames(zero)', changed.(name{1}) = change(value.(name{1}), zero.(name{1})); end
end
