import { describe, expect, it } from 'vitest';
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { add, addScaled, norm, toVector } from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import { compilePolynomials } from '../functions/polynomial.ts';
import { projectPoint } from '../registry/nearest-point.ts';
import { fastModel } from './model.ts';
import { iterateAt, pointAt } from '../riptrm/iterate.ts';
import { STEPS } from './steps.ts';

describe.each([
  { kind: 'sphere', n: 3 },
  { kind: 'sphere', n: 100 },
  { kind: 'stiefel', n: 4, p: 2 },
  { kind: 'fixed-rank', n: 4, p: 3, rank: 2 },
])('truncated CG on %j', (spec) => {
  const manifold = createManifold(spec);
  const target = projectPoint(spec, arbitraryVector(manifold.size, 0));
  const objective = [...target].flatMap((t, k) => [
    [1 + k, k, k],
    [-2 * (1 + k) * t, k],
  ]);
  const problem = compilePolynomials({
    manifold: spec,
    objective: { polynomial: objective },
    constraints: [{ polynomial: [[1, 0], [9]] }],
  });

  it.each([0, 1e-30])('gives the Newton step, tangent to rounding, with μ = %d', (mu) => {
    for (const distance of [1e-3, 1e-6, 1e-12]) {
      const x = projectPoint(spec, addScaled(target, distance, arbitraryVector(manifold.size, 1)));
      const model = fastModel(iterateAt(pointAt(problem, manifold, x), toVector([1e-3])), mu);
      const d = STEPS.hybrid(model, 1);
      expect(norm(new Frame(new Geometry(spec), x).normalPart(d))).toBeLessThan(1e-13 * norm(d));
      expect(norm(add(model.apply(d), model.c))).toBeLessThan(1e-6 * norm(model.c));
    }
  });
});
