% Own manifolds whose answers show the form in which the kit handed over their arrays.
cube = struct('name', 'cube', 'dimension', 12, 'reach', 1, 'quotient', false);
cube.points = {cat(3, [0, 2, 4; 6, 8, 10], [1, 3, 5; 7, 9, 11])};
cube.inner = @(x, u, v) u(2, 1, 2);
cube.project = @(x, a) a;
cube.exp = @(x, v) zeros(3, 4);

pair = struct('name', 'pair', 'reach', 0.5, 'quotient', true, 'firstOrder', true);
pair.points = {struct('z', [1; 0], 'r', [1, 2; 3, 4]), struct('z', [1i; 2 + 3i], 'r', eye(2))};
pair.inner = @(x, u, v) u.z' * v.z;
pair.inverseRetract = @(x, z) struct('z', 1i * z.z, 'r', z.r');
pair.vectorTransport = @(x, v, w) w;

corner = struct('name', 'corner', 'manifold', struct('kind', 'stiefel', 'n', 3, 'p', 2), 'value', @(x) x(3, 1));
corner.points = {eye(3, 2)};
turned = struct('name', 'turned', 'manifold', pair, 'value', @(x) abs(x.z(2)), 'gradient', @(x) x, 'hessian', @(x, v) v);
riptrm.serve(struct('name', 'own', 'own', {{cube, pair, corner, turned}}));
