// What keeps a step of `solve` inside the constraints, where the paper rejects it and shrinks the radius.
import type { FastModel } from '../large/model.ts';
import {
  add,
  addScaled,
  allFinite,
  dot,
  entrywise,
  mapVector,
  quotients,
  subtract,
  type Vector,
} from '../linalg/vector.ts';
import { length } from '../manifolds/manifold.ts';
import { once } from '../once.ts';
import { merit } from '../riptrm/barrier.ts';
import { pointAt, spectrumAt, type EvaluatedPoint, type Iterate } from '../riptrm/iterate.ts';
import type { Problem } from '../riptrm/problem.ts';
import { predictedReduction, type Step } from '../riptrm/steps/model.ts';

/** The line search ends once it knows the slack that it leaves to two digits, as Ipopt's τ = 0.99 does. */
const DIGITS = 0.01;
/** Bisection can halve an interval of doubles no more often. */
const BISECTIONS = 52;
/** Ipopt allows four corrections of one step. Each costs an evaluation, and one that needs more is better made shorter. */
const CORRECTIONS = 2;

export interface Subproblem {
  readonly iterate: Iterate;
  readonly mu: number;
  readonly model: FastModel;
}

/**
 * The share of d to take, and the fall to expect. The quadratic model is blind to the barrier's pole, so this minimises
 * the model with the logarithms of the linearised constraints put back (Murray and Wright, 1994). That costs no
 * evaluation. The whole step is kept if it gains half of what the quadratic model promises, so that Newton's method
 * converges quadratically.
 */
export function lineSearch(
  { iterate: { y, values }, mu, model }: Subproblem,
  d: Vector,
): { share: number; expected?: number } {
  if (y.length === 0) return { share: 1 };
  const slopes = values.jacobian(d);
  const rates = quotients(slopes, values.constraints);
  const [slope, curvature] = [model.inner(model.c, d), model.inner(model.apply(d), d)];
  const ofLagrangian = curvature - dot(y, entrywise(slopes, rates));
  function fallAt(t: number): number {
    let ofBarrier = 0;
    for (let i = 0; i < rates.length; i++) ofBarrier += t * rates[i] - Math.log1p(t * rates[i]);
    return -t * (slope + (t * ofLagrangian) / 2) - mu * ofBarrier;
  }
  let pole = Infinity;
  for (let i = 0; i < rates.length; i++) if (rates[i] < 0) pole = Math.min(pole, -1 / rates[i]);
  if (pole > 1 && fallAt(1) >= -(slope + curvature / 2) / 2) return { share: 1 };

  let [low, high] = [0, Math.min(1, pole)];
  for (let k = 0; k < BISECTIONS && high - low > DIGITS * Math.min(low, pole - high); k++) {
    const t = (low + high) / 2;
    let ofBarrier = 0;
    for (let i = 0; i < rates.length; i++) ofBarrier += (rates[i] * rates[i]) / (1 + t * rates[i]);
    if (slope + t * (ofLagrangian + mu * ofBarrier) < 0) low = t;
    else high = t;
  }
  // The search has found no minimum short of the whole step.
  const share = high === 1 && pole > 1 ? 1 : low || Math.min(1, pole / 2);
  return { share, expected: fallAt(share) };
}

export interface Trial {
  readonly point: EvaluatedPoint;
  /** The point is R(d + correction). */
  readonly correction?: Vector;
}

/** For losses ↦ the e that minimises Σ ((loss_i + ⟨grad g_i, e⟩)/slack_i)² + ‖e‖²/reach², in units of μ. */
function restoration({ iterate, mu, model }: Subproblem, slacks: Vector, reach: number): (losses: Vector) => FastModel {
  const { space, values } = iterate;
  const [weights, damping] = [mapVector(slacks, (g) => mu / g ** 2), mu / reach ** 2];
  const pull = (v: Vector): Vector => space.gradient(values.jacobianTranspose(entrywise(weights, v)));
  const apply = (v: Vector): Vector => addScaled(pull(values.jacobian(v)), damping, v);
  const spectrum = once(() => spectrumAt(iterate, apply));
  return (losses) => ({ ...model, c: pull(losses), apply, spectrum, accuracy: undefined, curvatureFailed: false });
}

/**
 * The trial point, with second-order corrections (Conn, Gould and Toint, 2000, section 15.3.2.3). Along a curved
 * constraint a straight step loses slack like ‖d‖², and there is only about μ to lose. If that spoils the step, a short
 * one is added that restores each slack in proportion to its size.
 */
export function correctedTrial(
  problem: Problem,
  { iterate, mu, model }: Subproblem,
  step: Step,
  d: Vector,
  expected?: number,
): Trial {
  const { manifold, space, values } = iterate;
  let trial: Trial = { point: pointAt(problem, manifold, space.retract(d)) };
  if (values.constraints.length === 0) return trial;
  const linear = add(values.constraints, values.jacobian(d));
  const reach = length(space, d);
  const restoring = once(() => restoration({ iterate, mu, model }, linear, reach));

  for (let count = 0; count < CORRECTIONS; count++) {
    const losses = subtract(trial.point.values.constraints, linear);
    if (!allFinite(losses) || losses.every((loss, i) => loss >= -linear[i] / 2)) break;
    if (merit(iterate, mu) - merit(trial.point, mu) >= (expected ?? predictedReduction(model, d)) / 4) break;
    const more = step(restoring()(losses), reach);
    const correction = trial.correction ? add(trial.correction, more) : more;
    if (!(length(space, correction) < reach * (1 - DIGITS))) break;
    trial = { point: pointAt(problem, manifold, space.retract(add(d, correction))), correction };
  }
  return trial;
}
