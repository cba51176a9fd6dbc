import { distance } from 'fastest-levenshtein';
import { ASSUMPTION_NAMES, type AssumptionName } from '../../oracles/assumptions/index.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { quoted } from '../../src/formats/spelling.ts';

/** Names that are suggested, and the length at which a word is cut, which bounds the time to compare it. */
const NEAREST = 3;
const LONGEST_COMPARED = 100;

/** The names nearest to a word: first those that contain it, then by spelling. */
function nearestNames(word: string): AssumptionName[] {
  const typed = word.slice(0, LONGEST_COMPARED).toLowerCase().replace(/[\s_]/g, '-');
  function unlikeness(name: AssumptionName): number {
    const slips = (known: string): number => distance(typed, known) / Math.max(typed.length, known.length);
    return name.includes(typed) ? 0 : Math.min(slips(name), ...name.split('-').map((part) => slips(part) + 0.1));
  }
  return ASSUMPTION_NAMES.toSorted((a, b) => unlikeness(a) - unlikeness(b)).slice(0, NEAREST);
}

export function requireAssumption(word: string): AssumptionName {
  const name = ASSUMPTION_NAMES.find((known) => known === word);
  if (name) return name;
  const hint = `the nearest are ${nearestNames(word).join(', ')}. "riptrm falsify --list" prints them all`;
  throw new InputError(quoted(word), `no assumption has this name; ${hint}`);
}
