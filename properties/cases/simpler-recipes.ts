// The edits that are tried on a failing case's recipe, the boldest first.
import type { Random } from 'fast-check';
import type { Choice, Recipe } from './draw.ts';
import { digitsOf, roundTo } from './round.ts';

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
/** The simplest values that are tried for an index. More of either would leave fewer attempts for the other edits. */
const EARLIER_OPTIONS = 10;

/** Fewer digits are simpler, then a smaller size, then a positive sign. */
const complexity = (number: number): number =>
  10 * String(Math.abs(number)).length + 2 * Math.abs(number) + (number < 0 ? 1 : 0);

/** Fewer digits first, and then fewer powers of ten from 1. */
function simplerMagnitudes(value: number): number[] {
  const cost = (magnitude: number): number => 100 * digitsOf(magnitude) + Math.abs(Math.log10(magnitude));
  const exponent = Math.log10(value);
  const milder = [Math.trunc(exponent / 2), Math.sign(exponent)].map((decades) => value / 10 ** decades);
  const rounded = [1, 2].flatMap((digits) => [roundTo(digits, value, 'up'), roundTo(digits, value, 'down')]);
  const powers = [Math.trunc(exponent / 2), Math.ceil(exponent), Math.floor(exponent)].map((power) => 10 ** power);
  const candidates = [...powers, ...milder, ...rounded].map((magnitude) => Number(magnitude.toPrecision(3)));
  return [0, ...new Set(candidates.filter((magnitude) => cost(magnitude) < cost(value)))];
}

function simplerValues({ kind, value }: Choice): number[] {
  if (kind === 'magnitude') return simplerMagnitudes(value);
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

export function editsOf(recipe: Recipe): Edit[] {
  const open = [...recipe].filter(([, { value }]) => value !== 0);
  const structure = open.filter(([, { kind }]) => kind === 'structure');
  const details = open.filter(([, { kind }]) => kind !== 'structure');
  return [
    ...structure.flatMap(oneSimpler).flatMap(withRedraws),
    ...zeroedRuns(details.map(([name]) => name)),
    ...details.flatMap(oneSimpler),
  ];
}

/** For a search: the recipe with one magnitude moved by up to `decades`, or else one other detail left to be drawn afresh. */
export function mutated(recipe: Recipe, random: Random, decades: number): Recipe {
  const movesMagnitude = random.nextInt(0, 2) > 0 && [...recipe.values()].some(({ kind }) => kind === 'magnitude');
  const open = [...recipe].filter(([, { kind }]) => kind === (movesMagnitude ? 'magnitude' : 'number'));
  const next = new Map(recipe);
  if (open.length === 0) return next;
  const [name, { kind, value }] = open[random.nextInt(0, open.length - 1)];
  const moved = Number(((value || 1) * 10 ** (decades * (2 * random.nextDouble() - 1))).toPrecision(3));
  if (movesMagnitude) next.set(name, { kind, value: moved });
  else next.delete(name);
  return next;
}

export function edited(recipe: Recipe, { changes, redraw }: Edit): Recipe {
  const next = new Map([...recipe].filter(([, { kind }]) => !redraw || kind === 'structure'));
  for (const [name, value] of changes) next.set(name, { kind: recipe.get(name)?.kind ?? 'pick', value });
  return next;
}
