// Judges of how the merit changes along a curve t ↦ R_x(td).
import { dot, norm, toVector, type Numbers } from '../../src/linalg/vector.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { stepSizes, type Curve } from '../geometry/retractions.ts';
import { LocalProblem } from '../local/local-problem.ts';
import { innerProduct } from '../measure/estimate.ts';
import { judgeOrder } from '../measure/rate.ts';
import { FIRST_ORDER_BEND, RATE, RETRACTION_BEND, type Accuracy } from '../measure/tolerance.ts';
import { atLeast, jointly, undecided, type Verdict } from '../measure/verdict.ts';
import { quadraticTerm, type BarrierInput } from './model.ts';

/** The subject's merit at x and along the curve, with its c and H[d] at x. */
export interface MeritCurve {
  readonly merit: number;
  readonly c: Numbers;
  readonly Hd?: Numbers;
  readonly along: readonly { readonly t: number; readonly merit: number }[];
}

/** The distance within which no constraint changes by more than its own size. */
function clearance({ frame, g }: LocalProblem): number {
  const limits = g.flatMap(({ value, slope, hessianSize }) => [value / slope.value, Math.sqrt(value / hessianSize)]);
  return Math.min(frame.reach, ...limits);
}

export const meritStepSizes = (local: LocalProblem, d: Numbers): number[] =>
  stepSizes(local.frame, d, clearance(local));

/** The second derivative of the merit along the geodesic: ⟨H[d],d⟩ with H taken at y = μ/g. */
function meritCurvature({ local, mu, d }: BarrierInput) {
  const step = local.tangent(d);
  return innerProduct(local.barrierHessian(local.centralMultipliers(mu)).times(step), step);
}

/** Merit + t⟨c,d⟩ + ½t²·`curvature`, up to terms in t^`order`. To lose any of the curvature's `parts` is a gross fault. */
type Taylor = { curvature: number; order: number; parts?: number[] };

function judgeTaylor(what: string, input: BarrierInput, curve: MeritCurve, taylor: Taylor): Verdict {
  const { curvature, order, parts = [] } = taylor;
  const { local, mu, d } = input;
  const { frame } = local;
  const step = local.tangent(d);
  const distortion = frame.stretch * frame.squeeze;
  const slope = dot(frame.coordinates(curve.c), step.value);
  const slopeError = distortion * innerProduct(local.meritGradient(mu), step).error;
  const exact = meritCurvature(input);
  const curvatureError = distortion * innerProduct(quadraticTerm(input), step).error + exact.error;
  const samples = curve.along.map(({ t, merit }) => ({
    t,
    remainder: [merit - curve.merit - t * slope - (t * t * curvature) / 2],
    // At these step sizes no g falls below half, so the error of the merit at most doubles.
    noise: 3 * local.merit(mu).error + t * slopeError + t * t * curvatureError,
  }));
  const speed = norm(step.value);
  const steepness = local.g.reduce((total, g) => total + (mu * g.slope.value) / g.value, local.f.slope.value);
  const slopeScale = speed * (steepness + local.f.hessianSize * frame.reach);
  const c = local.meritGradient(mu).value;
  const halves = [exact.value, ...parts].map((part) => part / 2);
  // What a first-order retraction adds to the term in t².
  const drift = (FIRST_ORDER_BEND * norm(c) * speed ** 2) / frame.reach;
  const faults = order === 2 ? [dot(c, step.value)] : [...halves, drift];
  // A fault whose term nearly vanishes is not gross.
  const least = RATE.leastGross * slopeScale * (speed / clearance(local)) ** (order - 2);
  return judgeOrder(what, samples, order, Math.max(least, Math.min(...faults.map(Math.abs))));
}

const modelCurvature = ({ local: { frame }, d }: BarrierInput, Hd: Numbers): number =>
  dot(frame.coordinates(Hd), frame.coordinates(d));

/** Along the geodesic, the merit's first derivative is the subject's ⟨c,d⟩ and its second is the paper's. */
export function judgeMeritDerivatives(input: BarrierInput, curve: MeritCurve): Verdict {
  const what = "P(γ(t)) − P(x) − t⟨c,d⟩ − ½t²·(the merit's second derivative)";
  return judgeTaylor(what, input, curve, { curvature: meritCurvature(input).value, order: 3 });
}

/** |pred − ared| = O(t^order), all from the subject's own numbers. */
export const judgeGap = (input: BarrierInput, curve: MeritCurve & { Hd: Numbers }, order: number): Verdict =>
  judgeTaylor('pred − ared for the step td', input, curve, { curvature: modelCurvature(input, curve.Hd), order });

/** With a second-order retraction, the gap's term in t² is ½⟨(H at μ/g − H at y)[d], d⟩. */
export function judgeGapCoefficient(input: BarrierInput, curve: MeritCurve & { Hd: Numbers }): Verdict {
  const predicted = meritCurvature(input).value - dot(quadraticTerm(input).value, input.local.tangent(input.d).value);
  const what = `pred − ared, less its leading term ${(predicted / 2).toPrecision(6)}·t²`;
  const curvature = modelCurvature(input, curve.Hd) + predicted;
  return judgeTaylor(what, input, curve, { curvature, order: 3, parts: [predicted] });
}

/** The subject's derivatives of f at x, and its retraction of each tv. */
export type Pullback = { gradient: Numbers; hessian?: Numbers; curve: Curve };

/** f(R_x(tv)) follows the Taylor polynomial of those derivatives. The problem has no constraints, so f is its merit. */
export function judgePullback(problem: Problem, x: Numbers, v: Numbers, given: Pullback, accuracy: Accuracy): Verdict {
  const [{ gradient, hessian, curve }, local] = [given, LocalProblem.at(problem, x, accuracy, 'reported')];
  if (!local) return undecided('x is no point of the manifold');
  const input = { local, y: [], mu: 0, d: v };
  const along = curve.map(({ t, point }) => ({ t, merit: problem.evaluate(toVector(point)).objective }));
  const what = `f(R_x(tv)) − f(x) − t⟨grad f, v⟩${hessian ? ' − ½t²⟨Hess f[v], v⟩' : ''}`;
  const taylor = hessian ? { curvature: modelCurvature(input, hessian), order: 3 } : { curvature: 0, order: 2 };
  return judgeTaylor(what, input, { merit: local.f.value, c: gradient, along }, taylor);
}

/** The step size t at which no retraction can take any g below half: each of three terms may use a sixth. */
export const safeStepSize = (local: LocalProblem, d: Numbers): number =>
  clearance(local) /
  (Math.max(6, Math.sqrt(6 * RETRACTION_BEND * local.frame.stretch * local.frame.squeeze)) * local.frame.length(d));

export function judgeStaysFeasible(local: LocalProblem, constraintsAtTrial: Numbers): Verdict {
  return jointly(
    local.g.map(({ value, error }, i) =>
      atLeast(`g[${i}] after a short step`, value / 2, constraintsAtTrial[i], { allowed: error }),
    ),
  );
}
