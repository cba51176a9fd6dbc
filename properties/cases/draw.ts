import type { Random } from 'fast-check';
import { tabulate, type Vector } from '../../src/linalg/vector.ts';
import type { Choices } from '../../src/registry/define.ts';
import type { Sampler } from './sampling.ts';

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

/** Where choices come from that a recipe does not hold. */
export interface Chance {
  readonly random: Random;
  /** Default: independent draws from `random`. */
  readonly sample?: Sampler;
}

/** Hands a generator its choices: from a recipe where it has them, else at random, else the simplest. */
export class Draw implements Choices {
  /** The choices made so far. */
  readonly made: Map<string, Choice>;
  private readonly recipe: Recipe;
  private readonly chance: Chance | undefined;
  private readonly prefix: string;

  constructor(recipe: Recipe = new Map(), chance?: Chance, prefix = '', made = new Map<string, Choice>()) {
    this.recipe = recipe;
    this.chance = chance;
    this.prefix = prefix;
    this.made = made;
  }

  within(name: string | number): Draw {
    return new Draw(this.recipe, this.chance, `${this.prefix}${name}.`, this.made);
  }

  size(name: string, most: number): number {
    const sizes = SIZES.filter((size) => size <= most);
    return this.choose(name, 'structure', () => sizes[this.sample(name, sizes.length)], most);
  }

  /** Like `pick`, for a choice that changes the meaning of the others. */
  structure<Option>(name: string, options: readonly Option[]): Option {
    return this.option(name, 'structure', options);
  }

  pick<Option>(name: string, options: readonly Option[]): Option {
    return this.option(name, 'pick', options);
  }

  /** An index below `count`. */
  index(name: string, count: number): number {
    return this.choose(name, 'pick', () => this.sample(name, count), count - 1);
  }

  /** Entries keep their place when the matrix shrinks. */
  numbers(name: string, rows: number, columns = 1): Vector {
    const style = NUMBER_STYLES[this.sample(name, NUMBER_STYLES.length)];
    return tabulate(rows * columns, (k) =>
      this.choose(`${name}[${Math.floor(k / columns)},${k % columns}]`, 'number', style),
    );
  }

  /** Like one of `numbers`, with 1 in place of 0. */
  nonZero(name: string): number {
    return this.numbers(name, 1)[0] || 1;
  }

  private option<Option>(name: string, kind: Choice['kind'], options: readonly Option[]): Option {
    const firstIndex = (): number => options.indexOf(options[this.sample(name, options.length)]);
    return options[this.choose(name, kind, firstIndex, options.length - 1)];
  }

  private sample(name: string, count: number): number {
    return this.chance?.sample?.(this.prefix + name, count) ?? this.chance?.random.nextInt(0, count - 1) ?? 0;
  }

  private choose(name: string, kind: Choice['kind'], invent: (random: Random) => number, most = Infinity): number {
    const key = this.prefix + name;
    const known = this.made.get(key) ?? this.recipe.get(key);
    const value = Math.min(most, known?.value ?? (this.chance ? invent(this.chance.random) : 0));
    this.made.set(key, { kind, value });
    return value;
  }
}
