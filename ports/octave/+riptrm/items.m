function list = items(decoded)
% ITEMS  A decoded JSON list as a row of cells: decoding leaves a list of one object, or of none, without them.
    if iscell(decoded)
        list = decoded(:)';
    else
        list = num2cell(decoded(:)');
    end
end
