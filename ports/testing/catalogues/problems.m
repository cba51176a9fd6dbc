% Manopt problems: two that are right, and one whose Hessian lacks a factor.
addpath(fullfile(fileparts(mfilename('fullpath')), '..', '..', 'octave'), genpath(getenv('MANOPT_PATH')));
quartic = struct('M', rotationsfactory(3), 'cost', @(x) sum(x(:) .^ 4), 'egrad', @(x) 4 * x .^ 3);
quartic.ehess = @(x, v) 12 * x .^ 2 .* (x * v);
slip = setfield(setfield(quartic, 'M', stiefelfactory(3, 2)), 'ehess', @(x, v) 4 * x .^ 2 .* v);
pair.M = productmanifold(struct('A', fixedrankembeddedfactory(2, 2, 1), 'z', complexcirclefactory(1)));
pair.cost = @(x) x.A.S ^ 2 * imag(x.z);
pair.egrad = @(x) struct('A', 2 * imag(x.z) * x.A.U * x.A.S * x.A.V', 'z', 1i * x.A.S ^ 2);
port.name = 'Manopt problems';
port.own = {riptrm.manopt(quartic, 'rotations'), riptrm.manopt(pair, 'product'), riptrm.manopt(slip, 'slip')};
riptrm.serve(port);
