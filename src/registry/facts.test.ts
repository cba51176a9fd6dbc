// The facts that are there only for speed must say what the basic ones imply.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { integrateFactor } from '../../oracles/geometry/integrate.ts';
import { arbitraryRequest } from '../../properties/kit/arbitraries.ts';
import { multiply } from '../linalg/matrix.ts';
import { norm, scale, subtract, toVector } from '../linalg/vector.ts';
import { factsOf, knownKinds } from './index.ts';

const KINDS = knownKinds().filter((kind) => kind !== 'product');

it.each(KINDS)('on %s the adjoint of turn gives the Hessian that turn does', (kind) => {
  const property = fc.property(arbitraryRequest('hessian', { manifolds: [kind] }), ({ manifold, x, egrad, v }) => {
    const frame = new Frame(new Geometry(manifold), x);
    const fromTurn = frame.hessianProduct(egrad, scale(0, v), v);
    const fromAdjoint = multiply(
      frame.hessian(egrad, (w) => scale(0, w)),
      frame.coordinates(v),
      frame.dimension,
    );
    const terms = (frame.stretch * norm(egrad) * frame.length(v) * frame.conditioning ** 2) / frame.reach;
    expect(norm(subtract(fromAdjoint, fromTurn))).toBeLessThanOrEqual(1e-12 * terms);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

it.each(KINDS)('on %s a frame without a basis has the gradients and lengths of one with a basis', (kind) => {
  const property = fc.property(arbitraryRequest('gradient', { manifolds: [kind] }), ({ manifold, x, egrad }) => {
    const [written, free] = [false, true].map((matrixFree) => new Frame(new Geometry(manifold), x, matrixFree));
    const [expected, coordinates] = [written.gradient(egrad), free.gradient(egrad)];
    const allowed = 1e-12 * written.conditioning ** 2 * written.stretch * norm(egrad);
    const errors = [
      norm(coordinates) - norm(expected),
      norm(subtract(free.expand(coordinates), written.expand(expected))) / written.stretch,
      norm(subtract(free.coordinates(written.expand(expected)), coordinates)),
      norm(subtract(free.project(coordinates), coordinates)),
      written.stretch * (free.length(free.expand(toVector(egrad))) - norm(free.project(toVector(egrad)))),
    ];
    expect(norm(errors)).toBeLessThanOrEqual(allowed);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

it.each(KINDS.filter((kind) => factsOf({ kind, n: 2, p: 1, rank: 1 }).follow))(
  'on %s a geodesic in closed form is the one that turn gives',
  (kind) => {
    const property = fc.property(arbitraryRequest('transport', { manifolds: [kind] }), ({ manifold, x, v, w }) => {
      const geometry = new Geometry(manifold);
      const [frame, [factor]] = [new Frame(geometry, x), geometry.factors];
      fc.pre(frame.length(v) < 5 && frame.conditioning < 100);
      const [point, velocity, carried] = [x, v, w].map(factor.of);
      const stated = factor.facts.follow(point, velocity, carried);
      const integrated = integrateFactor(factor, point, velocity, [carried]);
      stated.forEach((vector, k) =>
        expect(norm(subtract(vector, integrated[k]))).toBeLessThanOrEqual(1e-10 * norm(vector)),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  },
);
