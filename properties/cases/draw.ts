import type { Random } from 'fast-check';
import { tabulate, type Vector } from '../../src/linalg/vector.ts';
import type { Choices } from '../../src/registry/define.ts';
import { toDigits } from './round.ts';
import { mix, randomFrom, stratified, type CaseSeed } from './sampling.ts';

/**
 * A `structure` choice decides which other choices exist, and a `pick` is an index. A `number` stands for itself, as
 * does a `magnitude`, which is spread over powers of ten.
 */
export interface Choice {
  readonly kind: 'structure' | 'pick' | 'number' | 'magnitude';
  readonly value: number;
  /** Of a magnitude: the least and the most that it may be. */
  readonly range?: readonly [number, number];
}

/** Named choices, from which a case is built. Zero is always the simplest, and is what a missing choice reads as. */
export type Recipe = ReadonlyMap<string, Choice>;

/** Small sizes are the commoner, because they are cheap and show most faults. */
const SIZES = [0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5];

/** Sweeps go down to the rounding of doubles. */
export const LEAST = 1e-16;

/** So many cases leave no gap of half a decade between 1e-16 and 10. */
export const STRATA = 36;

/** The coordinates of a large case, above the sizes at which solvers switch methods, after those that it may shrink to. */
const EXTENTS = [undefined, 16, 33, 64, 101];

/** Sparse, whole, and of one or two decimals: the first show special cases, the last hide no fault behind a zero. */
const NUMBER_STYLES: ((random: Random) => number)[] = [
  (random) => (random.nextInt(0, 2) === 0 ? random.nextInt(-2, 2) : 0),
  (random) => random.nextInt(-3, 3),
  (random) => random.nextInt(-30, 30) / 10,
  (random) => random.nextInt(-300, 300) / 100,
];

export interface Setting {
  /** Where the choices come from that a recipe does not hold. Without it they are the simplest. */
  readonly random?: Random;
  /** The case's place in a stream. Without it, choices are independent. */
  readonly seed?: CaseSeed;
  /** Whether cases must fit single precision. */
  readonly isSingle?: boolean;
  /** In place of random sizes. Numbers then have no zeros or symmetries that a fault could hide behind. */
  readonly size?: number;
  /** Whether only magnitudes change along the stream. */
  readonly isSteady?: boolean;
}

/**
 * Hands a generator its choices: from a recipe where it has them, else at random, else the simplest. The options that
 * generators list are round numbers that can be checked by hand, the simplest first, and repeated to be commoner.
 * They trade the cost of a run against what `npm run calibrate -- power` catches.
 */
export class Draw implements Choices {
  /** The choices made so far. */
  readonly made: Map<string, Choice>;
  readonly setting: Setting;
  private readonly recipe: Recipe;
  private readonly prefix: string;

  constructor(recipe: Recipe = new Map(), setting: Setting = {}, prefix = '', made = new Map<string, Choice>()) {
    this.recipe = recipe;
    this.setting = setting;
    this.prefix = prefix;
    this.made = made;
  }

  within(name: string | number): Draw {
    return new Draw(this.recipe, this.setting, `${this.prefix}${name}.`, this.made);
  }

  with(changes: Setting): Draw {
    const { random, seed, isSingle, size, isSteady } = this.setting;
    // Spreading objects of several shapes would be the dearest part of a choice.
    const setting = Object.assign({ random, seed, isSingle, size, isSteady }, changes);
    return new Draw(this.recipe, setting, this.prefix, this.made);
  }

  /** During a sweep's first pass, a draw in which only magnitudes vary, so that nothing else blurs their even spacing. */
  steady(): Draw {
    const { seed, size } = this.setting;
    return seed && size !== undefined ? this.with({ isSteady: true, random: randomFrom(seed.stream) }) : this;
  }

  /** True in every generated case. Shrinking tries the case without it. */
  keeps(name: string): boolean {
    return this.choose(name, 'pick', () => 1) === 1;
  }

