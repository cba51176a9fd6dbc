// No finite path shows that something is unbounded. A ray does, where each function is a quadratic along it, since the
// signs of three coefficients then tell all that follows. A sign that rounding could change counts as unknown.
import { brief } from '../../../src/formats/certificate.ts';
import { addScaled, dot, unitVector, type Numbers, type Vector } from '../../../src/linalg/vector.ts';
import type { Problem } from '../../../src/riptrm/problem.ts';
import type { Estimate } from '../../measure/estimate.ts';
import { ZERO_MARGIN } from '../../measure/tolerance.ts';
import { functionName, gradientIn, hessianIn, Reading, type Measured } from './reading.ts';
import type { Witness, Witnesses } from './witness.ts';

/** The values of t whose points are shown. */
const SHOWN = [0, 1, 10, 100, 1000];
const ZERO: Estimate = { value: 0, error: 0 };

const signOf = ({ value, error }: Estimate): number => (Math.abs(value) >= error ? Math.sign(value) : NaN);

/** The ray is x + t·d for t ≥ 0. `degrees` are those of f and each g, as polynomials. */
export function alongRay(problem: Problem, degrees: readonly number[], x: Numbers, d: Vector): Witnesses {
  const reading = new Reading(problem, x);
  const isLinearSpace = reading.geometry.factors.every(({ facts }) => !facts.turn && !facts.reach);
  if (!isLinearSpace || !degrees.every((degree) => degree <= 2)) return {};
  const along = ({ value, error }: Measured, factor: number): Estimate => ({
    value: factor * dot(value, d),
    error: factor * dot(error, d.map(Math.abs)),
  });
  const coefficients = degrees.map((degree, j): Estimate[] => {
    const w = unitVector(degrees.length, j);
    const bend = degree === 2 && reading.measure((values) => hessianIn(values, w)(d), ZERO_MARGIN.gradient);
    return [
      { value: reading.values.value[j], error: reading.values.error[j] },
      along(
        reading.measure((values) => gradientIn(values, j), ZERO_MARGIN.gradient),
        1,
      ),
      bend ? along(bend, 1 / 2) : ZERO,
    ];
  });
  const signs = coefficients.map((own) => own.map(signOf));
  const [[, slope, bend], ...ofConstraints] = signs;
  const path = SHOWN.map((t) => addScaled(x, t, d));
  const isFeasible = ofConstraints.flat().every((sign) => sign >= 0);
  if (!isFeasible || !(slope <= 0 && bend <= 0) || !path.every((z) => new Reading(problem, z).isInside)) return {};

  function witness(j: number, consequence: string): Witness | undefined {
    if (j < 0) return undefined;
    const [a, b, c] = coefficients[j].map(({ value }) => value);
    const formula = `${brief(a)} + ${brief(b)}·t + ${brief(c)}·t²`.replaceAll('+ -', '− ');
    const points = SHOWN.map((t) => [t, a + b * t + c * t * t] as const);
    return {
      summary: `The ray that holds the path is feasible for all t ≥ 0, and f never rises on it. There ${functionName(problem, j)} is ${formula}, so ${consequence}.`,
      point: [...path[path.length - 1]],
      path: path.map((z) => [...z]),
      functions: [j],
      curve: { x: 't', y: j === 0 ? 'f' : 'g', scale: 'signed-log', points },
    };
  }
  const rising = (from: number): number => signs.findIndex((own, j) => j > 0 && own.slice(from).includes(1));
  const steepens = () => witness(rising(2), 'its slope has no bound');
  return {
    'bounded-objective': () => witness(slope < 0 || bend < 0 ? 0 : -1, 'it has no lower bound'),
    'bounded-constraints': () => witness(rising(1), 'it has no bound'),
    'bounded-constraint-gradients': steepens,
    'uniform-constraint-continuity': steepens,
  };
}
