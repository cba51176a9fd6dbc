// The edits that are tried on a failing case's recipe, the boldest first.
import type { Choice, Recipe } from './draw.ts';

export interface Edit {
  /** The same in every recipe that it applies to. */
  readonly id: string;
  readonly changes: readonly (readonly [name: string, value: number])[];
  /** Keep only the structure, and draw the rest afresh. */
  readonly redraw?: boolean;
}

type Named = [name: string, choice: Choice];

/** A smaller structure often needs other numbers to show the same fault, so it is tried afresh this many times. */
const REDRAWS = 6;
const EARLIER_OPTIONS = 10;

/** Fewer digits are simpler, then a smaller size, then a positive sign. */
const complexity = (number: number): number =>
  10 * String(Math.abs(number)).length + 2 * Math.abs(number) + (number < 0 ? 1 : 0);

function simplerValues({ kind, value }: Choice): number[] {
  if (kind !== 'number') return Array.from({ length: Math.min(value, EARLIER_OPTIONS) }, (_, k) => k);
  const rounded = [0, 1, -1, Math.trunc(value), Math.abs(value), Math.round(value), Math.round(value * 10) / 10];
  return [...new Set(rounded.map((number) => number + 0))].filter((number) => complexity(number) < complexity(value));
}

const oneSimpler = ([name, choice]: Named): Edit[] =>
  simplerValues(choice).map((value) => ({ id: `${name}=${value}`, changes: [[name, value]] }));

const withRedraws = (edit: Edit): Edit[] =>
  Array.from({ length: REDRAWS + 1 }, (_, k) => ({ ...edit, id: `${edit.id}#${k}`, redraw: k > 0 }));

/** Delta debugging: all the choices set to zero, then each half, each quarter, and so on. */
function* zeroedRuns(names: readonly string[]): Generator<Edit> {
  for (let length = names.length; length > 1; length = Math.floor(length / 2)) {
    for (let from = 0; from + 1 < names.length; from += length) {
      const run = names.slice(from, from + length);
      yield { id: `${run[0]}…${Math.floor(Math.log2(length))}`, changes: run.map((name) => [name, 0]) };
    }
  }
}

/** A fault that needs only something to be unusual may show with a milder option elsewhere. */
function trades(recipe: Recipe): Edit[] {
  const picks = (test: (value: number) => boolean): string[] =>
    [...recipe].flatMap(([name, { kind, value }]) => (kind === 'pick' && test(value) ? name : []));
  const plain = picks((value) => value === 0);
  return picks((value) => value > 1).flatMap((name) =>
    plain.map((other): Edit => ({
      id: `${name}→${other}`,
      changes: [
        [name, 0],
        [other, 1],
      ],
    })),
  );
}

export function editsOf(recipe: Recipe): Edit[] {
  const open = [...recipe].filter(([, { value }]) => value !== 0);
  const structure = open.filter(([, { kind }]) => kind === 'structure');
  const details = open.filter(([, { kind }]) => kind !== 'structure');
  return [
    ...structure.flatMap(oneSimpler).flatMap(withRedraws),
    ...zeroedRuns(details.map(([name]) => name)),
    ...details.flatMap(oneSimpler),
    ...trades(recipe),
  ];
}

export function edited(recipe: Recipe, { changes, redraw }: Edit): Recipe {
  const next = new Map([...recipe].filter(([, { kind }]) => !redraw || kind === 'structure'));
  for (const [name, value] of changes) next.set(name, { kind: recipe.get(name)?.kind ?? 'pick', value });
  return next;
}
