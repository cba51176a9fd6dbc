import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { generateNonnegativePca } from '../../experiments/nonnegative-pca.ts';
import { compilePolynomials } from '../../functions/polynomial.ts';
import { add, addScaled, norm, scale, tabulate, toVector } from '../../linalg/vector.ts';
import { fastModel } from '../../large/model.ts';
import { preconditionerAt } from '../../large/preconditioner.ts';
import { iterateRiptrm } from '../../large/riptrm.ts';
import { fastCgStep, preconditionedStep, STEPS } from '../../large/steps.ts';
import { denseModel, predictedReduction } from './model.ts';

const diagonal = (values, c) =>
  denseModel(
    tabulate(c.length ** 2, (k) => (k % (c.length + 1) === 0 ? values[k % c.length] : 0)),
    toVector(c),
  );

/** Steihaug's method as the textbooks give it, with the paper's stopping rule. */
function textbookCg({ dimension, c, inner, apply }, radius) {
  let [d, r, p] = [scale(0, c), c, scale(-1, c)];
  const size = Math.sqrt(inner(c, c));
  for (let k = 0; k < dimension && Math.sqrt(inner(r, r)) > size * Math.min(size, 0.1); k++) {
    const image = apply(p);
    const alpha = inner(r, r) / inner(p, image);
    const next = addScaled(d, alpha, p);
    if (!(alpha > 0 && inner(next, next) < radius ** 2)) {
      const [dp, pp] = [inner(d, p), inner(p, p)];
      return addScaled(d, (Math.sqrt(dp ** 2 + pp * (radius ** 2 - inner(d, d))) - dp) / pp, p);
    }
    const nextR = addScaled(r, alpha, image);
    [d, r, p] = [next, nextR, addScaled(scale(-1, nextR), inner(nextR, nextR) / inner(r, r), p)];
  }
  return d;
}

function expectAtLeastTextbook(model, radius) {
  for (const d of [STEPS.tcg(model, radius), fastCgStep(model, radius)]) {
    expect(norm(d)).toBeLessThanOrEqual(radius * (1 + 1e-14));
    expect(predictedReduction(model, d)).toBeGreaterThanOrEqual(
      predictedReduction(model, textbookCg(model, radius)) * (1 - 1e-10),
    );
  }
}

describe('truncated CG', () => {
  it('lowers the model at least as far as the textbook method, whatever accuracy is asked for', () => {
    const pairs = fc.array(fc.tuple(fc.integer({ min: -3, max: 100 }), fc.integer({ min: -9, max: 9 })), {
      minLength: 1,
    });
    fc.assert(
      fc.property(
        pairs,
        fc.constantFrom(0.01, 1, 100),
        fc.constantFrom(undefined, 1, 1e-9),
        (list, radius, accuracy) => {
          const model = diagonal(
            list.map(([value]) => value),
            list.map(([, ci]) => ci),
          );
          expectAtLeastTextbook({ ...model, accuracy }, radius);
        },
      ),
      { seed: 1, numRuns: 500 },
    );
  });

  it.each([60, 61])('does not stop at a saddle of the model that its preconditioner leads to, for n = %i', (n) => {
    // H = [0.1 3; 3 1] ⊕ I, of which the bound gives 1 in the corner.
    const squares = Array.from({ length: n }, (_, i) => [i === 0 ? -0.45 : 0.5, i, i]);
    const problem = compilePolynomials({
      manifold: { kind: 'euclidean', n },
      objective: { polynomial: [[3, 0, 1], ...squares] },
      constraints: [{ polynomial: [[1], [1, 0]] }],
    });
    const { iterate } = iterateRiptrm(problem, { x: Array(n).fill(0) }, { step: 'tcg' }).next().value.before;
    const base = fastModel(iterate, 0.1);
    // The power method finds the c for which M⁻¹c is parallel to H⁻¹c and points the same way.
    const precondition = preconditionerAt(iterate);
    let c = base.c;
    for (let k = 0; k < 300; k++) {
      c = addScaled(base.apply(precondition(c)), 3, c);
      c = scale(1e-3 / norm(c), c);
    }
    const model = { ...base, c };
    const gain = (step) => predictedReduction(model, step(model, 1));
    const guided = preconditionedStep({ ...model, matrixFree: { preconditioner: () => precondition } }, 1);
    expect(guided.solved).toBe(true);
    expect(gain(() => guided.d)).toBeLessThan(gain(STEPS.cauchy));
    expect(gain(STEPS.tcg)).toBeGreaterThan(1);
    expect(gain(STEPS.hybrid)).toBeGreaterThan(1);
  });

  it('goes on past the dimension to reach the accuracy on a badly conditioned model', () => {
    const values = tabulate(12, (k) => 10 ** (k / 1.5));
    const model = diagonal(
      values,
      values.map(() => 1),
    );
    const residual = (d) => norm(add(model.apply(d), model.c));
    expect(residual(STEPS.tcg(model, 10))).toBeGreaterThan(0.01);
    expect(residual(fastCgStep({ ...model, accuracy: 1e-6 }, 10))).toBeLessThan(1e-6);
  });

  it('does as well as the textbook method on every subproblem of a run with many bounds, in fewer products', () => {
    const { problem, starts } = generateNonnegativePca(1, 120, 1);
    const products = { ours: 0, textbook: 0 };
    for (const { before } of iterateRiptrm(problem, starts[0], { step: 'tcg' })) {
      const model = fastModel(before.iterate, before.mu);
      const counted = (who) => ({ ...model, apply: (v) => (products[who]++, model.apply(v)) });
      expectAtLeastTextbook(model, before.radius);
      STEPS.tcg(counted('ours'), before.radius);
      textbookCg(counted('textbook'), before.radius);
    }
    expect(products.ours).toBeLessThan(products.textbook);
  });
});

describe('the exact step', () => {
  it.each([
    [[-1, -1, 2], [0, 0, 1], 2 / 3],
    [[0, -20, 0], [1, 0, -1], 10.05],
    [[0, 1], [3, 0], 3],
    [[0, 0], [0, 0], 0],
  ])('on diag(%j) with c = %j gains %d', (values, c, gain) => {
    const model = diagonal(values, c);
    expect(predictedReduction(model, STEPS.exact(model, 1))).toBeCloseTo(gain, 12);
  });

  it('stays off a direction whose negative curvature is only rounding, and follows one that is not', () => {
    expect([...STEPS.exact(diagonal([-1e-16, 2], [0, 1]), 1)]).toEqual([0, -0.5]);
    expect(norm(STEPS.exact(diagonal([-1e-12, 2], [0, 1]), 1))).toBeCloseTo(1, 12);
  });
});
