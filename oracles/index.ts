// The entry point `riptrm/oracles`: judges on plain data, a request of the port protocol and an answer to it.
import { allFinite, type Numbers } from '../src/linalg/vector.ts';
import type { ManifoldSpec } from '../src/manifolds/spec.ts';
import type { StepName } from '../src/riptrm/options.ts';
import { Frame } from './geometry/frame.ts';
import { judgeExp, judgeTransport } from './geometry/geodesics.ts';
import { Geometry } from './geometry/geometry.ts';
import { judgeRetractsOntoManifold, judgeShortStep } from './geometry/retractions.ts';
import { judgeGradient, judgeHessian, judgeInner, judgeProjection, toleranceAt } from './geometry/tangents.ts';
import { DEFAULT_ACCURACY } from './measure/tolerance.ts';
import { allOf, claim, type Verdict } from './measure/verdict.ts';
import { judgePromisedDecrease, judgeRadius } from './step/decrease.ts';
import { Subproblem } from './step/subproblem.ts';

export type { Certificate } from '../src/formats/certificate.ts';
export { certify, type CertifyOptions } from './certificate/certify.ts';
export type { Outcome, Verdict } from './measure/verdict.ts';

type AtPoint<Field extends string> = { readonly manifold: ManifoldSpec } & Readonly<Record<Field | 'x', Numbers>>;
type Judge<Request, Answer = ArrayLike<number>> = (request: Request, answer: Answer, accuracy?: number) => Verdict;

interface StepRequest {
  readonly solver: StepName;
  readonly H: readonly Numbers[];
  readonly c: Numbers;
  readonly radius: number;
}

const frameOf = ({ manifold, x }: AtPoint<never>): Frame => new Frame(new Geometry(manifold), x);

function ifWellFormed(answer: ArrayLike<number>, { length }: Numbers, decide: (answer: number[]) => Verdict): Verdict {
  const numbers = Array.from(answer);
  if (numbers.length === length && allFinite(numbers)) return decide(numbers);
  return claim('the answer', false, `${length} finite numbers`, numbers);
}

function atPoint<Field extends string>(
  decide: (frame: Frame, request: AtPoint<Field>, answer: number[], accuracy: number) => Verdict,
): Judge<AtPoint<Field>> {
  return (request, answer, accuracy = DEFAULT_ACCURACY) =>
    ifWellFormed(answer, request.x, (numbers) => decide(frameOf(request), request, numbers, accuracy));
}

const inner: Judge<AtPoint<'u' | 'v'>, number> = (request, answer, accuracy = DEFAULT_ACCURACY) =>
  judgeInner(frameOf(request), request.u, request.v, answer, accuracy);

const step: Judge<StepRequest> = (request, answer, accuracy = DEFAULT_ACCURACY) =>
  ifWellFormed(answer, request.c, (d) => {
    const problem = Subproblem.sent(request, accuracy);
    return allOf([judgeRadius(problem, d), judgePromisedDecrease(request.solver, problem, d)]);
  });

/** One judge for each method that a single answer can settle. `accuracy` is 1e-10 by default. */
export const judge = {
  inner,
  project: atPoint<'a'>((frame, { a }, answer, accuracy) => judgeProjection(frame, a, answer, accuracy)),
  gradient: atPoint<'egrad'>((frame, { egrad }, answer, accuracy) => judgeGradient(frame, egrad, answer, accuracy)),
  hessian: atPoint<'egrad' | 'ehess' | 'v'>(judgeHessian),
  /** The answer is on the manifold and, after a short step, near x + v. Its order takes many answers: see the laws. */
  retract: atPoint<'v'>((frame, { v }, z, accuracy) =>
    allOf([
      judgeRetractsOntoManifold(frame, v, z, accuracy),
      judgeShortStep(frame, v, z, toleranceAt(frame, accuracy)),
    ]),
  ),
  exp: atPoint<'v'>((frame, { v }, z, accuracy) => judgeExp(frame, v, z, accuracy)),
  /** On a Grassmann factor the answer must be written in the basis that the geodesic carries x to. */
  transport: atPoint<'v' | 'w'>((frame, { v, w }, answer, accuracy) =>
    judgeTransport(frame, v, w, answer, undefined, accuracy),
  ),
  /** The step is within the radius, and lowers the model as far as its kind promises. */
  step,
};
