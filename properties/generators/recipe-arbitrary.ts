import fc from 'fast-check';
import { deckDealer, randomFrom, seedOf, type CaseSeed } from './dealer.ts';
import { Draw, type Chance, type Choice, type Recipe } from './draw.ts';

/** A smaller structure often needs other numbers to show the same fault, so it is tried afresh this many times. */
const REDRAWS = 6;

interface Lineage {
  readonly recipe: Recipe;
  readonly random: fc.Random;
  /** Moves that were tried on an ancestor. They are tried again last, so that one pass does not start over at each success. */
  readonly tried: ReadonlySet<string>;
}

interface Move {
  readonly id: string;
  readonly changes: readonly (readonly [key: string, value: number])[];
  /** Keep only the structure, and invent the rest. */
  readonly redraw?: boolean;
}

const below = (value: number): number[] => Array.from({ length: value }, (_, k) => k);

function simplerValues({ kind, value }: Choice): number[] {
  if (kind !== 'number') return below(value).slice(0, 10);
  const candidates = [0, 1, -1, Math.trunc(value), Math.abs(value), Math.round(value), Math.round(value * 10) / 10];
  const complexity = (number: number): number =>
    10 * String(Math.abs(number)).length + 2 * Math.abs(number) + (number < 0 ? 1 : 0);
  return [...new Set(candidates.map((candidate) => candidate + 0))].filter(
    (candidate) => complexity(candidate) < complexity(value),
  );
}

/** Smaller structures first, then ever smaller runs of choices set to zero, then each choice by itself. */
function* movesFrom(recipe: Recipe): Generator<Move> {
  const open = [...recipe].filter(([, { value }]) => value !== 0);
  const details = open.filter(([, { kind }]) => kind !== 'structure');
  for (const [key, choice] of open.filter(([, { kind }]) => kind === 'structure')) {
    for (const value of simplerValues(choice)) {
      for (let k = 0; k <= REDRAWS; k++) yield { id: `${key}=${value}#${k}`, changes: [[key, value]], redraw: k > 0 };
    }
  }
  for (let length = details.length; length > 1; length = Math.floor(length / 2)) {
    for (let from = 0; from + 1 < details.length; from += length) {
      const keys = details.slice(from, from + length).map(([key]) => key);
      yield { id: `${keys[0]}…${Math.floor(Math.log2(length))}`, changes: keys.map((key) => [key, 0]) };
    }
  }
  for (const [key, choice] of details)
    for (const value of simplerValues(choice)) yield { id: `${key}=${value}`, changes: [[key, value]] };
  // A fault that needs only something to be unusual may show with a milder choice elsewhere.
  const picks = [...recipe].filter(([, { kind }]) => kind === 'pick');
  for (const [key] of picks.filter(([, { value }]) => value > 1)) {
    for (const [other] of picks.filter(([, { value }]) => value === 0))
      yield {
        id: `${key}→${other}`,
        changes: [
          [key, 0],
          [other, 1],
        ],
      };
  }
}

function applyMove(recipe: Recipe, { changes, redraw }: Move): Recipe {
  const next = new Map([...recipe].filter(([, { kind }]) => !redraw || kind === 'structure'));
  for (const [key, value] of changes) next.set(key, { kind: recipe.get(key)?.kind ?? 'pick', value });
  return next;
}

const structureWeight = (recipe: Recipe): number =>
  [...recipe.values()].reduce((total, { kind, value }) => total + (kind === 'structure' ? value : 0), 0);

/** Shrinks the recipe and builds the case anew, so every shrunk case is valid and its numbers are round. */
class RecipeArbitrary<Case> extends fc.Arbitrary<Case> {
  private readonly build: (draw: Draw) => Case;

  constructor(build: (draw: Draw) => Case) {
    super();
    this.build = build;
  }

  generate(random: fc.Random): fc.Value<Case> {
    return this.generateBy({ random });
  }

  generateBy(chance: Chance): fc.Value<Case> {
    const draw = new Draw(new Map(), chance);
    const built = this.build(draw);
    return new fc.Value(built, {
      recipe: draw.made,
      random: chance.random.clone(),
      tried: new Set(),
    } satisfies Lineage);
  }

  canShrinkWithoutContext(_: unknown): _ is Case {
    return false;
  }

  shrink(_: Case, lineage: unknown): fc.Stream<fc.Value<Case>> {
    return new fc.Stream(this.candidates(lineage as Lineage));
  }

  private *candidates({ recipe, random, tried: before }: Lineage): Generator<fc.Value<Case>> {
    const moves = [...movesFrom(recipe)];
    const tried = new Set(before);
    const source = random.clone();
    for (const move of [...moves.filter(({ id }) => !before.has(id)), ...moves.filter(({ id }) => before.has(id))]) {
      tried.add(move.id);
      const draw = new Draw(applyMove(recipe, move), move.redraw ? { random: source } : undefined);
      const built = this.build(draw);
      // Only a lighter structure may start afresh, or shrinking need not end.
      if (move.redraw && structureWeight(draw.made) >= structureWeight(recipe)) continue;
      yield new fc.Value(built, { recipe: draw.made, random: source, tried } satisfies Lineage);
    }
  }
}

/** A fast-check arbitrary from a function that builds a case out of named choices. */
export const arbitraryOf = <Case>(build: (draw: Draw) => Case): fc.Arbitrary<Case> => new RecipeArbitrary(build);

/** One case of a stream, with what is needed to shrink it. */
export function generateCase<Case>(source: fc.Arbitrary<Case>, seed: CaseSeed): fc.Value<Case> {
  const random = randomFrom(seedOf(seed.stream, seed.index));
  return source instanceof RecipeArbitrary
    ? source.generateBy({ random, deal: deckDealer(seed) })
    : source.generate(random, undefined);
}
