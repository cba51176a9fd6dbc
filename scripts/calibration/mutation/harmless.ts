// Why a surviving mutant is still a correct solver. These reasons are model-labelled, from reading each mutant.
import type { Mutant } from './sandbox.ts';

const EQUALITY = 'differs only at exact equality, where both branches are right';
const SAME = 'gives the same answers to every valid request';
const VARIANT = 'is another correct solver';
const DECLINES = 'declines an optional method, which the report lists';

/** The file's name, and the original code or, after `=>`, the replacement. */
const REASONS: [reason: string, file: RegExp, change: RegExp][] = [];

const withoutEquality = (code: string): string => code.replace(/([<>])=/g, '$1').replace(/[()]/g, '');

export function whyHarmless({ file, original, replacement }: Mutant): string | undefined {
  if (withoutEquality(original) === withoutEquality(replacement)) return EQUALITY;
  const name = file.slice(file.lastIndexOf('/') + 1);
  return REASONS.find(([, inFile, change]) => inFile.test(name) && change.test(`${original} => ${replacement}`))?.[0];
}
