// Evidence that derivatives have no one bound along a run, at its iterates or within a short step of them.
import { maxAbs, norm, scale, subtract, toVector, type Numbers } from '../../src/linalg/vector.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import { exactly } from '../measure/estimate.ts';
import { halvings } from '../measure/rate.ts';
import { RATE } from '../measure/tolerance.ts';
import { change, isFiniteSample, looksUnbounded, valuesOf, type Evidence, type Sample } from './evidence.ts';
import { PROBED_RADII, probingDirections, spaced, type Retract } from './growth.ts';
import type { RunHistory } from './history.ts';

function growthOf(run: RunHistory, y: string, measure: (local: LocalProblem) => number): Evidence {
  const measured = run
    .measureAt(spaced(run.course()), (local, { index }): Sample => [index, measure(local)])
    .filter(isFiniteSample);
  // Where rounding comes to hide the quantity, the trend is read up to its peak.
  const values = valuesOf(measured);
  const points = values.at(-1) === 0 ? measured.slice(0, values.indexOf(Math.max(...values)) + 1) : measured;
  return {
    violated: looksUnbounded(valuesOf(points)),
    summary: `The ${y} ${change(points)} along the run.`,
    curve: { x: 'iteration', y, scale: 'log', points },
  };
}

/** Hess L with the multiplier of one constraint at 1, or of none. */
const hessianWith = (local: LocalProblem, one?: number) =>
  local.lagrangianHessian(exactly(local.g.map((_, i) => Number(i === one)))).value;

export const objectiveHessian = (run: RunHistory): Evidence =>
  growthOf(run, 'size of Hess f', (local) => norm(hessianWith(local)));

export const constraintDerivatives = (run: RunHistory): Evidence =>
  growthOf(run, 'size of grad g and Hess g', (local) => {
    const ofObjective = hessianWith(local);
    const sizes = local.g.flatMap((g, i) => [g.gradient.value, subtract(hessianWith(local, i), ofObjective)]);
    return Math.max(0, ...sizes.map(norm));
  });

const valuesAt = ({ problem }: RunHistory, z: Numbers): number[] => {
  const { objective, constraints } = problem.evaluate(toVector(z));
  return [objective, ...constraints];
};

/** The share of the manifold's reach within which steps are probed. */
const PROBED_REACH = 1 / 4;

export const constraintChange = (run: RunHistory, retract: Retract): Evidence =>
  growthOf(run, 'change in g over a fixed step', ({ frame, g }) => {
    const ends = probingDirections(frame).map((v) => retract(frame.x, scale(PROBED_REACH * frame.reach, v)));
    const here = g.map(({ value }) => value);
    return maxAbs(ends.map((z) => maxAbs(subtract(valuesAt(run, z).slice(1), here))));
  });

/** The most that a derivative of this order must reach, by the mean value theorem for divided differences. */
function steepest(times: readonly number[], values: readonly number[], noise: number, order: 2 | 3): number {
  const last = times.length - 1;
  const bounds = times.slice(0, last - order + 1).map((_, first) => {
    // The node t = 0, and `order` lengths in a row.
    const nodes = [last, ...Array.from({ length: order }, (_, k) => first + k)];
    const weights = nodes.map((i) => nodes.reduce((w, j) => (j === i ? w : w / (times[i] - times[j])), 1));
    const difference = nodes.reduce((total, i, k) => total + weights[k] * (values[i] - values[last]), 0);
    return (Math.abs(difference) - RATE.visible * order * noise * norm(weights)) * (order === 2 ? 2 : 6);
  });
  return Math.max(0, ...bounds.filter(Number.isFinite));
}

/**
 * A radially Lipschitz gradient bounds the second derivative of each t ↦ g(R_x(tv)), and such a Hessian the third,
 * that of f included. Smooth functions can lose either bound only along a run that leaves every bounded set.
 */
export function radialBound(run: RunHistory, retract: Retract, order: 2 | 3): Evidence {
  const what = order === 2 ? 'second derivative of g' : 'third derivative of f or g';
  return growthOf(run, `${what} nearby`, ({ frame, f, g, tolerance }) => {
    const times = [...halvings(PROBED_REACH * frame.reach, PROBED_RADII), 0];
    const bounds = probingDirections(frame).flatMap((v) => {
      const curve = times.map((t) => valuesAt(run, t === 0 ? frame.x : retract(frame.x, scale(t, v))));
      const ofEach = [f, ...g].map(({ error }, j) => {
        const values = curve.map((all) => all[j]);
        const noise = error + tolerance.rounding * Math.max(...values.filter(Number.isFinite).map(Math.abs));
        return steepest(times, values, noise, order);
      });
      return ofEach.slice(order === 2 ? 1 : 0);
    });
    return Math.max(0, ...bounds);
  });
}
