import fc from 'fast-check';
import { isSingle, type Accuracy } from '../../oracles/measure/tolerance.ts';
import { Draw, type Recipe, type Setting } from './draw.ts';
import { mix, randomFrom, type CaseSeed } from './sampling.ts';
import { edited, editsOf } from './simpler-recipes.ts';

/** What fast-check keeps beside a case, and hands back to `shrink`. */
interface Origin {
  readonly recipe: Recipe;
  readonly random: fc.Random;
  /** The edits tried on its ancestors. They are tried again last, so that a pass does not start over at each success. */
  readonly tried: ReadonlySet<string>;
}

export interface Built<Case> {
  readonly testCase: Case;
  readonly recipe: Recipe;
}

const structureWeight = (recipe: Recipe): number =>
  [...recipe.values()].reduce((total, { kind, value }) => total + (kind === 'structure' ? value : 0), 0);

/** Builds a case out of named choices. It shrinks the choices and builds anew, so every shrunk case is valid and round. */
export class RecipeArbitrary<Case> extends fc.Arbitrary<Case> {
  private readonly build: (draw: Draw) => Case;
  private readonly resumed?: { recipe: Recipe; goesOn(): boolean };

  constructor(build: (draw: Draw) => Case, resumed?: RecipeArbitrary<Case>['resumed']) {
    super();
    this.build = build;
    this.resumed = resumed;
  }

  /** The case of a recipe, with what that lacks drawn as the setting says. */
  from(recipe: Recipe, setting?: Setting): Built<Case> {
    const draw = new Draw(recipe, setting);
    return { testCase: this.build(draw), recipe: draw.made };
  }

  /** One case of a stream. */
  at(seed: CaseSeed): Built<Case> {
    return this.from(new Map(), { random: randomFrom(mix(seed.stream, seed.index)), seed });
  }

  /** An arbitrary that generates just the case of this recipe, and offers simpler ones for as long as it `goesOn`. */
  resuming(recipe: Recipe, goesOn: () => boolean): fc.Arbitrary<Built<Case>> {
    return new RecipeArbitrary((draw) => ({ testCase: this.build(draw), recipe: draw.made }), { recipe, goesOn });
  }

  generate(random: fc.Random): fc.Value<Case> {
    const { testCase, recipe } = this.from(this.resumed?.recipe ?? new Map(), { random });
    return new fc.Value(testCase, { recipe, random: random.clone(), tried: new Set() } satisfies Origin);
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
      const simpler = this.from(edited(recipe, edit), edit.redraw ? { random } : undefined);
      // Only a lighter structure may start afresh, or shrinking need not end.
      if (edit.redraw && structureWeight(simpler.recipe) >= structureWeight(recipe)) continue;
      yield new fc.Value(simpler.testCase, { recipe: simpler.recipe, random, tried } satisfies Origin);
    }
  }
}

/** @param accuracy That of the subject, whose precision the cases must fit. */
export const arbitraryOf = <Case>(build: (draw: Draw) => Case, accuracy: Accuracy = 0): RecipeArbitrary<Case> =>
  new RecipeArbitrary((draw) => build(draw.with({ isSingle: isSingle(accuracy) })));
