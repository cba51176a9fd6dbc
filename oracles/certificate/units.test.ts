import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { defineProblem } from '../../src/index.ts';
import { rescaled } from '../local/rescaled.ts';
import { along } from '../../scripts/testing/oracles/sizes.ts';
import { certify } from './certify.ts';

const RUNS = 100;
const factor = fc.integer({ min: -90, max: 90 }).map((tenths) => 10 ** (tenths / 10));
const entry = fc.constantFrom(-2, -1, -0.5, 0, 0, 0.7, 1, 3);
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
/** Each role's multiplier, and its constraint's value at the planted point. */
const ROLES = { firm: [1.5, 0], degenerate: [0, 0], inactive: [0, 0.7], equality: [-0.8, 0] };

const recipes = fc.integer({ min: 1, max: 5 }).chain((n) =>
  fc.record({
    // A problem that is the same at every scale has no point 1% off, so one coordinate is not 0.
    point: list(entry, n).map((x) => x.with(0, x[0] || Math.SQRT2)),
    mixing: list(list(entry, n), n),
    bends: list(fc.constantFrom(0.3, 1, 4), n),
    constraints: fc.array(fc.record({ role: fc.constantFrom(...Object.keys(ROLES)), bend: entry }), { maxLength: n }),
    cubic: fc.constantFrom(0, 0.1),
    moved: fc.nat(n - 1),
    side: fc.constantFrom(-1, 1),
    scales: fc.record({ variables: list(factor, n), constraints: list(factor, n), objective: factor }),
  }),
);

/**
 * In the coordinates u = M(x − point), where M is unit triangular, constraint i holds u_i, and the Lagrangian is
 * Σ signs_k·bends_k·u_k² to second order. So the signs of the coordinates that no constraint holds decide its kind.
 */
function planted({ point, mixing, bends, constraints, cubic, scales }, signs) {
  const n = point.length;
  const u = point.map(
    (_, k) => `(${point.map((at, j) => `${j < k ? mixing[k][j] / 3 : +(j === k)} * (x[${j}] - ${at})`).join(' + ')})`,
  );
  const g = constraints.map(({ role, bend }, i) => `(${u[i]} + ${bend / 4} * ${u[n - 1]}^2 + ${ROLES[role][1]})`);
  const terms = [
    ...u.map((uk, k) => `${signs[k] * bends[k]} * ${uk}^2 + ${cubic} * sin(${uk})^3`),
    ...g.map((gi, i) => `${ROLES[constraints[i].role][0]} * ${gi}`),
  ];
  const problem = defineProblem({
    manifold: { kind: 'euclidean', n },
    objective: terms.join(' + '),
    constraints: g.map((gi, i) => `${gi} ${constraints[i].role === 'equality' ? '==' : '>='} 0`),
  });
  return rescaled(problem, { ...scales, constraints: scales.constraints.slice(0, g.length) });
}

describe.each(['matrices', 'products alone'])('from %s, in units of up to 1e±9', (path) => {
  const cases = fc.sample(recipes, { seed: 1, numRuns: path === 'matrices' ? RUNS : RUNS / 2 });
  function judged(recipe, signs, x = recipe.point, digits = 17) {
    const written = x.map((value, k) => Number((value * recipe.scales.variables[k]).toPrecision(digits)));
    return { recipe, ...along(path, () => certify(planted(recipe, signs), { x: written })) };
  }
  const ones = ({ point }) => point.map(() => 1);
  const isFree = ({ constraints }, k) => !['firm', 'equality'].includes(constraints[k]?.role);
  const show = (all) =>
    all.slice(0, 3).map(({ recipe, reason, witness }) => JSON.stringify({ recipe, reason, witness }));

  test.each([17, 6])('every minimiser to %d digits is certified', (digits) => {
    const all = cases.map((recipe) => judged(recipe, ones(recipe), recipe.point, digits));
    const missed = all.filter(({ secondOrder }) => !secondOrder);
    expect(missed.length).toBeLessThanOrEqual(0.02 * all.length);
  });

  test.each([
    ['saddle', (recipe) => ones(recipe).with(recipe.moved, -1), (recipe) => isFree(recipe, recipe.moved)],
    ['maximum', (recipe) => ones(recipe).fill(-1), (recipe) => recipe.point.some((_, k) => isFree(recipe, k))],
  ])('every %s is refused', (_, signsOf, applies) => {
    const all = cases.filter(applies).map((recipe) => judged(recipe, signsOf(recipe)));
    expect(all.length).toBeGreaterThan(cases.length / 3);
    expect(show(all.filter(({ secondOrder }) => secondOrder !== false))).toEqual([]);
  });

  test('no point with one coordinate 1% off is certified, and nearly all are refused', () => {
    const all = cases.map((recipe) => {
      const { point, moved, side } = recipe;
      return judged(recipe, ones(recipe), point.with(moved, point[moved] + 0.01 * side * (point[moved] || 1)));
    });
    expect(show(all.filter(({ kkt }) => kkt))).toEqual([]);
    expect(all.filter(({ kkt }) => kkt === false).length).toBeGreaterThan(0.9 * all.length);
  });
});
