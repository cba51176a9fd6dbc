// The suite's generators, for properties of the user's own.
import fc from 'fast-check';
import { InputError } from '../../src/formats/input-error.ts';
import type { ManifoldKind } from '../../src/manifolds/spec.ts';
import { knownKinds } from '../../src/registry/index.ts';
import { STEP_NAMES, type StepName } from '../../src/riptrm/options.ts';
import { clipProbe } from '../barrier/clip-probe.ts';
import { barrierProbe } from '../barrier/probes.ts';
import { plantedProbe } from '../convergence/probes.ts';
import { expProbe, transportProbe } from '../geometry/geodesic-probes.ts';
import { longStepProbe, shortStepProbe, zeroStepProbe } from '../geometry/retraction-probes.ts';
import { gradientProbe, hessianProbe, innerProbe, projectProbe } from '../geometry/tangent-probes.ts';
import { runProbe, solveSchema } from '../iteration/probes.ts';
import type { Probe } from '../law.ts';
import { stepProbe, zeroGradientProbe } from '../step/probes.ts';
import { contextOf, type Context } from '../subject/context.ts';
import type { Requests } from '../subject/subject.ts';

/** What to generate cases for. Default: every manifold and every step. */
export interface Scope {
  readonly manifolds?: readonly ManifoldKind[];
  readonly steps?: readonly StepName[];
}

/** The cases of some variants of a probe, generated or stored. Empty if there are no variants. */
export const sourcesOf = <Case>(
  probe: Pick<Probe<Case>, 'cases'>,
  variants: readonly string[],
  context: Context,
): fc.Arbitrary<Case>[] =>
  variants.flatMap((variant) => {
    const cases = probe.cases(variant, context);
    if (cases instanceof fc.Arbitrary) return [cases];
    return cases.length > 0 ? [fc.constantFrom(...cases)] : [];
  });

function casesOf(probes: readonly Probe[], scope: Scope, place: string): fc.Arbitrary<unknown> {
  const { manifolds = knownKinds(), steps = STEP_NAMES } = scope;
  const known: readonly string[] = [...knownKinds(), ...STEP_NAMES];
  const unknown = [...manifolds, ...steps].find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(place, `"${unknown}" is neither a kind of manifold nor a step`);
  const context = contextOf({ protocol: 1, name: place, manifolds, steps });
  const sources = probes.flatMap((probe) =>
    sourcesOf(probe, probe.variants(context), context).map((arbitrary) => ({
      arbitrary,
      weight: Math.ceil(100 * probe.share),
    })),
  );
  if (sources.length === 0) throw new InputError(place, 'there are no such cases for these manifolds and steps');
  return fc.oneof(...sources);
}

const PROBES = {
  inner: [innerProbe],
  project: [projectProbe],
  gradient: [gradientProbe],
  hessian: [hessianProbe],
  retract: [longStepProbe, shortStepProbe, zeroStepProbe],
  exp: [expProbe],
  transport: [transportProbe],
  step: [stepProbe, zeroGradientProbe],
  barrier: [barrierProbe],
  clip: [clipProbe],
  solve: [runProbe],
};

/** Valid parameters for a method of the protocol, edge cases among them. They shrink to small sizes and round numbers. */
export function arbitraryRequest<
  Method extends
    | 'inner'
    | 'project'
    | 'gradient'
    | 'hessian'
    | 'retract'
    | 'exp'
    | 'transport'
    | 'step'
    | 'barrier'
    | 'clip'
    | 'solve',
>(method: Method, scope: Scope = {}): fc.Arbitrary<Requests[Method]> {
  const place = `arbitraryRequest("${method}")`;
  if (!Object.hasOwn(PROBES, method)) throw new InputError(place, `expected one of ${Object.keys(PROBES).join(', ')}`);
  const cases = casesOf(PROBES[method], scope, place);
  // A run's case also says which threshold it is aimed at, which is no part of the request.
  return (method === 'solve' ? cases.map((run) => solveSchema.parse(run)) : cases) as fc.Arbitrary<Requests[Method]>;
}

type Planted = Requests['solve'] & { solution: { x: number[]; y: number[]; strictlyComplementary: boolean } };

/** A well-conditioned problem with a strictly feasible start, and the minimiser that it was built around. */
export const arbitraryPlantedProblem = (scope: Scope = {}): fc.Arbitrary<Planted> =>
  casesOf([plantedProbe], scope, 'arbitraryPlantedProblem') as fc.Arbitrary<Planted>;
