import type { Random } from 'fast-check';
import { tabulate, type Vector } from '../../src/linalg/vector.ts';

/** A `structure` choice decides which other choices exist; a `pick` is an index; a `number` stands for itself. */
export interface Choice {
  readonly kind: 'structure' | 'pick' | 'number';
  readonly value: number;
}

/** Named choices, from which a case is built. Zero is always the simplest, and is what a missing choice reads as. */
export type Recipe = ReadonlyMap<string, Choice>;

/** Small sizes are the commoner, because they are cheap and show most faults. */
const SIZES = [0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5];

const NUMBER_STYLES: ((random: Random) => number)[] = [
  (random) => (random.nextInt(0, 2) === 0 ? random.nextInt(-2, 2) : 0),
  (random) => random.nextInt(-3, 3),
  (random) => random.nextInt(-30, 30) / 10,
  (random) => random.nextInt(-300, 300) / 100,
];

/** Hands a generator its choices: from a recipe where it has them, else at random, else the simplest. */
export class Draw {
  /** The choices made so far. */
  readonly made: Map<string, Choice>;
  private readonly recipe: Recipe;
  private readonly random: Random | undefined;
  private readonly prefix: string;

  constructor(recipe: Recipe = new Map(), random?: Random, prefix = '', made = new Map<string, Choice>()) {
    this.recipe = recipe;
    this.random = random;
    this.prefix = prefix;
    this.made = made;
  }

  /** A draw whose names cannot clash with this one's. */
  within(name: string | number): Draw {
    return new Draw(this.recipe, this.random, `${this.prefix}${name}.`, this.made);
  }

  /** A whole number from 0 to `most`. */
  size(name: string, most: number): number {
    const sizes = SIZES.filter((size) => size <= most);
    return this.choose(name, 'structure', (random) => sizes[random.nextInt(0, sizes.length - 1)], most);
  }

  /** Like `pick`, for a choice that changes the meaning of the others. */
  structure<Option>(name: string, options: readonly Option[]): Option {
    return options[
      this.choose(name, 'structure', (random) => random.nextInt(0, options.length - 1), options.length - 1)
    ];
  }

  /** Options come simplest first; repeat one to make it likelier. */
  pick<Option>(name: string, options: readonly Option[]): Option {
    const index = (random: Random): number => options.indexOf(options[random.nextInt(0, options.length - 1)]);
    return options[this.choose(name, 'pick', index, options.length - 1)];
  }

  /** An index below `count`. */
  index(name: string, count: number): number {
    return this.choose(name, 'pick', (random) => random.nextInt(0, count - 1), count - 1);
  }

  /** A matrix of numbers from −3 to 3 with at most two decimals. Entries keep their place when it shrinks. */
  numbers(name: string, rows: number, columns = 1): Vector {
    const style = NUMBER_STYLES[this.random?.nextInt(0, NUMBER_STYLES.length - 1) ?? 0];
    return tabulate(rows * columns, (k) =>
      this.choose(`${name}[${Math.floor(k / columns)},${k % columns}]`, 'number', style),
    );
  }

  /** Like one of `numbers`, with 1 in place of 0. */
  nonZero(name: string): number {
    return this.numbers(name, 1)[0] || 1;
  }

  private choose(name: string, kind: Choice['kind'], invent: (random: Random) => number, most = Infinity): number {
    const key = this.prefix + name;
    const known = this.made.get(key) ?? this.recipe.get(key);
    const value = Math.min(most, known?.value ?? (this.random ? invent(this.random) : 0));
    this.made.set(key, { kind, value });
    return value;
  }
}
