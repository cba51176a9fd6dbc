import { scaleLinear } from 'd3-scale';

export interface Axis {
  readonly label?: string;
  /** Default `linear`. `signed-log` is linear between −1 and 1, and logarithmic on both sides beyond. */
  readonly scale?: keyof typeof TRANSFORMS;
  /** Default: that of the data, rounded outwards. */
  readonly domain?: readonly [number, number];
  /** Names for the positions 0, 1, 2, …, in place of numbers. */
  readonly categories?: readonly string[];
}

/** From data to pixels. NaN for a value that the axis cannot show. */
export type Scale = ((value: number) => number) & { domain: number[]; ticks: { value: number; label: string }[] };

const powerOfTen = (exponent: number): string =>
  exponent === 0 ? '1' : `10${String(exponent).replace(/./g, (digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)] ?? '⁻')}`;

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

function extent(values: readonly number[]): number[] {
  if (values.length === 0) return [0, 1];
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const margin = high - low <= 1e-11 * Math.abs(high) ? Math.abs(high) / 10 || 1 : 0;
  return [low - margin, high + margin];
}

/** Room at both ends of a fitted axis, so that a marker on the last value is whole. */
const MARGIN = 0.03;
/** Renderers fail on coordinates far outside the picture. */
const FAR = 1e5;

/** The scale that shows these values between two pixels, with about `tickCount` ticks. */
export function fitAxis(axis: Axis, values: readonly number[], tickCount: number, pixels = [0, 1]): Scale {
  const { scale: kind = 'linear', categories, domain = categories && [-0.5, categories.length - 0.5] } = axis;
  const { to, from, label } = TRANSFORMS[kind];
  const [low, high] = extent((domain ?? values).map((value) => to(value)).filter(Number.isFinite));
  const scale = scaleLinear(domain || kind === 'linear' ? [low, high] : [Math.floor(low), Math.ceil(high)], [0, 1]);
  if (!domain && kind === 'linear') scale.nice(tickCount);
  const ends = (domain ? [0, 1] : [-MARGIN, 1 + MARGIN]).map(scale.invert);
  const whole = scale.ticks(tickCount).filter((t) => kind === 'linear' || Number.isInteger(t));
  const marked = whole.length >= 2 ? whole.map(from) : scaleLinear(ends.map(from), pixels).ticks(3);
  const numbered = marked.map((value, k) => ({
    value,
    label: whole[1] === undefined ? plainNumber(value) : label(whole[k]),
  }));
  const place = scaleLinear(ends, pixels);
  const toPixels = (value: number) =>
    Number.isFinite(to(value)) ? Math.max(-FAR, Math.min(FAR, place(to(value)))) : NaN;
  const ticks = categories?.map((label, value) => ({ value, label })) ?? numbered;
  return Object.assign(toPixels, { domain: ends.map(from), ticks });
}
