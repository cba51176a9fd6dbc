% The installed Manopt's trustregions as a port:
%   riptrm verify --port "octave-cli --no-history manopt_solver_port.m"
% Manopt must be on the saved path, or MANOPT_PATH must name its folder.

addpath(fileparts(mfilename('fullpath')));
if ~isempty(getenv('MANOPT_PATH')), addpath(genpath(getenv('MANOPT_PATH'))); end
riptrm.serve(manopt_solver());
