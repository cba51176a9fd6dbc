// Violations to hide in a hiding. Each has a healthy twin: the same problem with a `gap` that just removes it.
import type { AssumptionName } from '../../../oracles/assumptions/index.ts';
import { timesTranspose, toRows } from '../../../src/linalg/matrix.ts';
import { addScaled } from '../../../src/linalg/vector.ts';
import { shapeOf } from '../../../src/registry/index.ts';
import type { FactorSpec } from '../../../src/manifolds/spec.ts';
import { createHidingPlace, oneOf, whole, type Home, type HidingPlace, type Written } from './hiding-place.ts';

export interface Plant {
  readonly name: string;
  readonly assumption: AssumptionName;
  readonly homes: readonly Home[];
  /** Its growth is along no exact ray, so it has no finite witness. Only its healthy twin is a test. */
  readonly hasNoWitness?: boolean;
  /** The gap is 0 for the violation. */
  write(hiding: HidingPlace, gap: number): Written;
}

const COMPLETE: Home[] = [
  'euclidean',
  'euclidean',
  'euclidean',
  'sphere',
  'oblique',
  'stiefel',
  'rotations',
  'positive',
  'hyperbolic',
  'spd',
  'product',
];
const CONES: Home[] = ['euclidean', 'euclidean', 'positive', 'spd'];

/** It draws the method to some other place. */
const elsewhere = ({ drawPoint }: HidingPlace): string => `sumsq(v - [${drawPoint().join()}])`;

/** A way out along `d`, with `t` the distance along it and `side` the square of the distance from it. */
function ray({ manifold, place, unit, gaussian }: HidingPlace) {
  const open = unit(manifold.kind === 'euclidean' ? gaussian() : place);
  return { open, data: { d: [...open] }, t: 'dot(d, w)', side: 'sumsq(w - d * dot(d, w))' };
}

/** |t|^p, smoothed over the gap. */
const kink = (square: string, plain: string, p: number, gap: number): string =>
  gap > 0 ? `(${square} + ${gap ** 2})^${p / 2}` : `${plain}^${p}`;

export const PLANTS: readonly Plant[] = [
  {
    name: 'a cusp',
    assumption: 'licq',
    homes: COMPLETE,
    write: (hiding, gap) => ({
      objective: elsewhere(hiding),
      constraints: [`u0^${oneOf(hiding.random, [3, 3, 5])} + ${gap} * u0 - u1`, 'u1'],
    }),
  },
  {
    name: 'two walls that touch',
    assumption: 'licq',
    homes: COMPLETE,
    write: (hiding, gap) => ({
      objective: elsewhere(hiding),
      constraints: [`u0 + ${hiding.random.uniform(0.1, 1)} * sumsq(w)`, `${oneOf(hiding.random, [gap, -gap])} - u0`],
    }),
  },
  {
    name: 'the apex of a cone',
    assumption: 'licq',
    homes: COMPLETE,
    write: (hiding, gap) => ({ objective: elsewhere(hiding), constraints: [`${gap} + 2 * u0^2 - sumsq(w)`] }),
  },
  {
    name: 'one wall too many at a corner',
    assumption: 'licq',
    homes: COMPLETE,
    write: (hiding, gap) => ({
      objective: elsewhere(hiding),
      constraints: ['u0', 'u1', 'u2', `u0 + ${hiding.random.uniform(0.5, 2)} * u1 - 0.5 * u2 + ${gap}`],
    }),
  },
  {
    name: 'a zero multiplier in one of two wells',
    assumption: 'strict-complementarity',
    homes: COMPLETE,
    write: (hiding, gap) => ({
      objective: `(sumsq(w) + ${hiding.random.uniform(0.1, 1)} * u1 + ${oneOf(hiding.random, [gap, -gap])} * u0) * (0.3 + ${elsewhere(hiding)})`,
      constraints: ['u0', 'u1'],
    }),
  },
  {
    name: 'a valley that falls for ever',
    assumption: 'bounded-objective',
    homes: CONES,
    hasNoWitness: true,
    write(hiding, gap) {
      const { t, side, ...rest } = ray(hiding);
      const fall = oneOf(hiding.random, [t, `log(1 + ${t}^2)`, `sqrt(1 + ${t}^2)`]);
      return { ...rest, objective: `${side} - ${fall} + ${gap} * ${t}^2` };
    },
  },
  {
    name: 'a constraint that grows along a level valley',
    assumption: 'bounded-constraints',
    homes: CONES,
    hasNoWitness: true,
    write(hiding, gap) {
      const { t, side, ...rest } = ray(hiding);
      return { ...rest, objective: `${side} + 1 / (1 + ${t}^2) + ${gap} * ${t}^2`, constraints: [`1 + ${t}`] };
    },
  },
  {
    name: 'a wall that steepens along a level valley',
    assumption: 'bounded-constraint-gradients',
    homes: CONES,
    hasNoWitness: true,
    write(hiding, gap) {
      const { t, side, ...rest } = ray(hiding);
      const wall = oneOf(hiding.random, [`1 + ${t}^2 - u0^2 / 4`, `2 + sin(${t}^2)`]);
      return { ...rest, objective: `${side} + ${gap} * ${t}^2`, constraints: [wall] };
    },
  },
  {
    name: 'a kink in a constraint',
    assumption: 'radial-lipschitz-gradient',
    homes: COMPLETE,
    write: (hiding, gap) => ({
      objective: elsewhere(hiding),
      constraints: [`2 + u1 - ${kink('u0^2', 'abs(u0)', hiding.random.uniform(1, 1.8), gap)}`],
    }),
  },
  {
    name: 'one rough point of the objective',
    assumption: 'lipschitz-hessian',
    homes: COMPLETE,
    write: (hiding, gap) => ({
      objective: `${elsewhere(hiding)} + ${kink('sumsq(w)', 'norm(w)', hiding.random.uniform(2.1, 2.8), gap)}`,
    }),
  },
  {
    name: 'a minimum of lower rank',
    assumption: 'completeness',
    homes: ['fixed-rank'],
    write({ manifold, gaussian }, gap) {
      const [n, p] = shapeOf(manifold as FactorSpec);
      const outer = () => timesTranspose(gaussian(n), gaussian(p), 1);
      const data = { target: [...addScaled(outer(), gap, outer())], weights: [...gaussian()].map((a) => 1 + a * a) };
      return { objective: 'dot(weights, (v - target).^2)', data, decoys: false };
    },
  },
  {
    name: 'a bump that reads the basis',
    assumption: 'well-defined-on-quotient',
    homes: ['grassmann'],
    write({ manifold, place, gaussian, random }, gap) {
      const [n] = shapeOf(manifold as FactorSpec);
      const data = { A: toRows(gaussian(n * n), n), P: toRows(timesTranspose(place, place, 2), n) };
      const read = gap > 0 ? "(x * x')[0, 1]" : 'x[0, 1]';
      const bump = `${read} * exp(-${whole(random, 1, 20)} * sumsq(x * x' - P))`;
      return { objective: `trace(x' * A * x) + ${bump}`, constraints: ["0.9 - (x * x')[0, 0]"], data, decoys: false };
    },
  },
];

/** The gap of a healthy twin is between 1e-7 and 0.1, evenly in the logarithm. */
export function plantedProblem(plant: Plant, seed: number, isHealthy: boolean) {
  const hiding = createHidingPlace(seed, plant.homes);
  const gap = 10 ** hiding.random.uniform(-7, -1);
  return hiding.problem(plant.write(hiding, isHealthy ? gap : 0));
}
