// No finite path shows that something is unbounded. A ray does, where each function is a quadratic along it, since the
// signs of three coefficients then tell all that follows. A sign that rounding could change counts as unknown.
import { brief } from '../../../src/formats/certificate.ts';
import { addScaled, dot, unitVector, type Numbers, type Vector } from '../../../src/linalg/vector.ts';
import type { Evaluation, Problem } from '../../../src/riptrm/problem.ts';
import type { Estimate } from '../../measure/estimate.ts';
import type { Witness } from '../evidence.ts';
import { ZERO_MARGIN } from '../thresholds.ts';
import { functionName, gradientIn, hessianIn, Reading } from './reading.ts';

/** The values of t whose points are shown. */
const SHOWN = [0, 1, 10, 100, 1000];

/** A feasible ray on which f never rises. Each witness ends with what follows from it. */
export interface Ray {
  /** That f falls for ever. */
  falling(consequence: string): Witness | undefined;
  /** That some constraint has a positive term of this degree or more. */
  rising(degree: number, consequence: string): Witness | undefined;
}

/** x + t·d for t ≥ 0, if that is such a ray. `degrees` are those of f and each g, as polynomials. */
export function rayFrom(problem: Problem, degrees: readonly number[], x: Numbers, d: Vector): Ray | undefined {
  const reading = new Reading(problem, x);
  const isLinearSpace = reading.geometry.factors.every(({ facts }) => !facts.turn && !facts.reach);
  if (!isLinearSpace || !degrees.every((degree) => degree <= 2)) return undefined;
  function along(factor: number, read: (values: Evaluation) => Vector): Estimate {
    const { value, error } = reading.measure(read, ZERO_MARGIN.gradient);
    return { value: factor * dot(value, d), error: factor * dot(error, d.map(Math.abs)) };
  }
  const coefficients = degrees.map((degree, j): Estimate[] => [
    { value: reading.values.value[j], error: reading.values.error[j] },
    along(1, (values) => gradientIn(values, j)),
    degree < 2 ? { value: 0, error: 0 } : along(1 / 2, (at) => hessianIn(at, unitVector(degrees.length, j))(d)),
  ]);
  const signOf = ({ value, error }: Estimate): number => (Math.abs(value) >= error ? Math.sign(value) : NaN);
  const [[, slope, bend], ...ofConstraints] = coefficients.map((own) => own.map(signOf));
  const path = SHOWN.map((t) => [...addScaled(x, t, d)]);
  const isFeasible = ofConstraints.flat().every((sign) => sign >= 0);
  if (!isFeasible || !(slope <= 0 && bend <= 0) || !path.every((z) => new Reading(problem, z).isInside)) return;

  function witness(j: number, consequence: string): Witness {
    const [a, b, c] = coefficients[j].map(({ value }) => value);
    const formula = `${brief(a)} + ${brief(b)}·t + ${brief(c)}·t²`.replaceAll('+ -', '− ');
    const summary = `The ray that holds the path is feasible for all t ≥ 0, and f never rises on it. There ${functionName(problem, j)} is ${formula}, so ${consequence}.`;
    const points = SHOWN.map((t) => [t, a + b * t + c * t * t] as const);
    return { summary, point: path.at(-1), path, curve: { x: 't', y: j ? 'g' : 'f', scale: 'signed-log', points } };
  }
  return {
    falling: (consequence) => (slope < 0 || bend < 0 ? witness(0, consequence) : undefined),
    rising(degree, consequence) {
      const i = ofConstraints.findIndex((signs) => signs.slice(degree).includes(1));
      return i < 0 ? undefined : witness(i + 1, consequence);
    },
  };
}
