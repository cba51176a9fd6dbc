function send(message)
% SEND  Write a line to the suite. The first newline ends any that the port's own printing has left unfinished.
    fprintf('\n%s\n', message);
    if exist('OCTAVE_VERSION', 'builtin'), fflush(stdout); end
end
