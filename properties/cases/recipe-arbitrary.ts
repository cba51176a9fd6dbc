import fc from 'fast-check';
import { stratifiedSampler, randomFrom, seedOf, type CaseSeed } from './sampling.ts';
import { Draw, type Chance, type Recipe } from './draw.ts';
import { edited, editsOf } from './simpler-recipes.ts';

/** What fast-check keeps beside a case, and hands back to `shrink`. */
interface Origin {
  readonly recipe: Recipe;
  readonly random: fc.Random;
  /** The edits tried on its ancestors. They are tried again last, so that a pass does not start over at each success. */
  readonly tried: ReadonlySet<string>;
}

const chanceOf = (seed: CaseSeed): Chance => ({
  random: randomFrom(seedOf(seed.stream, seed.index)),
  sample: stratifiedSampler(seed),
});

const structureWeight = (recipe: Recipe): number =>
  [...recipe.values()].reduce((total, { kind, value }) => total + (kind === 'structure' ? value : 0), 0);

/** Builds a case out of named choices. It shrinks the choices and builds anew, so every shrunk case is valid and round. */
export class RecipeArbitrary<Case> extends fc.Arbitrary<Case> {
  private readonly build: (draw: Draw) => Case;
  private readonly resumed?: { seed: CaseSeed; goesOn(): boolean };

  constructor(build: (draw: Draw) => Case, resumed?: RecipeArbitrary<Case>['resumed']) {
    super();
    this.build = build;
    this.resumed = resumed;
  }

  /** One case of a stream. */
  at(seed: CaseSeed): Case {
    return this.build(new Draw(new Map(), chanceOf(seed)));
  }

  /** An arbitrary that generates just that case, and offers simpler ones for as long as it `goesOn`. */
  resuming(seed: CaseSeed, goesOn: () => boolean): fc.Arbitrary<Case> {
    return new RecipeArbitrary(this.build, { seed, goesOn });
  }

  generate(random: fc.Random): fc.Value<Case> {
    const chance = this.resumed ? chanceOf(this.resumed.seed) : { random };
    const draw = new Draw(new Map(), chance);
    return new fc.Value(this.build(draw), {
      recipe: draw.made,
      random: chance.random.clone(),
      tried: new Set(),
    } satisfies Origin);
  }

  canShrinkWithoutContext(_: unknown): _ is Case {
    return false;
  }

  shrink(_: Case, origin: unknown): fc.Stream<fc.Value<Case>> {
    return new fc.Stream(this.simplerCases(origin as Origin)).takeWhile(() => this.resumed?.goesOn() ?? true);
  }

  private *simplerCases({ recipe, random: original, tried: before }: Origin): Generator<fc.Value<Case>> {
    const [random, tried] = [original.clone(), new Set(before)];
    for (const edit of editsOf(recipe).sort((a, b) => Number(before.has(a.id)) - Number(before.has(b.id)))) {
      tried.add(edit.id);
      const draw = new Draw(edited(recipe, edit), edit.redraw ? { random } : undefined);
      const built = this.build(draw);
      // Only a lighter structure may start afresh, or shrinking need not end.
      if (edit.redraw && structureWeight(draw.made) >= structureWeight(recipe)) continue;
      yield new fc.Value(built, { recipe: draw.made, random, tried } satisfies Origin);
    }
  }
}

export const arbitraryOf = <Case>(build: (draw: Draw) => Case): RecipeArbitrary<Case> => new RecipeArbitrary(build);
