import { entrywise as timesEach, mapVector, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import type { OfEntry, Operation, Rule } from './operation.ts';

function scaleInto(factors: Vector, source: Vector | undefined, out: Vector | undefined): void {
  if (source && out) for (let i = 0; i < out.length; i++) out[i] += factors[i] * source[i];
}

export function entrywise(rule: Rule): Operation {
  const [f, first, second] = rule;
  const operation: Operation = ([a]) => {
    const slopes = once(() => mapVector(a, first));
    const bends = once(() => mapVector(a, second));
    return {
      value: mapVector(a, f),
      push: ([da], out) => scaleInto(slopes(), da, out),
      pull: (adjoint, [out]) => scaleInto(slopes(), adjoint, out),
      curve(adjoint) {
        const factors = timesEach(adjoint, bends());
        return ([da], [out]) => scaleInto(factors, da, out);
      },
    };
  };
  return Object.assign(operation, { entrywise: { rule } });
}

/** c·t^p, which is 0 for c = 0 even where t^p is infinite. */
const monomial = (c: number, t: number, p: number): number => (c === 0 ? 0 : c * t ** p);

export const powerRule = (exponent: (index: number) => number): Rule => [
  (t, i) => t ** exponent(i),
  (t, i) => monomial(exponent(i), t, exponent(i) - 1),
  (t, i) => monomial(exponent(i) * (exponent(i) - 1), t, exponent(i) - 2),
];

export const SQUARE: Rule = [(t) => t * t, (t) => 2 * t, () => 2];

/** |t|^p. Where a derivative does not exist it is NaN, so that no kink is certified as smooth. */
export const absolutePowerRule = (p: number): Rule => [
  (t) => Math.abs(t) ** p,
  (t) => (t === 0 && p <= 1 ? NaN : Math.sign(t) * p * Math.abs(t) ** (p - 1)),
  (t) => (t === 0 && p < 2 ? NaN : monomial(p * (p - 1), Math.abs(t), p - 2)),
];

const logarithm = (f: OfEntry, unit: number): Rule => [f, (t) => unit / t, (t) => -unit / t ** 2];
const sigmoid = (t: number): number => 1 / (1 + Math.exp(-t));
const sigmoidSlope = (t: number): number => sigmoid(t) * sigmoid(-t);

export const ELEMENTARY = {
  exp: [Math.exp, Math.exp, Math.exp],
  expm1: [Math.expm1, Math.exp, Math.exp],
  log: logarithm(Math.log, 1),
  log2: logarithm(Math.log2, Math.LOG2E),
  log10: logarithm(Math.log10, Math.LOG10E),
  log1p: [Math.log1p, (t) => 1 / (1 + t), (t) => -1 / (1 + t) ** 2],
  sqrt: [Math.sqrt, (t) => 0.5 / Math.sqrt(t), (t) => -0.25 / t ** 1.5],
  abs: absolutePowerRule(1),
  sin: [Math.sin, Math.cos, (t) => -Math.sin(t)],
  cos: [Math.cos, (t) => -Math.sin(t), (t) => -Math.cos(t)],
  tan: [Math.tan, (t) => 1 / Math.cos(t) ** 2, (t) => (2 * Math.tan(t)) / Math.cos(t) ** 2],
  asin: [Math.asin, (t) => (1 - t * t) ** -0.5, (t) => t * (1 - t * t) ** -1.5],
  acos: [Math.acos, (t) => -((1 - t * t) ** -0.5), (t) => -t * (1 - t * t) ** -1.5],
  atan: [Math.atan, (t) => 1 / (1 + t * t), (t) => (-2 * t) / (1 + t * t) ** 2],
  sinh: [Math.sinh, Math.cosh, Math.sinh],
  cosh: [Math.cosh, Math.sinh, Math.cosh],
  tanh: [Math.tanh, (t) => 1 / Math.cosh(t) ** 2, (t) => (-2 * Math.tanh(t)) / Math.cosh(t) ** 2],
  asinh: [Math.asinh, (t) => (t * t + 1) ** -0.5, (t) => -t * (t * t + 1) ** -1.5],
  acosh: [Math.acosh, (t) => (t * t - 1) ** -0.5, (t) => -t * (t * t - 1) ** -1.5],
  atanh: [Math.atanh, (t) => 1 / (1 - t * t), (t) => (2 * t) / (1 - t * t) ** 2],
  sigmoid: [sigmoid, sigmoidSlope, (t) => -sigmoidSlope(t) * Math.tanh(t / 2)],
  softplus: [(t) => Math.max(t, 0) + Math.log1p(Math.exp(-Math.abs(t))), sigmoid, sigmoidSlope],
} as const satisfies Record<string, Rule>;
