import { scaleLinear } from 'd3-scale';

export interface Axis {
  readonly label?: string;
  /** Default `linear`. `signed-log` is linear between −1 and 1, and logarithmic on both sides beyond. */
  readonly scale?: 'linear' | 'log' | 'signed-log';
  /** Default: that of the data, rounded outwards. */
  readonly domain?: readonly [number, number];
  /** Names for the positions 0, 1, 2, …, in place of numbers. */
  readonly categories?: readonly string[];
}

export interface Tick {
  readonly value: number;
  readonly label: string;
}

export interface FittedAxis {
  readonly domain: readonly [number, number];
  readonly ticks: readonly Tick[];
  /** 0 at the domain's start and 1 at its end. Not finite for a value that the scale cannot show. */
  fraction(value: number): number;
}

const superscript = (exponent: number): string =>
  [...String(exponent)].map((digit) => (digit === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)])).join('');

const powerOfTen = (exponent: number): string => (exponent === 0 ? '1' : `10${superscript(exponent)}`);

function plainNumber(value: number): string {
  const rounded = Number(value.toPrecision(12));
  const extreme = rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e5);
  return (extreme ? rounded.toExponential().replace('e+', 'e') : String(rounded)).replace(/-/g, '−');
}

/** Each scale is linear in a transform of the data. */
const TRANSFORMS = {
  linear: { to: (value: number) => value, from: (t: number) => t, label: plainNumber },
  log: { to: Math.log10, from: (t: number) => 10 ** t, label: powerOfTen },
  'signed-log': {
    to: (value: number) => (Math.abs(value) <= 1 ? value : Math.sign(value) * (1 + Math.log10(Math.abs(value)))),
    from: (t: number) => (Math.abs(t) <= 1 ? t : Math.sign(t) * 10 ** (Math.abs(t) - 1)),
    label: (t: number) => (t === 0 ? '0' : `${t < 0 ? '−' : ''}${powerOfTen(Math.abs(t) - 1)}`),
  },
};

function extent(values: readonly number[]): [number, number] {
  if (values.length === 0) return [0, 1];
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const flat = high - low <= 1e-11 * Math.abs(high);
  const margin = flat ? Math.abs(high) / 10 || 1 : 0;
  return [low - margin, high + margin];
}

/** Room at both ends of a fitted axis, so that a marker on the last value is whole. */
const MARGIN = 0.03;

/** The axis that shows these values, with about `tickCount` ticks. */
export function fitAxis(axis: Axis, values: readonly number[], tickCount: number): FittedAxis {
  if (axis.categories) {
    const count = axis.categories.length;
    const ticks = axis.categories.map((label, value) => ({ value, label }));
    return { domain: [-0.5, count - 0.5], ticks, fraction: (value) => (value + 0.5) / count };
  }
  const { to, from, label } = TRANSFORMS[axis.scale ?? 'linear'];
  const decades = to !== TRANSFORMS.linear.to;
  const [low, high] = extent((axis.domain ?? values).map((value) => to(value)).filter(Number.isFinite));
  const scale = scaleLinear([low, high], [0, 1]);
  if (!axis.domain && decades) scale.domain([Math.floor(low), Math.ceil(high)]);
  else if (!axis.domain) scale.nice(tickCount);
  const margin = axis.domain ? 0 : MARGIN;
  const [start, end] = [scale.invert(-margin), scale.invert(1 + margin)];
  const whole = scale.ticks(tickCount).filter((t) => !decades || Number.isInteger(t));
  const ticks =
    whole.length >= 2
      ? whole.map((t) => ({ value: from(t), label: label(t) }))
      : scaleLinear([from(start), from(end)], [0, 1])
          .ticks(3)
          .map((value) => ({ value, label: plainNumber(value) }));
  return { domain: [from(start), from(end)], ticks, fraction: (value) => (to(value) - start) / (end - start) };
}
