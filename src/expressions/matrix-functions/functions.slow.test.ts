// expm, logm and sqrtm against 70-digit arithmetic, where derivatives are differences with a step of 1e-22.
import { Decimal } from 'decimal.js';
import { expect, test } from 'vitest';
import { arbitraryVector } from '../../linalg/arbitrary.ts';
import { exponential } from '../../linalg/exponential.ts';
import { identity, multiplyThree, skewPart, toRows, transpose } from '../../linalg/matrix.ts';
import { add, dot, scale, toVector } from '../../linalg/vector.ts';
import { defineProblem } from '../../problems/define.ts';
import { shakenEvaluations } from '../../functions/shake.ts';

const Big = Decimal.clone({ precision: 70 });
const big = (a) => toRows(a, 3).map((row) => row.map((entry) => new Big(entry.toPrecision(70))));
const plus = (a, b, factor = 1) => a.map((row, i) => row.map((entry, j) => entry.plus(b[i][j].times(factor))));
const scaled = (a, factor) => a.map((row) => row.map((entry) => entry.times(factor)));
const times = (a, b) => a.map((row) => row.map((_, j) => Big.sum(...row.map((entry, k) => entry.times(b[k][j])))));
const turned = (a) => a.map((row, i) => row.map((_, j) => a[j][i]));
const inner = (a, b) => Big.sum(...a.flatMap((row, i) => row.map((entry, j) => entry.times(b[i][j]))));
const size = (a) => Math.sqrt(inner(a, a).toNumber());
const ONE = big(identity(3));

function inverse(a) {
  const at = (i, j) => a[i % 3][j % 3];
  const cofactors = a.map((row, i) =>
    row.map((_, j) =>
      at(i + 1, j + 1)
        .times(at(i + 2, j + 2))
        .minus(at(i + 1, j + 2).times(at(i + 2, j + 1))),
    ),
  );
  return scaled(turned(cofactors), new Big(3).div(inner(a, cofactors)));
}

/** Denman and Beavers' iteration. */
function sqrtm(a) {
  for (let [y, z] = [a, ONE]; ;) {
    const next = [plus(y, inverse(z)), plus(z, inverse(y))].map((sum) => scaled(sum, 0.5));
    if (size(plus(next[0], y, -1)) < 1e-36 * size(y)) return next[0];
    [y, z] = next;
  }
}

/** Σ from `term` on, where `next` gives each term from the one before, and term k is divided by `divisor(k)`. */
function summed(term, next, divisor) {
  let total = term;
  for (let k = 1; size(term) > 1e-72; k++) total = plus(total, (term = next(term, k)), new Big(1).div(divisor(k)));
  return total;
}

function expm(a) {
  if (size(a) < 0.05)
    return summed(
      ONE,
      (term, k) => scaled(times(term, a), new Big(1).div(k)),
      () => 1,
    );
  const half = expm(scaled(a, 0.5));
  return times(half, half);
}

/** 2·atanh((A − I)/(A + I)) */
function logm(a) {
  if (size(plus(a, ONE, -1)) > 0.3) return scaled(logm(sqrtm(a)), 2);
  const z = times(plus(a, ONE, -1), inverse(plus(a, ONE)));
  const square = times(z, z);
  return scaled(
    summed(
      z,
      (term) => times(term, square),
      (k) => 2 * k + 1,
    ),
    2,
  );
}

const turn = exponential(skewPart(arbitraryVector(9, 1), 3), 3);
const rotated = (entries) => multiplyThree(turn, entries, transpose(turn, 3), 3);
const symmetric = (a, b, c) => rotated([a, 0, 0, 0, b, 0, 0, 0, c]);
const rotation = (angle) =>
  rotated([Math.cos(angle), -Math.sin(angle), 0, Math.sin(angle), Math.cos(angle), 0, 0, 0, 1]);

