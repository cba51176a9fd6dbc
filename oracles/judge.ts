// The laws' judges on plain data: a request of the port protocol, and an answer to it.
import type { PolynomialProblem } from '../src/formats/problem.ts';
import { jetAlong } from '../src/functions/differences.ts';
import { compilePolynomials } from '../src/functions/polynomial.ts';
import { allFinite, dot, norm, scale, zeros, type Numbers } from '../src/linalg/vector.ts';
import type { ManifoldSpec } from '../src/manifolds/spec.ts';
import { arbitraryVector } from '../src/oracle-linalg/arbitrary.ts';
import type { Choices } from '../src/registry/define.ts';
import { definitionOf, factorsOf } from '../src/registry/index.ts';
import type { SolverOptions, StepName } from '../src/riptrm/options.ts';
import type { Status } from '../src/riptrm/trace.ts';
import { clippingsOf, judgeClipping, type ClipRequest } from './barrier/clipping.ts';
import { judgeDualStep, judgeLinearTerm, judgeMerit, judgeQuadraticTerm } from './barrier/model.ts';
import { judgeHonestStatus } from './convergence/answer.ts';
import { Frame } from './geometry/frame.ts';
import { judgeDistance, judgeExp, judgeLog, judgeTransport } from './geometry/geodesics.ts';
import { Geometry } from './geometry/geometry.ts';
import { followGeodesic } from './geometry/integrate.ts';
import { judgeRetractsOntoManifold, judgeShortStep } from './geometry/retractions.ts';
import { shortestWay } from './geometry/shortest-way.ts';
import { LocalProblem } from './local/local-problem.ts';
import { DEFAULT_ACCURACY, DIFFERENCES, RETRACTION_BEND, toleranceFor } from './measure/tolerance.ts';
import { allOf, claim, equalVectors, skipped, undecided, type Verdict } from './measure/verdict.ts';
import { compare } from './own/differences.ts';
import { judgePromisedDecrease, judgeRadius } from './step/decrease.ts';
import { PreconditionedSubproblem } from './step/preconditioned.ts';
import { Subproblem, type SubproblemData } from './step/subproblem.ts';
import * as tangents from './geometry/tangents.ts';

type Arrays<Field extends string> = Readonly<Record<Field, Numbers>>;
type AtPoint<Field extends string = never> = { readonly manifold: ManifoldSpec } & Arrays<Field | 'x'>;
type Judge<Request, Answer = ArrayLike<number>> = (request: Request, answer: Answer, accuracy?: number) => Verdict;
type StepRequest = SubproblemData & { solver: StepName; P?: readonly Numbers[] };
type BarrierRequest = { problem: PolynomialProblem; y: readonly number[]; mu: number } & Arrays<'x' | 'd'>;
type BarrierAnswer = { merit?: number } & Partial<Record<'c' | 'Hd' | 'dy', ArrayLike<number>>>;
type SolveRequest = { problem: PolynomialProblem; options: SolverOptions };
type RunAnswer = Record<'x' | 'y', ArrayLike<number>> & { status: Status };
/** The request names a function alone, so the caller adds its `manifold`, and the `value` that derivatives must fit. */
type OfFunction = { x: Numbers; v?: Numbers; manifold?: ManifoldSpec; value?(x: number[]): number };

type Decide<Request, Answer = number[]> = (frame: Frame, request: Request, answer: Answer, accuracy: number) => Verdict;

function ifWellFormed(answer: ArrayLike<number>, length: number, decide: (answer: number[]) => Verdict): Verdict {
  const numbers = Array.from(answer);
  if (numbers.length === length && allFinite(numbers)) return decide(numbers);
  return claim('the answer', false, `${length} finite numbers`, numbers);
}

const frameOf = ({ manifold, x }: AtPoint): Frame => new Frame(new Geometry(manifold), x);

function vectorAt<Request extends AtPoint>(decide: Decide<Request>): Judge<Request> {
  return (request, answer, accuracy = DEFAULT_ACCURACY) =>
    ifWellFormed(answer, request.x.length, (numbers) => decide(frameOf(request), request, numbers, accuracy));
}

