function arrays = geometry()
% GEOMETRY  The functions that a manifold may have, and the arrays that each receives, in order.
    arrays.dimension = {};
    arrays.inner = {'x', 'u', 'v'};
    arrays.project = {'x', 'a'};
    arrays.retract = {'x', 'v'};
    arrays.exp = {'x', 'v'};
    arrays.log = {'x', 'z'};
    arrays.distance = {'x', 'z'};
    arrays.transport = {'x', 'v', 'w'};
    arrays.inverseRetract = {'x', 'z'};
    arrays.vectorTransport = {'x', 'v', 'w'};
    arrays.gradient = {'x', 'egrad'};
    arrays.hessian = {'x', 'egrad', 'ehess', 'v'};
end
