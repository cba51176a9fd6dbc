// Trust-region steps and runs.
import { assembleSubject } from '../../../properties/subject/built-in.ts';
import {
  addScaled,
  dot,
  EPSILON,
  mapVector,
  norm,
  scale,
  unitVector,
  zeros,
  type Vector,
} from '../../../src/linalg/vector.ts';
import type { StepName } from '../../../src/riptrm/options.ts';
import { STEPS } from '../../../src/large/steps.ts';
import { predictedReduction, type Model, type Step } from '../../../src/riptrm/steps/model.ts';
import { withRules } from '../rules.ts';
import { convergedWhen, reported, solving, type ReportedFault } from './witness.ts';

const LINE = { kind: 'euclidean', n: 1 } as const;

const stepFault = (
  solver: StepName,
  name: string,
  step: Step,
  H: number[][],
  c: number[],
  radius: number,
): ReportedFault =>
  reported(
    `${solver}: ${name}`,
    assembleSubject({ steps: { ...STEPS, [solver]: step } }),
    { method: 'step', params: { solver, H, c, radius } },
    'step',
  );

/** Steihaug's method as argmin has it, with the sign of the residual in each new direction and the last move open. */
const steihaug =
  (sign: number, finish: (model: Model, d: Vector, t: number, p: Vector) => Vector): Step =>
  (model, radius) => {
    const { c, inner, apply, dimension } = model;
    let [d, residual, p] = [zeros(c.length), c, scale(-1, c)];
    // The cap stands for the caller's limit on iterations.
    for (let k = 0; k < 4 * dimension && inner(residual, residual) > 1e-18 * inner(c, c); k++) {
      const [square, curvature] = [inner(residual, residual), inner(p, apply(p))];
      const [dp, pp] = [inner(d, p), inner(p, p)];
      const t = (Math.sqrt(dp * dp + pp * (radius * radius - inner(d, d))) - dp) / pp;
      if (square >= t * curvature) return finish(model, d, t, p);
      d = addScaled(d, square / curvature, p);
      residual = addScaled(residual, square / curvature, apply(p));
      p = addScaled(scale(sign, residual), inner(residual, residual) / square, p);
    }
    return d;
  };

/** Optim.jl's view of a subproblem, in the eigenvectors of H. */
function diagonalised(model: Model, radius: number) {
  const { values, coordinates, expand } = model.spectrum();
  const c = coordinates(model.c);
  const least = (k: number): boolean => values[k] - values[0] <= 1e-10;
  const stepAt = (shift: number): Vector => mapVector(c, (ck, k) => -ck / (values[k] + shift));
  return {
    values,
    expand,
    stepAt,
    hardCandidate: values[0] < 0 && c.every((ck, k) => !least(k) || Math.abs(ck) <= 1e-10),
    regularPartFits: (shift: number): boolean => norm(stepAt(shift).filter((_, k) => !least(k))) <= radius,
  };
}

const fiveNewtonSteps: Step = (model, radius) => {
  const { values, expand, stepAt, hardCandidate, regularPartFits } = diagonalised(model, radius);
  const floor = -values[0] + Math.abs(values[0]) * EPSILON;
  if ((values[0] >= 1e-8 && norm(stepAt(0)) <= radius) || (hardCandidate && regularPartFits(floor)))
    return STEPS.exact(model, radius);

  // Moré and Sorensen's safeguards for the first shift.
  const columns = Array.from(model.c, (_, k) => model.apply(unitVector(model.c.length, k)));
  const size = Math.max(...columns.map((column) => column.reduce((total, entry) => total + Math.abs(entry), 0)));
  const [singular, slope] = [-Math.min(...columns.map((column, k) => column[k])), norm(model.c) / radius];
  const [low, high] = [Math.max(0, singular, slope - size), slope + size];
  let shift = Math.min(Math.max(floor, low), high);
  if (shift <= singular) shift = Math.max(high / 1000, Math.sqrt(low * high));

  let d = zeros(values.length);
  for (let k = 0; k < 5; k++) {
    const previous = shift;
    if (!(values[0] + shift > 0)) {
      shift *= 2;
      continue;
    }
    d = stepAt(shift);
    shift +=
      (dot(d, d) * (norm(d) / radius - 1)) /
      dot(
        d,
        d.map((di, i) => di / (values[i] + previous)),
      );
    if (shift < floor) shift = (previous + floor) / 2;
    if (Math.abs(shift - previous) < 1e-10) break;
  }
  return expand(d);
};

export const SOLVER_FAULTS: ReportedFault[] = [
  stepFault(
    'tcg',
    'new directions add the residual (argmin 8ffbd815)',
    steihaug(1, (_, d, t, p) => addScaled(d, t, p)),
    [
      [1, 0],
      [0, 4],
    ],
    [1, 1],
    2,
  ),
  stepFault(
    'tcg',
    'moves by the model value at the boundary, not by the distance to it (argmin 7d997788)',
    steihaug(-1, (model, d, t, p) => addScaled(d, -predictedReduction(model, addScaled(d, t, p)), p)),
    [[1]],
    [2],
    1,
  ),
  stepFault(
    'tcg',
    'divides by a zero gradient (SciPy #8686)',
    (model, radius) => (norm(model.c) === 0 ? scale(NaN, model.c) : STEPS.tcg(model, radius)),
    [[1]],
    [0],
    1,
  ),
  stepFault(
    'exact',
    'the first shift is below its bound, and the factorisation throws (Optim.jl #341)',
    (model, radius) => {
      const { values, hardCandidate, regularPartFits } = diagonalised(model, radius);
      const [least, greatest] = [values[0], values[values.length - 1]];
      const floor = -least + 1e-8 * Math.max(1, greatest - least);
      if (hardCandidate && !regularPartFits(floor) && least + floor + 0.01 * (greatest - floor) <= 0)
        throw new Error('the matrix is not positive definite');
      return STEPS.exact(model, radius);
    },
    [
      [-2, 0],
      [0, -1],
    ],
    [0, 2],
    1,
  ),
  stepFault(
    'exact',
    'takes whatever five Newton steps give (Optim.jl #1287)',
    fiveNewtonSteps,
    [
      [-1, 0],
      [0, 1],
    ],
    [1e-6, 2],
    1,
  ),
  reported(
    'radius: a whole number is quartered by integer division (Pymanopt #29)',
    withRules({
      shrunk: ({ radius, options }) =>
        Number.isInteger(options.radius0) && Number.isInteger(radius) ? Math.floor(radius / 4) : radius / 4,
    }),
    solving(
      {
        manifold: LINE,
        objective: {
          polynomial: [
            [1, 0],
            [1, 0, 0, 0, 0],
          ],
        },
        constraints: [],
      },
      [0],
      { step: 'exact', radius0: 1 },
    ),
    'iteration',
  ),
  reported(
    'status: a step that leaves x as it was is called success (Optim.jl #948)',
    convergedWhen(({ x, trial }) => x.every((value, i) => value === trial[i])),
    solving(
      { manifold: LINE, objective: { polynomial: [[1, 0]] }, constraints: [{ polynomial: [[1, 0], [-1]] }] },
      [1.125],
      { step: 'exact', mu0: 0.125 },
    ),
    'convergence',
  ),
];
