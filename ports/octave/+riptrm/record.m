function record = record(layout, mu, radius, x, y, d, trial)
% RECORD  One inner iteration, as a trace holds it.
    if isempty(mu), mu = 0; end
    flat = layout.flat;
    record = struct('mu', mu, 'radius', radius, 'x', flat(x), 'y', y, 'd', flat(d), 'trial', flat(trial));
end
