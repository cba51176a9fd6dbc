function trace = trace(path, problem_text, options, own_rules)
% TRACE  Write a run for `riptrm audit`. PROBLEM_TEXT is the JSON of a problem file, as fileread gives it.
% OWN_RULES is optional, and as port.ownRules in riptrm.serve.
%   trace.record(mu, radius, x, y, d, trial)  Once for each inner iteration: its first state, its step, R_x(d).
%   trace.finish(x, y, status)                Optional: with it the last step and the answer are judged too.
    if nargin < 4, own_rules = {}; end
    problem = riptrm.decode(problem_text);
    layout = riptrm.layout(problem.manifold);
    one_line = regexprep(problem_text, '[\r\n]', ' ');
    write(path, 'w', ['{"format":"riptrm-trace/1","problem":' one_line ',"options":' riptrm.encode(options) ...
                      ',"ownRules":' riptrm.encode(own_rules) '}']);
    add = @(value) write(path, 'a', riptrm.encode(value));
    trace.record = @(varargin) add(riptrm.record(layout, varargin{:}));
    trace.finish = @(x, y, status) add(struct('result', struct('x', layout.flat(x), 'y', y, 'status', status)));
end

function write(path, mode, line)
% The file is closed after every line, so that a solver that dies leaves a trace that can be read.
    [file, cause] = fopen(path, mode);
    if file < 0, error('riptrm:cannotWrite', 'cannot write %s: %s', path, cause); end
    fprintf(file, '%s\n', line);
    fclose(file);
end
