import fc from 'fast-check';
import type { AssumptionName } from '../../oracles/assumptions/statements.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { NonFiniteMatrixError } from '../../src/linalg/decompositions.ts';
import { Draw, type Recipe } from '../cases/draw.ts';
import { arbitraryOf, RecipeArbitrary } from '../cases/recipe-arbitrary.ts';
import { randomFrom, seedOf } from '../cases/sampling.ts';
import { FAMILIES } from './families/index.ts';
import { classify, measurePair, type Classification, type MeasuredPair } from './measured-pair.ts';
import type { Pair } from './setup-schema.ts';

export const DEFAULT_TRIES = 100;
const SHRINK_ATTEMPTS = 120;
/** So many counterexamples are compared, unless one of them breaks no more than it must. */
const COMPARED = 6;

export interface SearchOptions {
  /** Default 1. */
  readonly seed?: number;
  /** The most cases to generate. The search ends at the first counterexample that breaks no more than it must. */
  readonly tries?: number;
  readonly onProgress?: (text: string) => void;
}

export interface Search {
  readonly assumption: AssumptionName;
  readonly seed: number;
  readonly found: boolean;
  /** How many generated cases came out each way. */
  readonly tally: Record<Classification, number>;
  /** Simpler cases that were tried, and how many of them were kept. */
  readonly shrinking: { readonly tried: number; readonly kept: number };
  /** The shrunk counterexample or, failing that, a shrunk case that violates the assumption and does no harm. */
  readonly example?: MeasuredPair;
}

/** Undefined for a case that shows nothing: a generated start may be infeasible, and a run may overflow. */
function measure(assumption: AssumptionName, pair: Pair): MeasuredPair | undefined {
  try {
    const measured = measurePair(assumption, pair);
    return classify(measured) === 'not violated' ? undefined : measured;
  } catch (error) {
    if (error instanceof InputError || error instanceof NonFiniteMatrixError) return undefined;
    throw error;
  }
}

/** How many assumptions a case breaks that its family need not. To miss one that it must break is no merit. */
const excessOf = ({ assumption, breaks }: MeasuredPair): number =>
  breaks().filter((name) => name !== assumption && !FAMILIES[assumption].alongWith?.includes(name)).length;

type Candidate = { source: RecipeArbitrary<Pair>; recipe: Recipe; measured: MeasuredPair };

/** The simplest case found that has the same classification, and breaks no more assumptions. */
function shrink({ source, recipe, measured }: Candidate, onProgress: SearchOptions['onProgress']) {
  const seen = new Set<string>();
  let example = measured;
  function differs(pair: Pair): boolean {
    if (seen.has(JSON.stringify(pair))) return true;
    seen.add(JSON.stringify(pair));
    onProgress?.(`${measured.assumption}: shrinking, attempt ${seen.size - 1}`);
    const next = seen.size === 1 ? measured : measure(measured.assumption, pair);
    if (!next || classify(next) !== classify(measured)) return true;
    if (excessOf(next) > excessOf(example)) return true;
    example = next;
    return false;
  }
  const cases = source.resuming(recipe, () => seen.size <= SHRINK_ATTEMPTS);
  const { numShrinks } = fc.check(fc.property(cases, differs), { numRuns: 1, seed: 0 });
  return { example, shrinking: { tried: seen.size - 1, kept: numShrinks } };
}

/** Searches an assumption's family for a case on which a conclusion of the paper fails. The same seed gives the same result. */
export function falsify(
  assumption: AssumptionName,
  { seed = 1, tries = DEFAULT_TRIES, onProgress }: SearchOptions = {},
): Search {
  const tally = { counterexample: 0, intact: 0, unclear: 0, 'not violated': 0 };
  let best: Candidate | undefined;
  for (let index = 0; index < tries && tally.counterexample < COMPARED; index++) {
    onProgress?.(`${assumption}: case ${index + 1}`);
    const traits = new Draw(new Map(), { random: randomFrom(seedOf(assumption, 'traits', seed, index)) });
    const source = arbitraryOf((draw) => FAMILIES[assumption].draw(traits, draw));
    const { testCase, recipe } = source.at({ stream: seedOf(assumption, seed), index });
    const measured = measure(assumption, testCase);
    const kind = measured ? classify(measured) : 'not violated';
    tally[kind]++;
    if (!measured) continue;
    if (kind === 'intact' && !best) best = { source, recipe, measured };
    if (kind !== 'counterexample') continue;
    if (!best || tally.counterexample === 1 || excessOf(measured) < excessOf(best.measured))
      best = { source, recipe, measured };
    if (excessOf(measured) === 0) break;
  }
  const shrunk = best ? shrink(best, onProgress) : { shrinking: { tried: 0, kept: 0 } };
  return { assumption, seed, found: tally.counterexample > 0, tally, ...shrunk };
}
