// Whether what a solver says of its point is true, from the problem and the point alone.
import { combine, concatenate, maxAbs, norm, scale, sum, unitVector } from '../../src/linalg/vector.ts';
import { nonnegativeLeastSquares } from '../certificate/nonnegative-least-squares.ts';
import { nullSpace } from '../geometry/bases.ts';
import { axesOn } from '../local/restriction.ts';
import { BLIND_SHARE } from '../measure/tolerance.ts';
import { allOf, claim, measure, skipped, type Shown, type Verdict } from '../measure/verdict.ts';
import { ClaimedPoint } from './claimed-point.ts';
import { READING } from './thresholds.ts';

const rounded = (value: number): number => Number(value.toPrecision(3));

export const within = (what: string, error: number, allowed: number, shown?: [Shown, Shown]): Verdict =>
  measure(what, error, { allowed, scale: Infinity }, () => shown ?? [`at most ${rounded(allowed)}`, error]);

/** A judge of a point. Its failure is merely loose if it would pass at a far larger tolerance. */
const graded =
  <Given extends unknown[]>(judge: (point: ClaimedPoint, ...given: Given) => Verdict) =>
  (point: ClaimedPoint | string, ...given: Given): Verdict => {
    if (typeof point === 'string') return claim('the point', false, 'one at which the claim can hold', point);
    const verdict = judge(point, ...given);
    if (verdict.outcome !== 'fail') return verdict;
    const looser = ClaimedPoint.at({ ...point.question, tolerance: READING.loose * point.question.tolerance }, point.x);
    return { ...verdict, isLoose: judge(looser as ClaimedPoint, ...given).outcome !== 'fail' };
  };

/** `converged`: x is feasible, and stationary with some multipliers. It is skipped where the tolerance admits anything. */
export const judgeConverged = graded((point) => {
  const [y, allowed] = [point.multipliers(), point.allowedResidual()];
  const verdict = allOf([
    ...point.rows.map((row) => within(`the violation of ${row.name}`, row.violation, row.allowed)),
    within('‖grad L‖, with the best multipliers that vanish on inactive constraints', norm(point.residual(y)), allowed),
    within('Σ y·g, with the multipliers that x needs', point.gap(y), point.allowedGap),
  ]);
  const isBlind = allowed > BLIND_SHARE * Math.max(point.residualScale, point.curvature());
  return verdict.outcome === 'pass' && isBlind ? skipped('at this scale the tolerance admits any point') : verdict;
});

/** The solver's multipliers have the right signs, vanish off the boundary, and make x stationary with some for the bounds. */
export const judgeMultipliers = graded((point, y: readonly number[]) => {
  const [own, bounds] = [point.rows.slice(0, y.length), point.rows.slice(y.length)];
  const terms = sum(own.map(({ gradient }, i) => Math.abs(y[i]) * norm(gradient)));
  const allowed = point.allowedResidual() + READING.linear * point.question.tolerance * terms;
  const shown: [Shown, Shown] = [point.multipliers().slice(0, y.length).map(rounded), y];
  const whole = [...y, ...point.fit(point.residual(y), bounds, allowed)];
  return allOf([
    ...own.flatMap((row, i) => {
      if (row.g.equality) return [];
      const pull = y[i] * Math.max(1, norm(row.gradient));
      // Solvers test either y·g or min(y, g).
      const excess = Math.min(pull / allowed, (y[i] * point.slack(row)) / point.allowedGap);
      return [
        within(`y, whose entry ${i} is negative`, -pull, allowed, shown),
        within(`y, whose entry ${i} is positive where ${row.name} is not active`, excess, 1, shown),
      ];
    }),
    within('y, with which grad f − Σ y·grad g is not zero', norm(point.residual(whole)), allowed, shown),
  ]);
});

export const judgeValue = graded((point, value: number) => {
  const { f, x, egrad, question } = point;
  const moved = 10 * Math.max(question.tolerance, READING.relaxation) * (1 + norm(egrad) * (1 + maxAbs(x)));
  const allowed = moved + point.rounding() + question.tolerance * Math.abs(f);
  return within('the value', Math.abs(value - f), allowed, [f, value]);
});

/** `infeasible`, as a local claim: some weights on the violated constraints, helped by the active ones, leave no gradient. */
export const judgeStationaryViolation = graded(({ rows, question: { tolerance }, gradient: { length } }) => {
  const worst = maxAbs(rows.map(({ violation }) => violation));
  if (worst < tolerance / READING.linear)
    return claim('x', false, 'a point that violates a constraint', 'a feasible one');
  const columns = rows.flatMap(({ g, value, violation, gradient, allowed }) => {
    const isViolated = violation > Math.min(allowed, worst / 2);
    const signs = isViolated ? [-Math.sign(value)] : g.equality ? [1, -1] : value <= READING.root * allowed ? [1] : [];
    return signs.map((sign) => concatenate([scale(sign, gradient), [Number(isViolated)]]));
  });
  const mixed = combine(length + 1, columns, nonnegativeLeastSquares(columns, unitVector(length + 1, length)));
  const size = maxAbs(rows.map((row) => (row.violation > 0 ? row.size : 1)));
  const allowed = READING.root * (Math.sqrt(tolerance) * size + tolerance / worst);
  const slope = norm(mixed.subarray(0, length)) / mixed[length];
  return within('the slope of the violation, under the weights that make it least', slope, allowed);
});

/** Hess L has no clearly negative curvature along the constraints that are anywhere near active. */
export const judgeNoSaddle = graded((point) => {
  // Solvers test the least eigenvalue against t, √t or ∛t, and a barrier stays √t from a weakly active constraint.
  const margin = point.question.tolerance ** (1 / 4);
  const [y, { length }] = [point.multipliers(), point.gradient];
  const held = point.rows.filter(({ value, size, gradient }) => value <= margin * size && norm(gradient) > 0);
  const normals = held.map(({ gradient }) => scale(1 / norm(gradient), gradient));
  const [least] = axesOn(point.hessian(y).apply, nullSpace(normals, length), length).curvatures;
  if (least === undefined) return skipped('the active constraints leave no direction free');
  const allowed = margin * Math.max(1, point.curvature()) + point.allowedResidual();
  return within('the least curvature of L along the active constraints', -least, allowed, ['none below 0', least]);
});
