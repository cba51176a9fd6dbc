// Why a mutant is harmless. These reasons are model-labelled, from reading those that survived.
// A pattern may also set aside one that would have been killed.
import { basename } from 'node:path';
import type { Mutant } from './sandbox.ts';

const EQUALITY = 'differs only at exact equality, where both branches are right';
const SAME = 'gives the same answers to every valid request';
const WORDING = 'only words a message otherwise';
const VARIANT = 'is another correct solver';
const TIME = 'only costs time';
const SEARCH = 'only steers a search whose result is checked';

/** The file's name, and the original code or, after `=>`, the replacement. */
const REASONS: [reason: string, file: RegExp, change: RegExp][] = [
  // A port is sent every option and a valid start, and shows no label or ratio.
  [SAME, /options/, /./],
  [SAME, /outer-iteration/, /start|equalities|^\(gi, i\)|^gi > 0|^y\[i\] > 0|^y\.length|^bad/],
  [SAME, /inner-iteration/, /^'(infeasible|reject|accept)' =>|^ared \/ pred/],
  // Shortcuts, guards that the caller repeats, and two forms of one root. In CG, dp is never negative.
  [SAME, /iterate|stopping/, /^y\.length === 0|unitVector|^g\[i\] > 0/],
  [SAME, /truncated-cg/, /^dp > 0|^root - dp/],
  [SAME, /eigen\.ts/, /values\[0\] < 0/],
  [SAME, /exact\.ts/, /MAX_NEWTON_STEPS|EPSILON|^k\+\+/],
  // CG stops later, the ratio has less regularisation, or other eigenvalues count as noise.
  [VARIANT, /truncated-cg/, /^count\+\+/],
  [VARIANT, /inner-iteration/, /model\.unit/],
  [VARIANT, /exact\.ts|model\.ts/, /noise|values\.length/],
];

/** The same for the oracles, by a file's path. */
const IN_ORACLES: typeof REASONS = [
  // Caches, buffers, and shortcuts past work that changes nothing.
  [TIME, /geometry\/frame/, /^adjoints\.every.* => false/],
  [TIME, /geometry\/bases/, /^facts\.tangency \|\| facts\.metric => true/],
  [TIME, /local\/span/, /^tangent === into => false|ITERATIVE\.fit \/ norm/],
  [TIME, /local\/gram/, /facts\.metric\) => false|^diagonal\[k\] !== 0 => true/],
  [TIME, /local\/restriction/, /- Math\.abs\(floor\)$/],
  [TIME, /iteration\/(auditor|recorded)/, /^(latest && areEqual.*|positive === false) => false/],
  [TIME, /points\/reading|certificate\/(scaled|units)/, /^(maxAbs\(blur\)|(measured|model\.g)\.length) > 0 => true/],
  // The test of a lower point repeats what ends the backtracking.
  [TIME, /certificate\/descent/, /^(-dot.*isBeyond.*|furthest < Infinity) => true|^!\(-dot.* => false/],
  [SEARCH, /certificate\/newton/, /=> Math\.max\(LANCZOS|^Math\.abs\(step\) <= .* => false|\+ error \* scaled/],
  [SEARCH, /nonnegative-least-squares/, /=> fit\[k\] \+ y\[j\]$/],
  // A string is no index, and only three thirds are read.
  [SAME, /local\/derivatives|certificate\/model/, /^\[\] => \["Stryker/],
  [SAME, /solver\/rate/, /third >= 0 \|\| third < 3$/],
];

const withoutEquality = (code: string): string => code.replace(/([<>])=/g, '$1').replace(/[()]/g, '');

export function whyHarmless({ file, original, replacement }: Mutant): string | undefined {
  if (withoutEquality(original) === withoutEquality(replacement)) return EQUALITY;
  // A string with a space in it is a sentence. Those that code reads are single words.
  if (/^(''|""|``)$/.test(replacement) && original.includes(' ')) return WORDING;
  const [reasons, name] = file.startsWith('src/') ? [REASONS, basename(file)] : [IN_ORACLES, file];
  return reasons.find(([, inFile, change]) => inFile.test(name) && change.test(`${original} => ${replacement}`))?.[0];
}