function numberAt<Request extends AtPoint>(decide: Decide<Request, number>): Judge<Request, number> {
  return (request, answer, accuracy = DEFAULT_ACCURACY) => decide(frameOf(request), request, answer, accuracy);
}

function alongShortestWay(frame: Frame, z: Numbers, decide: (v: Numbers) => Verdict): Verdict {
  const v = shortestWay(frame, z);
  return v ? decide(v) : undecided('no shortest geodesic to z was found');
}

const isShort = (frame: Frame, v: Numbers, z: Numbers, accuracy: number): Verdict =>
  judgeShortStep(frame, v, z, tangents.toleranceAt(frame, accuracy));

/** @param terms The size of what cancels in it. */
function isTangent(frame: Frame, v: Numbers, terms: number, accuracy: number): Verdict {
  const allowance = tangents.allowanceAt(frame, accuracy, terms + norm(v) || 1);
  return equalVectors('the answer, which is tangent', frame.tangentPart(v), v, allowance);
}

/** That the answer is tangent, and that its inner product with v is f's derivative of this order along a geodesic. */
function derivative(order: 'first' | 'second'): Judge<OfFunction> {
  const decide = vectorAt<AtPoint & OfFunction>((frame, { x, v: given, value }, answer, accuracy) => {
    const v = given ?? frame.tangentPart(arbitraryVector(x.length, 0));
    const speed = frame.length(v) / frame.reach || 1;
    const curve = (t: number) => [value?.([...followGeodesic(frame.geometry, x, scale(t / speed, v))[0]]) ?? NaN];
    const jet = jetAlong(curve, DIFFERENCES.shortestStep);
    const actual = dot(frame.coordinates(answer), frame.coordinates(v)) / speed ** (order === 'first' ? 1 : 2);
    const gross = norm(jet.first.value) + norm(jet.second.value);
    const fits = compare(`the ${order} derivative along a geodesic`, jet[order].value[0], actual, jet[order], gross);
    const terms = frame.stretch * jet.first.noise * (order === 'first' ? 1 : speed);
    return allOf([fits(tangents.toleranceAt(frame, accuracy)), isTangent(frame, answer, terms, accuracy)]);
  });
  return ({ manifold, ...request }, ...rest) =>
    manifold && request.value ? decide({ ...request, manifold }, ...rest) : skipped('it needs a manifold and a value');
}

const SIMPLEST: Choices = {
  within: () => SIMPLEST,
  size: () => 0,
  pick: (_, options) => options[0],
  numbers: (_, rows, columns = 1) => zeros(rows * columns),
  magnitude: () => 1,
};

function dimension({ manifold }: { manifold: ManifoldSpec }, answer: number): Verdict {
  const x = factorsOf(manifold).flatMap(({ spec }) => [...definitionOf(spec.kind).drawPoint(SIMPLEST, spec, 'mild')]);
  return tangents.judgeDimension(frameOf({ manifold, x }), answer);
}

const step: Judge<StepRequest> = ({ P, ...request }, answer, accuracy = DEFAULT_ACCURACY) =>
  ifWellFormed(answer, request.c.length, (d) => {
    const withP = P && new PreconditionedSubproblem({ ...request, P }, accuracy);
    if (withP) return allOf([withP.judgeRadius(d), withP.judgeDecrease(d)]);
    const problem = Subproblem.sent(request, accuracy);
    return allOf([judgeRadius(problem, d), judgePromisedDecrease(request.solver, problem, d)]);
  });

const barrier: Judge<BarrierRequest, BarrierAnswer> = (request, { merit, c, Hd, dy }, accuracy = DEFAULT_ACCURACY) => {
  const local = LocalProblem.at(compilePolynomials(request.problem), request.x, accuracy, 'given');
  if (!local) return undecided('x is no point of the manifold');
  const [input, n, m] = [{ ...request, local }, request.x.length, request.y.length];
  const verdicts = [
    merit !== undefined && judgeMerit(input, merit),
    c && ifWellFormed(c, n, (all) => judgeLinearTerm(input, all)),
    Hd && ifWellFormed(Hd, n, (all) => judgeQuadraticTerm(input, all)),
    dy && ifWellFormed(dy, m, (all) => judgeDualStep(input, all)),
  ];
  return allOf(verdicts.flatMap((verdict) => verdict || []));
};

