function handle = provided(functions, name)
% PROVIDED  The function in a struct's field, or the error that makes riptrm skip the case.
    field = strrep(name, '-', '_');
    if ~isfield(functions, field) || isempty(functions.(field))
        error('riptrm:notImplemented', '%s is not implemented', name);
    end
    handle = functions.(field);
end
