% Serves Manopt's whole catalogue, or the factories whose names match the regular expression in the first argument.
addpath(fullfile(fileparts(mfilename('fullpath')), '..', '..', 'octave'), genpath(getenv('MANOPT_PATH')));
% Manopt's own calls a function that only MATLAB has.
function X = sylvester_nochecks(A, B, C), X = sylvester(A, B, C); end
B = [2, 1, 0; 1, 2, 0; 0, 0, 1];
catalogue = {
    'euclidean euclideancomplex symmetric complexcircle spherecomplex spheresymmetric positive unitary hyperbolic', {2}
    'poincareball specialeuclidean sympositivedefinite sympositivedefiniteBW', {2}
    'skewsymmetric sphere rotations multinomialdoublystochastic multinomialsymmetric', {3}
    'centeredmatrix euclideanlarge obliquecomplex sympositivedefinitesimplex sympositivedefinitesimplexcomplex', {2, 2}
    'oblique stiefel stiefelcomplex grassmann grassmanncomplex multinomial', {3, 2}
    'elliptope spectrahedron symfixedrankYY symfixedrankYYcomplex', {3, 2}
    'stiefelgeneralized grassmanngeneralized', {3, 2, B}
    'stiefelstacked', {2, 1, 3}
    'fixedrankembedded', {3, 2, 1}
    'fixedrankMNquotient fixedrankfactory_2factors fixedrankfactory_2factors_preconditioned', {3, 2, 2}
    'fixedrankfactory_2factors_subspace_projection fixedrankfactory_3factors', {3, 2, 2}
    'fixedrankfactory_3factors_preconditioned', {3, 2, 2}
    'fixedrankfactory_tucker_preconditioned', {[3, 2, 2], [2, 2, 2]}
    'multinomialdoublystochasticgeneral', {3, 2, [1; 1; 2] / 4, [1; 1] / 2}
    'essential', {1}
    'realphase', {5}
    'constant', {[1; 2]}
    'shapefit', {[1, 0, -1; 0, 1, -1]}
    'euclideansparse', {sparse([1, 0; 1, 1])}
    'euclideansubspace', {euclideanfactory(3), @(u) u - mean(u), 2}
};
chosen = [argv(); {'.'}];
port = struct('name', sprintf('Manopt %d.%d.%d', manopt_version()), 'own', {{}});
for row = catalogue'
    for name = regexp(row{1}, '\S+', 'match')
        if isempty(regexp(name{1}, chosen{1}, 'once')), continue; end
        factory = [name{1}, repmat('factory', 1, isempty(strfind(name{1}, 'factory')))];
        port.own{end + 1} = riptrm.manopt(feval(factory, row{2}{:}), name{1});
    end
end
riptrm.serve(port);
