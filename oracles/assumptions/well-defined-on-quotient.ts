import { brief } from '../../src/formats/certificate.ts';
import { valuesIn } from '../../src/functions/values.ts';
import { maxAbs, subtract, toVector, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { factorsOf } from '../../src/registry/index.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { findBasisDependence } from '../certificate/quotient.ts';
import type { Assumption } from './assumption.ts';
import type { Evidence, Sample } from './evidence.ts';
import { listed } from './points/active-set.ts';

/** In degrees: enough for a smooth curve in a picture. */
export const TURNS = Array.from({ length: 25 }, (_, k) => 15 * k);

/** The same point in another basis: the first two columns of each Grassmann factor are turned, or its only one negated. */
export function turned(manifold: ManifoldSpec, x: Numbers, degrees: number): Vector {
  const [cos, sin] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180));
  const z = toVector(x);
  for (const { spec, offset, size } of factorsOf(manifold)) {
    if (spec.kind !== 'grassmann') continue;
    for (let row = offset; row < offset + size; row += spec.p) {
      if (spec.p === 1) z[row] = cos < 0 ? -x[row] : x[row];
      else z.set([cos * x[row] - sin * x[row + 1], sin * x[row] + cos * x[row + 1]], row);
    }
  }
  return z;
}

export function basisDependence(problem: Problem, x: Numbers): Evidence {
  const functions = new Set(findBasisDependence(problem, toVector(x)).flatMap((found) => found.functions));
  const values = TURNS.map((degrees) => valuesIn(problem.evaluate(turned(problem.manifold, x, degrees))));
  const spread = maxAbs(values.map((each) => maxAbs(subtract(each, values[0]))));
  const points = TURNS.map((degrees, k): Sample => [degrees, values[k][0]]);
  const curve = { x: 'turn of the basis, in degrees', y: 'f', scale: 'linear', points } as const;
  if (functions.size === 0)
    return { violated: false, summary: 'No change of basis changes f or g by more than rounding.', curve };
  const summary = `Another basis of the same subspace changes ${listed([...functions].map((j) => (j ? `g[${j - 1}]` : 'f')))}. Turning two columns changes a value by up to ${brief(spread)}.`;
  return { violated: true, summary, curve };
}

export const wellDefinedOnQuotient: Assumption = {
  source: 'Section 1',
  statement: 'f and g are functions on the manifold: on a Grassmannian, of the subspace and not of its basis.',
  inRun: ({ setting, end }) => end && basisDependence(setting.problem, end),
};
