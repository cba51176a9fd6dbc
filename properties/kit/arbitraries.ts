// The suite's generators, for properties of the user's own.
import fc from 'fast-check';
import { Subproblem } from '../../oracles/step/subproblem.ts';
import { InputError, validate } from '../../src/formats/input-error.ts';
import { manifoldSchema } from '../../src/formats/manifold.ts';
import type { Polynomial } from '../../src/formats/problem.ts';
import { polynomialValue } from '../../src/functions/polynomial.ts';
import { multiply } from '../../src/linalg/matrix.ts';
import { dot, scale } from '../../src/linalg/vector.ts';
import type { ManifoldKind, ManifoldSpec } from '../../src/manifolds/spec.ts';
import { knownKinds } from '../../src/registry/index.ts';
import { STEP_NAMES, type StepName } from '../../src/riptrm/options.ts';
import { drawConstraint, drawFunction } from '../cases/functions.ts';
import { arbitraryOf } from '../cases/recipe-arbitrary.ts';
import { tidy } from '../cases/round.ts';
import { atPoint } from '../cases/schemas.ts';
import type { Planted } from '../convergence/probes.ts';
import { drawManifold } from '../geometry/cases.ts';
import { drawPlaces, drawVelocity, framesOf } from '../geometry/places.ts';
import { frameAt } from '../geometry/point-law.ts';
import { drawPlan, EVERY_PLACE, ORDINARY, plansFor } from '../geometry/sweeps.ts';
import type { Law } from '../law.ts';
import { findLaw, FORMS, variantsOf } from '../laws.ts';
import { drawHardCase, drawSubproblem, type SubproblemCase } from '../step/cases.ts';
import { contextOf, familyOf, type Context } from '../subject/context.ts';
import { everyMethod, METHOD_NAMES, type MethodName, type Params, type Requests } from '../subject/subject.ts';

/** What to generate cases for. Default: every manifold and every step. */
export interface Scope {
  /** Kinds, whose sizes are drawn, or manifolds as in the protocol. */
  readonly manifolds?: readonly (ManifoldKind | ManifoldSpec)[];
  readonly steps?: readonly StepName[];
  /** The name in a request about a function. Default: f. */
  readonly function?: string;
}

/** A law's cases on each of its variants, generated or stored, as arguments for `fc.oneof`. */
export const sourcesOf = (law: Law, context: Context): fc.WeightedArbitrary<unknown>[] =>
  variantsOf(law, context).flatMap((variant) => {
    const [cases, weight] = [law.probe.cases(variant, context), Math.ceil(100 * law.probe.share) || 1];
    if (cases instanceof fc.Arbitrary) return { arbitrary: cases, weight };
    return cases.length > 0 ? { arbitrary: fc.constantFrom(...cases), weight } : [];
  });

/** As if two subjects had declared the scope: one its kinds, and one its manifolds of fixed sizes. */
function contextsOf({ manifolds = knownKinds(), steps = STEP_NAMES }: Scope, place: string): Context[] {
  const [kinds, known] = [manifolds.filter((each) => typeof each === 'string'), [...knownKinds(), ...STEP_NAMES]];
  const unknown = [...kinds, ...steps].find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(place, `"${unknown}" is neither a kind of manifold nor a step`);
  const instances = manifolds.flatMap((each) =>
    typeof each === 'string' ? [] : validate(manifoldSchema, each, place),
  );
  const declared = { protocol: 1, name: place, manifolds: kinds, steps } as const;
  return [contextOf(declared), ...(instances.length > 0 ? [contextOf({ ...declared, instances })] : [])];
}

function anyOf<Value>(place: string, sources: fc.WeightedArbitrary<unknown>[]): fc.Arbitrary<Value> {
  if (sources.length === 0) throw new InputError(place, 'there are no such cases for these manifolds and steps');
  return fc.oneof(...sources) as fc.Arbitrary<Value>;
}

/** The first thing that a law asks about a case. It does so before it waits for any answer. */
function firstRequest({ probe }: Law, testCase: unknown, context: Context): Params {
  let request: Params = {};
  const silent = everyMethod((_, params) => new Promise(() => (request = params)));
  void probe.ask(testCase, silent, context);
  return request;
}

type Along = Requests['exp'];
const ofFunction = ({ x }: Params, scope: Scope) => ({ function: scope.function ?? 'f', x });

/** The laws on these methods ask others first, so their requests are made from those of another method. */
const BORROWED: Partial<Record<MethodName, [MethodName, (request: Params, scope: Scope) => Params]>> = {
  inverseRetract: ['log', (request) => request],
  vectorTransport: ['transport', (request) => request],
  value: ['project', ofFunction],
  functionGradient: ['project', ofFunction],
  functionHessian: ['hessian', (request, scope) => ({ ...ofFunction(request, scope), v: request.v })],
};

/** Every retraction reaches so far. */
const isNear = (testCase: unknown, frame = frameAt(testCase as Along)): boolean =>
  frame.length((testCase as Along).v) <= frame.reach / 2;

