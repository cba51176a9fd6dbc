% A starter port. Its functions are in my_solver.m.
%   riptrm verify --port "octave-cli --no-history port.m"

addpath(fileparts(mfilename('fullpath')));
riptrm.serve(my_solver());
