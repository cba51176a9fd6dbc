import { brief } from '../../src/formats/certificate.ts';
import { plural } from '../../src/formats/spelling.ts';
import { combine, norm, type Numbers } from '../../src/linalg/vector.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import type { Assumption } from './assumption.ts';
import type { Witness } from './evidence.ts';
import { activeSetAt, cancellingWeights, listed } from './points/active-set.ts';
import { functionName } from './points/reading.ts';
import { largestMultipliers } from './runs/multipliers.ts';
import { change, fittedPower, looksUnbounded, valuesOf } from './runs/trends.ts';

export function dependentGradients(problem: Problem, x: Numbers): Witness | undefined {
  const found = activeSetAt(problem, x);
  // One more than the dimension is enough.
  const gradients = found?.gradients.slice(0, found.frame.dimension + 1) ?? [];
  const weights = cancellingWeights(gradients);
  if (!found || !weights) return undefined;
  const active = found.active.filter((_, i) => weights[i]);
  const names = listed(active.map((j) => functionName(problem, j)));
  const used = [...weights].filter(Boolean);
  const values = gradients.map(({ value }) => value);
  const left = `${brief(norm(combine(found.frame.dimension, values, weights)) / Math.abs(used[0]))}, which is rounding`;
  const summary =
    active.length === 1
      ? `The point is feasible, and ${names} is active with a gradient of length ${left}.`
      : `The point is feasible, and these are active: ${names}. With weights ${listed(used.map((weight) => brief(weight / used[0])))} their gradients sum to a length of ${left}.`;
  return { summary, point: [...x], active };
}

export const licq: Assumption = {
  source: 'the assumption of LICQ, Section 4.3',
  statement: 'At the limit, the gradients of the active constraints are linearly independent.',
  inRun(run) {
    const points = largestMultipliers(run.outerIterates(), 'mu');
    const diverges = looksUnbounded(valuesOf(points));
    const growth = diverges ? `, like μ^${fittedPower(points.slice(points.length / 2)).toFixed(1)}` : '';
    const { active = [], licq } = run.activeSet() ?? {};
    const dependence =
      licq === false ? `The gradients of ${plural(active.length, 'active constraint')} are dependent. ` : '';
    return {
      violated: diverges || licq === false,
      summary: `${dependence}Along the outer iterates the largest multiplier ${change(points)}${growth}.`,
      curve: { x: 'μ', y: 'largest multiplier', scale: 'log-log', points },
    };
  },
};