  /** Like `pick`, with a draw whose choices are stratified among the cases that took this option. */
  branch<Option>(name: string, options: readonly Option[]): [Option, Draw] {
    const [option, { seed }] = [this.pick(name, options), this.setting];
    if (!seed) return [option, this];
    const places = options.map((_, place) => place).filter((place) => options[place] === option);
    const place = Math.floor(this.sample(name, options.length));
    const index = Math.floor(seed.index / options.length) * places.length + places.indexOf(place);
    return [option, this.with({ seed: { stream: mix(seed.stream, places[0]), index } })];
  }

  size(name: string, most: number): number {
    const sizes = SIZES.filter((size) => size <= most);
    const invent = (): number => this.setting.size ?? sizes[Math.floor(this.sample(name, sizes.length))];
    return this.choose(name, 'structure', invent, most);
  }

  /**
   * The number of coordinates if this case is large. That goes by its place in the stream, since a fixed share of the
   * cases would cost too much where they are many, and come to none where they are few.
   */
  large(places: readonly number[] | 'all'): number | undefined {
    const { seed } = this.setting;
    const isDue = seed && (places === 'all' || places.includes(seed.index));
    return EXTENTS[this.choose('extent', 'structure', () => (isDue ? EXTENTS.length - 1 : 0), EXTENTS.length - 1)];
  }

  /** Like `pick`, for a choice that changes the meaning of the others. */
  structure<Option>(name: string, options: readonly Option[]): Option {
    return this.pick(name, options, 'structure');
  }

  pick<Option>(name: string, options: readonly Option[], kind: Choice['kind'] = 'pick'): Option {
    const firstIndex = (): number => options.indexOf(options[Math.floor(this.sample(name, options.length))]);
    return options[this.choose(name, kind, firstIndex, options.length - 1)];
  }

  /** An index below `count`. */
  index(name: string, count: number): number {
    return this.choose(name, 'pick', () => Math.floor(this.sample(name, count)), count - 1);
  }

  /** Entries keep their place when the matrix shrinks. */
  numbers(name: string, rows: number, columns = 1): Vector {
    const style =
      this.setting.size === undefined ? Math.floor(this.sample(name, NUMBER_STYLES.length)) : NUMBER_STYLES.length - 1;
    return tabulate(rows * columns, (k) =>
      this.choose(`${name}[${Math.floor(k / columns)},${k % columns}]`, 'number', NUMBER_STYLES[style]),
    );
  }

  magnitude(name: string, least: number, most: number, leastInSingle = Math.sqrt(least)): number {
    const low = this.setting.isSingle ? Math.max(least, Math.min(most, leastInSingle)) : least;
    // A wider range needs twice as many to leave the same gaps.
    const strata = most / low > 1e17 ? 2 * STRATA : STRATA;
    const invent = (): number => toDigits(low * (most / low) ** (this.sample(name, strata, false) / strata), 3);
    const value = this.choose(name, 'magnitude', invent);
    this.made.set(this.prefix + name, { kind: 'magnitude', value, range: [low, most] });
    return Math.max(low, Math.min(most, value || 1));
  }

  /** A factor for a quantity whose units are arbitrary. In single precision, products of several must still fit. */
  scale(name: string, range: 'small' | 'large' | 'any' = 'any'): number {
    const most = this.setting.isSingle ? 1e3 : 1e12;
    return this.magnitude(name, range === 'large' ? 1 : LEAST, range === 'small' ? 1 : most, 1e-3);
  }

  /** 1 in half of the cases, and any scale in the others. */
  scaleAtTimes(name: string): number {
    const [isScaled, own] = this.branch(`${name} varies`, [false, true]);
    return isScaled ? own.scale(name) : 1;
  }

  /** A real number below `count`. */
  private sample(name: string, count: number, isSteady = this.setting.isSteady): number {
    const { seed, random } = this.setting;
    return seed && !isSteady ? stratified(seed, this.prefix + name, count) : count * (random?.nextDouble() ?? 0);
  }

  private choose(name: string, kind: Choice['kind'], invent: (random: Random) => number, most = Infinity): number {
    const key = this.prefix + name;
    const { random } = this.setting;
    const known = this.made.get(key) ?? this.recipe.get(key);
    const value = Math.min(most, known?.value ?? (random ? invent(random) : 0));
    this.made.set(key, { kind, value });
    return value;
  }
}
