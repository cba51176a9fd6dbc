import { getSystemErrorMap } from 'node:util';
import { InputError } from '../src/formats/input-error.ts';

/** A file system error in the system's own words. `action` is such as "read it". */
export function cannot(action: string, path: string, error: unknown): InputError {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return new InputError(path, `cannot ${action}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`);
}

/** Undefined where the file system or a file's content is in the way. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