// With the relative error that each may have: a few hundred ε, and more where the function is ill-conditioned.
const CASES = [
  ['the identity', identity(3)],
  ['a double eigenvalue', symmetric(2, 2, 0.5)],
  ['eigenvalues 1e-9 apart', symmetric(2, 2 + 1e-9, 2 + 1e-5)],
  ['eigenvalues on both sides of the switch to a series', symmetric(1, 1.06, 1.13)],
  ['a condition number of 1e6', symmetric(1e-6, 1.01e-6, 1), 1e-8],
  ['a matrix that is symmetric but for 1e-10', add(symmetric(2, 2, 3), scale(1e-10, arbitraryVector(9, 5)))],
  ['a matrix near the identity', add(identity(3), scale(1e-7, arbitraryVector(9, 5)))],
  ...[3e-5, 1e-3].map((by) => [`a matrix ${by} from the identity`, add(identity(3), scale(by, arbitraryVector(9, 5)))]),
  ['distinct real eigenvalues', rotated([1, 2, 0.5, 0, 2, 1, 0, 0, 4])],
  ['a double eigenvalue with skew eigenvectors', rotated([2, 0, 1, 0, 2, 1, 0, 0, 3])],
  ['a Jordan block', toVector([2, 1, 0, 0, 2, 1, 0, 0, 2])],
  ['a turned Jordan block', rotated([0.5, 1, 0, 0, 0.5, 1, 0, 0, 0.5])],
  ['a nearly defective matrix', rotated([1, 1, 0, 0, 1.001, 0, 0, 0, 3])],
  ['a rotation', rotation(2)],
  ['a small rotation', rotation(0.02)],
  ['a rotation whose eigenvalues are just too far apart for a series', rotation(0.07)],
  ['a rotation that is stored with three digits', rotation(3).map((entry) => Number(entry.toFixed(3)))],
  ['a complex pair with nearly dependent eigenvectors', rotated([-1, 1, 0, -0.001, -1, 0, 0, 0, 2]), 1e-10],
  ['a cyclic permutation', toVector([0, 1, 0, 0, 0, 1, 1, 0, 0])],
  ['a rotation by nearly π', rotation(Math.PI - 1e-4), 1e-9],
  ['a tiny multiple of a rotation', scale(1e-9, rotation(1))],
];
const STEP = 1e-22;
/** The differences' own error. */
const FLOOR = 1e-24;
const [w, e, f] = [2, 3, 4].map((seed) => arbitraryVector(9, seed));
const USES = {
  'inner(W, §)': (l) => inner(big(w), l),
  'trace(§)': (l) => inner(ONE, l),
  'sumsq(§)': (l) => inner(l, l),
  'trace(§^2)': (l) => inner(turned(l), l),
};

for (const [name, reference] of Object.entries({ expm, logm, sqrtm })) {
  test.each(CASES)(`${name} at %s is accurate, and its error shows in a shake`, (_, a, tolerance = 1e-12) => {
    const moved = (s, t) => plus(plus(big(a), big(e), s * STEP), big(f), t * STEP);
    const corners = [moved(1, 1), moved(1, -1), moved(-1, 1), moved(-1, -1)].map(reference);
    // Errors are relative to the terms that are summed, which in a trace may cancel.
    const l = size(corners[0]);
    const [first, other] = [2, 1].map((k) => size(plus(corners[0], corners[k], -1)) / (2 * STEP));
    const second = size(plus(plus(corners[0], corners[3]), plus(corners[1], corners[2]), -1)) / (4 * STEP * STEP);
    const scales = { linear: [l, first, second], quadratic: [l * l, l * first, l * second + first * other] };
    for (const [template, use] of Object.entries(USES)) {
      const [pp, pm, mp, mm] = corners.map(use);
      const exact = [
        Big.sum(pp, pm, mp, mm).div(4),
        pp
          .plus(pm)
          .minus(mp)
          .minus(mm)
          .div(4 * STEP),
        pp
          .minus(pm)
          .minus(mp)
          .plus(mm)
          .div(4 * STEP)
          .div(STEP),
      ];
      const objective = template.replace('§', `${name}(X)`);
      const problem = defineProblem({
        manifold: { kind: 'euclidean', n: 3, p: 3 },
        data: { W: toRows(w, 3) },
        objective,
      });
      const orders = (at) => [
        at.objective,
        dot(at.objectiveGradient(), e),
        dot(at.lagrangianHessian(toVector([]))(e), f),
      ];
      const [found, shakes] = [orders(problem.evaluate(a)), shakenEvaluations(problem, a).map(orders)];
      found.forEach((value, k) => {
        const error = Math.abs(exact[k].minus(value.toPrecision(70)).toNumber());
        const noise = Math.max(...shakes.map((shake) => Math.abs(shake[k] - value)));
        const terms = scales[/sumsq|\^2/.test(template) ? 'quadratic' : 'linear'][k];
        expect(error, `order ${k} of ${objective}`).toBeLessThanOrEqual(tolerance * terms + FLOOR);
        expect(error, `order ${k} of ${objective}`).toBeLessThanOrEqual(2 * noise + FLOOR);
      });
    }
  });
}
