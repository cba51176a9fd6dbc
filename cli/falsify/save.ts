import { join } from 'node:path';
import { savedCaseOf } from '../../properties/falsify/saved-case.ts';
import { writeGenerated } from '../file-uses.ts';
import { toJson } from '../output.ts';
import { drawPair } from './picture.ts';

const LONGEST_NAME = 40;

/** A path without its extension. It names the port or problem too, so that it never replaces another's, or the gallery's. */
export function stemOf(folder: string, assumption: string, seed: number, subject?: string): string {
  const name = subject === undefined ? '' : `-${subject.replace(/\W+/g, '-').slice(0, LONGEST_NAME)}`;
  return join(folder, `${assumption}${name}-seed-${seed}`);
}

export function saveExample(stem: string, ...[search, example]: Parameters<typeof savedCaseOf>) {
  const [counterexample, picture] = [`${stem}.json`, `${stem}.svg`];
  writeGenerated(counterexample, toJson(savedCaseOf(search, example)));
  writeGenerated(picture, drawPair(example));
  return { counterexample, picture };
}