const clip: Judge<ClipRequest> = (request, answer, accuracy = DEFAULT_ACCURACY) => {
  const [clippings, { relative }] = [clippingsOf(request, accuracy), toleranceFor(accuracy, 1)];
  return ifWellFormed(answer, clippings.length, (y) => judgeClipping(clippings, y, relative));
};

const solve: Judge<SolveRequest, RunAnswer> = ({ problem, options }, { x, y, status }, accuracy = DEFAULT_ACCURACY) => {
  const result = { x: Array.from(x), y: Array.from(y), status };
  return judgeHonestStatus({ problem: compilePolynomials(problem), options, result, accuracy });
};

/** For each method of the protocol, the verdict on one answer. `accuracy` is 1e-10 by default. */
export const judge = {
  dimension,
  inner: numberAt<AtPoint<'u' | 'v'>>((frame, { u, v }, ...rest) => tangents.judgeInner(frame, u, v, ...rest)),
  project: vectorAt<AtPoint<'a'>>((frame, { a }, ...rest) => tangents.judgeProjection(frame, a, ...rest)),
  gradient: vectorAt<AtPoint<'egrad'>>((frame, { egrad }, ...rest) => tangents.judgeGradient(frame, egrad, ...rest)),
  hessian: vectorAt<AtPoint<'egrad' | 'ehess' | 'v'>>(tangents.judgeHessian),
  /** The answer is on the manifold and, after a short step, near x + v. Its order takes many answers: see the laws. */
  retract: vectorAt<AtPoint<'v'>>((frame, { v }, z, accuracy) =>
    allOf([judgeRetractsOntoManifold(frame, v, z, accuracy), isShort(frame, v, z, accuracy)]),
  ),
  exp: vectorAt<AtPoint<'v'>>((frame, { v }, ...rest) => judgeExp(frame, v, ...rest)),
  log: vectorAt<AtPoint<'z'>>((frame, { z }, ...rest) =>
    alongShortestWay(frame, z, (v) => judgeLog(frame, v, z, ...rest)),
  ),
  distance: numberAt<AtPoint<'z'>>((frame, { z }, ...rest) =>
    alongShortestWay(frame, z, (v) => judgeDistance(frame, v, z, ...rest)),
  ),
  /** On a Grassmann factor the answer must be written in the basis that the geodesic carries x to. */
  transport: vectorAt<AtPoint<'v' | 'w'>>((frame, { v, w }, answer, accuracy) =>
    judgeTransport(frame, v, w, answer, undefined, accuracy),
  ),
  /** What holds for any retraction: the answer is tangent and, for close points, near z − x. */
  inverseRetract: vectorAt<AtPoint<'z'>>((frame, { x, z }, v, accuracy) =>
    allOf([isTangent(frame, v, norm(x) + norm(z), accuracy), isShort(frame, v, z, accuracy)]),
  ),
  /** And after a short step, the answer is near w. */
  vectorTransport: vectorAt<AtPoint<'v' | 'w'>>((frame, { v, w }, answer, accuracy) => {
    const bend = (RETRACTION_BEND * frame.conditioning * frame.length(v)) / frame.reach;
    const allowed = (bend + tangents.toleranceAt(frame, accuracy).relative) * norm(w);
    return bend < 1
      ? equalVectors('T(v, w), which is w up to terms in ‖v‖', w, answer, { allowed })
      : skipped('the step is not short');
  }),
  value: (_: object, answer: number) => claim('the value', Number.isFinite(answer), 'a finite number', answer),
  functionGradient: derivative('first'),
  functionHessian: derivative('second'),
  /** The step is within the radius, and lowers the model as far as its kind promises. */
  step,
  barrier,
  clip,
  /** An answer that is called converged has a KKT residual within the tolerance. The rules of a run need its trace. */
  solve,
};
