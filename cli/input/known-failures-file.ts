import { knownFailuresSchema, type KnownFailure } from '../../properties/runner/known-failures.ts';
import { validate } from '../../src/formats/input-error.ts';
import { readJsonFile } from './text-file.ts';

export const readKnownFailures = (path?: string): KnownFailure[] | undefined =>
  path === undefined ? undefined : validate(knownFailuresSchema, readJsonFile(path), path).failures;
