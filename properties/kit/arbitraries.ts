// The suite's generators, for properties of the user's own.
import fc from 'fast-check';
import { InputError } from '../../src/formats/input-error.ts';
import type { ManifoldKind } from '../../src/manifolds/spec.ts';
import { knownKinds } from '../../src/registry/index.ts';
import { STEP_NAMES, type StepName } from '../../src/riptrm/options.ts';
import { solveSchema } from '../iteration/probes.ts';
import type { Law } from '../law.ts';
import { findLaw, variantsOf } from '../laws.ts';
import { contextOf, type Context } from '../subject/context.ts';
import type { Requests } from '../subject/subject.ts';

/** What to generate cases for. Default: every manifold and every step. */
export interface Scope {
  readonly manifolds?: readonly ManifoldKind[];
  readonly steps?: readonly StepName[];
}

/** A law's cases on each of its variants, generated or stored, as arguments for `fc.oneof`. */
export const sourcesOf = (law: Law, context: Context): fc.WeightedArbitrary<unknown>[] =>
  variantsOf(law, context).flatMap((variant) => {
    const [cases, weight] = [law.probe.cases(variant, context), Math.ceil(100 * law.probe.share) || 1];
    if (cases instanceof fc.Arbitrary) return { arbitrary: cases, weight };
    return cases.length > 0 ? { arbitrary: fc.constantFrom(...cases), weight } : [];
  });

function casesOf(laws: readonly string[], scope: Scope, place: string): fc.Arbitrary<unknown> {
  const { manifolds = knownKinds(), steps = STEP_NAMES } = scope;
  const known: readonly string[] = [...knownKinds(), ...STEP_NAMES];
  const unknown = [...manifolds, ...steps].find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(place, `"${unknown}" is neither a kind of manifold nor a step`);
  const context = contextOf({ protocol: 1, name: place, manifolds, steps });
  const sources = laws.flatMap((id) => sourcesOf(findLaw(id) as Law, context));
  if (sources.length === 0) throw new InputError(place, 'there are no such cases for these manifolds and steps');
  return fc.oneof(...sources);
}

/** For each method, the laws whose cases are its requests. */
const LAWS_ASKING = {
  inner: ['geometry/metric'],
  project: ['geometry/projection'],
  gradient: ['geometry/gradient'],
  hessian: ['geometry/hessian'],
  retract: ['geometry/retraction-on-manifold', 'geometry/retraction-short-steps', 'geometry/retraction-at-zero'],
  exp: ['geometry/exp'],
  transport: ['geometry/transport'],
  step: ['step/radius', 'step/zero-gradient'],
  barrier: ['barrier/merit-value'],
  clip: ['barrier/clipping'],
  solve: ['iteration/well-formed'],
};

/** Valid parameters for a method of the protocol, edge cases among them. They shrink to small sizes and round numbers. */
export function arbitraryRequest<Method extends keyof typeof LAWS_ASKING>(
  method: Method,
  scope: Scope = {},
): fc.Arbitrary<Requests[Method]> {
  const [place, methods] = [`arbitraryRequest("${method}")`, Object.keys(LAWS_ASKING)];
  if (!methods.includes(method)) throw new InputError(place, `expected one of ${methods.join(', ')}`);
  const cases = casesOf(LAWS_ASKING[method], scope, place);
  // A run's case also says which threshold it is aimed at, which is no part of the request.
  return (method === 'solve' ? cases.map((run) => solveSchema.parse(run)) : cases) as fc.Arbitrary<Requests[Method]>;
}

type Planted = Requests['solve'] & { solution: { x: number[]; y: number[]; strictlyComplementary: boolean } };

/** A well-conditioned problem with a strictly feasible start, and the minimiser that it was built around. */
export const arbitraryPlantedProblem = (scope: Scope = {}): fc.Arbitrary<Planted> =>
  casesOf(['convergence/kkt'], scope, 'arbitraryPlantedProblem') as fc.Arbitrary<Planted>;
