// Looks for a start from which a violated assumption really costs the paper's conclusion.
import { remoteness } from '../../../oracles/assumptions/problem/remoteness.ts';
import type { Witness } from '../../../oracles/assumptions/problem/witness.ts';
import type { AssumptionName } from '../../../oracles/assumptions/statements.ts';
import { InputError } from '../../../src/formats/input-error.ts';
import { NonFiniteMatrixError } from '../../../src/linalg/decompositions.ts';
import { scale, toVector, type Numbers } from '../../../src/linalg/vector.ts';
import type { ProblemFile } from '../../../src/problems/compile.ts';
import { compileSetup, type CompiledSetup } from '../compiled-setup.ts';
import { HELD_MU } from '../families/escapes.ts';
import { FAMILIES } from '../families/index.ts';
import type { Conclusion, Judgement } from '../family.ts';
import { judgeAll } from '../measured-pair.ts';
import type { Setup } from '../setup-schema.ts';
import { witnessOf } from '../witnesses.ts';
import { descend, isFeasible, type Attempt, type Work } from './descend.ts';
import { SearchPoint, type ScaledProblem } from './search-point.ts';

export interface Failure {
  readonly compiled: CompiledSetup;
  readonly conclusion: Conclusion;
  readonly judgement: Judgement;
}

/** It is filled in as the work goes on. */
export interface Consequence {
  tried: number;
  failure?: Failure;
}

type Method = Omit<Setup, 'problem'>;

const RUN: Method = { options: { maxIterations: 300 } };
/** The paper's lemmas speak of one inner loop that never ends. */
const ONE_LOOP: Method = HELD_MU;
/** Starts beside the witness: so far along its path, and with this share of the first point's room in each constraint. */
const BESIDE = [
  { margin: 0.1, decades: 0.5 },
  { margin: 1e-3, decades: 2 },
];

function methodsFor(name: AssumptionName, { point, limit = point }: Witness, { problem }: ScaledProblem): Method[] {
  // At a cusp the multipliers overflow long before a tighter tolerance is met.
  if (name === 'licq') return [{ options: { tolerance: 1e-4, maxIterations: 500 }, limit }];
  if (name === 'completeness') return [{ ...RUN, limit }];
  if (name === 'well-defined-on-quotient') return [{ options: { maxIterations: 1000 } }];
  if (name === 'bounded-constraint-gradients') return [{ options: { ...RUN.options, maxRadius: 1e6 } }];
  // A barrier too weak for the scale of f keeps a run crawling along a wall, which proves nothing.
  if (name === 'bounded-objective') {
    const depth = Math.abs(problem.evaluate(toVector(point)).objective);
    const strengths = depth > 10 && depth < Infinity ? [10, depth] : [10];
    return [RUN, ...strengths.map((mu0) => ({ options: { ...RUN.options, mu0, maxRadius: 1e6 } }))];
  }
  if (name === 'bounded-constraints') return [RUN, { ...ONE_LOOP, options: { step: 'tcg', maxIterations: 100 } }];
  if (name === 'radial-lipschitz-hessian') return [];
  return name === 'uniform-constraint-continuity' || name === 'radial-lipschitz-gradient' ? [ONE_LOOP] : [RUN];
}

/** A `limit` stands for that of any run which ends beside it, so the run must be seen to close in on it, from above. */
function closesIn({ setup: { limit }, run, problem }: CompiledSetup): boolean {
  if (!limit) return true;
  const { geometry, result } = run();
  const course = run().converged ? run().outerIterates() : run().records();
  const [halfway, end] = [course[course.length >> 1] ?? result, result].map(({ x }) => geometry.separation(x, limit));
  const [there, here] = [limit, result.x].map((x) => problem.evaluate(toVector(x)).objective);
  return end <= halfway / 2 && there <= here;
}

function failureOf(name: AssumptionName, setup: Setup): Failure | 'held' | undefined {
  try {
    const compiled = compileSetup(setup);
    const { conclusion, judgement } = judgeAll(FAMILIES[name].conclusions, compiled);
    if (judgement.verdict.outcome !== 'fail') return 'held';
    // A run may fail for another cause, such as being slow. It counts only if it shows this very violation.
    const isToBlame = setup.steps !== undefined || (witnessOf(name, compiled)?.violated && closesIn(compiled));
    return isToBlame ? { compiled, conclusion, judgement } : 'held';
  } catch (error) {
    // The start is not strictly feasible, or the run overflows.
    if (error instanceof InputError || error instanceof NonFiniteMatrixError) return undefined;
    throw error;
  }
}

export function* seekFailure(
  { selfContained, options }: ProblemFile,
  name: AssumptionName,
  witness: Witness,
  starts: { readonly first: SearchPoint; readonly found: SearchPoint },
  consequence: Consequence,
): Work<void> {
  function* attempt(x: Numbers, method: Method): Work<boolean> {
    yield;
    const problem = JSON.parse(JSON.stringify(selfContained({ x: [...x] }))) as Setup['problem'];
    const outcome = failureOf(name, { problem, ...method, options: { ...options, ...method.options } });
    if (outcome) consequence.tried++;
    if (typeof outcome === 'object') consequence.failure = outcome;
    return consequence.failure !== undefined;
  }

  const { point, direction, path } = witness;
  if (direction && name.startsWith('radial'))
    for (const across of [false, true])
      if (yield* attempt(point, { options: {}, steps: { direction, across } })) return;

  const { first, found } = starts;
  const { ground, evaluation } = first;
  const depth = (x: Numbers): number => remoteness(ground.geometry, x);
  const isEscape = path && name !== 'completeness';
  const along = (decades: number): Numbers =>
    (isEscape && path.find((x) => depth(x) >= depth(path[0]) + decades)) || point;
  function* startsInTurn(): Generator<Work<Attempt> | SearchPoint> {
    yield* new Set([first, found]);
    for (const { margin, decades } of BESIDE)
      yield descend(
        (site) => isFeasible(site, scale(margin, evaluation.constraints)),
        ground.at(toVector(along(decades))),
      );
  }
  for (const source of startsInTurn()) {
    const { x } = source instanceof SearchPoint ? source : (yield* source).site;
    for (const method of methodsFor(name, witness, ground)) if (yield* attempt(x, method)) return;
  }
}
