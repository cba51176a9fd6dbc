function manifold = manifold(spec, manifolds)
% MANIFOLD  The manifold that SPEC describes, made by the port's own function for its kind.
    create = riptrm.provided(manifolds, spec.kind);
    if strcmp(spec.kind, 'product')
        layout = riptrm.layout(spec);
        factors = cellfun(@(factor) riptrm.manifold(factor, manifolds), layout.factors, 'UniformOutput', false);
        manifold = create(factors, layout);
        return
    end
    if strcmp(spec.kind, 'euclidean') && ~isfield(spec, 'p'), spec.p = 1; end
    fields = {'n', 'p', 'rank'};
    sizes = cellfun(@(field) spec.(field), fields(isfield(spec, fields)), 'UniformOutput', false);
    manifold = create(sizes{:});
end