/** Valid parameters for a method of the protocol, edge cases among them. They shrink to small sizes and round numbers. */
export function arbitraryRequest<Method extends MethodName>(
  method: Method,
  scope: Scope = {},
): fc.Arbitrary<Requests[Method]> {
  const place = `arbitraryRequest("${method}")`;
  if (!METHOD_NAMES.includes(method)) throw new InputError(place, `expected one of ${METHOD_NAMES.join(', ')}`);
  const [asked, adapt] = BORROWED[method] ?? [method, (request: Params) => request];
  const asking = FORMS.filter(({ probe }) => String(probe.needs) === asked && !probe.byDifferences);
  const isFirst = (law: Law) => law === asking.find(({ probe }) => probe === law.probe);
  // A `P` is only for a subject that declares that it takes one.
  const laws = asking.filter((law) => isFirst(law) && !law.id.startsWith('step/preconditioned'));
  const sources = contextsOf(scope, place).flatMap((context) =>
    laws.flatMap((law) =>
      sourcesOf(law, context).map(({ arbitrary, weight }) => {
        const cases = method === 'inverseRetract' ? arbitrary.filter((testCase) => isNear(testCase)) : arbitrary;
        return { arbitrary: cases.map((testCase) => adapt(firstRequest(law, testCase, context), scope)), weight };
      }),
    ),
  );
  return anyOf(place, sources);
}

/** A well-conditioned problem with a strictly feasible start, and the minimiser that it was built around. */
export function arbitraryPlantedProblem(scope: Scope = {}): fc.Arbitrary<Planted> {
  const [place, law] = ['arbitraryPlantedProblem', findLaw('convergence/kkt') as Law];
  const sources = contextsOf(scope, place).flatMap((context) => sourcesOf(law, context));
  return anyOf(place, sources);
}

/** Sizes go up to about `room` above the least, which is 5 by default. The first kind is what it shrinks to. */
export function arbitraryManifold(
  options: Pick<Scope, 'manifolds'> & { room?: number } = {},
): fc.Arbitrary<ManifoldSpec> {
  const contexts = contextsOf(options, 'arbitraryManifold');
  const families = contexts.flatMap((context) => context.kinds.map((kind) => familyOf(kind, context)));
  if (families.length === 0) throw new InputError('arbitraryManifold', 'there are no such manifolds');
  return arbitraryOf((draw) => drawManifold(draw, draw.structure('kind', families), options.room ?? 5));
}

/** Half are ordinary. The rest lie beside an axis, the identity or an edge, or are of any scale. */
export function arbitraryPoint(manifold: ManifoldSpec): fc.Arbitrary<number[]> {
  const spec = validate(manifoldSchema, manifold, 'arbitraryPoint');
  const plans = [ORDINARY, ORDINARY, ORDINARY, ...EVERY_PLACE];
  return arbitraryOf((draw) => drawPlaces(draw, spec, drawPlan(draw, plans)));
}

/** From zero and 1e-16 to many times round, beside the cut locus, and with parts that differ in scale. */
export function arbitraryTangent(manifold: ManifoldSpec, x: ArrayLike<number>): fc.Arbitrary<number[]> {
  const at = validate(atPoint(), { manifold, x: Array.from(x) }, 'arbitraryTangent');
  const [frames, plans] = [framesOf(at.manifold, at.x), [ORDINARY, ORDINARY, ...plansFor('any')]];
  return arbitraryOf((draw) => drawVelocity(draw, frames, drawPlan(draw, plans)));
}

/** A function on the manifold that is positive at x, by anything down to rounding, or with `active` is zero there. */
export function arbitraryConstraint(
  manifold: ManifoldSpec,
  x: ArrayLike<number>,
  { active = false } = {},
): fc.Arbitrary<Polynomial> {
  const at = validate(atPoint(), { manifold, x: Array.from(x) }, 'arbitraryConstraint');
  return arbitraryOf((draw) => {
    if (!active) return drawConstraint(draw, at.manifold, at.x, draw.scaleAtTimes('slack'));
    const g = drawFunction(draw, at.manifold);
    return polynomialValue(g, at.x) === 0 ? g : [...g, [-polynomialValue(g, at.x)]];
  });
}

/** Minimise c·d + ½ d·Hd over ‖d‖ ≤ radius. The `solution` is a global minimiser: in a hard case, one of several. */
export const arbitrarySubproblem = ({ hardCase = false } = {}): fc.Arbitrary<SubproblemCase & { solution: number[] }> =>
  arbitraryOf((draw) => {
    const gradient = draw.index('is stationary', 10) < 9 ? 'non-zero' : 'zero';
    const posed = hardCase ? drawHardCase(draw) : drawSubproblem(draw, gradient);
    const problem = Subproblem.sent(posed, 0);
    const { against, length } = problem.optimum();
    const parts = scale(-1, against);
    if (parts[0] === 0) parts[0] = Math.sqrt(Math.max(0, length ** 2 - dot(parts, parts)));
    return { ...posed, solution: tidy(multiply(problem.spectrum().vectors, parts, parts.length)) };
  });
