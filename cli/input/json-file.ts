import { InputError } from '../../src/formats/input-error.ts';
import { parseJson } from '../../src/formats/json.ts';
import { readTextFile } from './text-file.ts';

/** A JSON file in any common encoding, with comments and trailing commas allowed. */
export function readJsonFile(path: string): unknown {
  const value = parseJson(readTextFile(path), path);
  if (value === undefined) throw new InputError(path, 'the file is empty');
  return value;
}
