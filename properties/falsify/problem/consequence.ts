// Looks for a start from which a violated assumption really costs the paper's conclusion.
import type { Witness } from '../../../oracles/assumptions/evidence.ts';
import type { AssumptionName } from '../../../oracles/assumptions/index.ts';
import { scale, toVector, type Numbers } from '../../../src/linalg/vector.ts';
import type { ProblemFile } from '../../../src/problems/compile.ts';
import type { CompiledSetup } from '../compiled-setup.ts';
import { fails, tryExample, type Example } from '../example.ts';
import { HELD_MU } from '../families/pairs.ts';
import type { Setup } from '../setup.ts';
import { isFeasible, localSearch, type Work } from './local-search.ts';
import type { SearchPoint } from './search-point.ts';

type Method = Omit<Setup, 'problem'>;

/** A run has ten times the iterations that make a trend. More would settle slower runs, and take longer. */
const running = (options?: Setup['options']): Method => ({ options: { maxIterations: 300, ...options } });

function methodsFor(name: AssumptionName, { limit, point }: Witness, objective: number): Method[] {
  // A barrier too weak for the scale of f keeps a run crawling along the boundary, which proves nothing.
  const barriers = [10, Math.abs(objective)].filter((mu0) => mu0 >= 10 && mu0 < Infinity);
  const methods: Partial<Record<AssumptionName, Method[]>> = {
    // At a cusp the multipliers overflow long before a tighter tolerance is met.
    licq: [{ ...running({ tolerance: 1e-4, maxIterations: 500 }), limit: point }],
    completeness: [{ ...running(), limit }],
    'well-defined-on-quotient': [running({ maxIterations: 1000 })],
    'bounded-objective': [running(), ...barriers.map((mu0) => running({ mu0, maxRadius: 1e6 }))],
    'bounded-constraints': [running(), { ...HELD_MU, options: { step: 'tcg', maxIterations: 100 } }],
    'bounded-constraint-gradients': [running({ maxRadius: 1e6 })],
    'uniform-constraint-continuity': [HELD_MU],
    'radial-lipschitz-gradient': [HELD_MU],
    'radial-lipschitz-hessian': [],
  };
  return methods[name] ?? [running()];
}

/** A `limit` stands for that of any run which ends beside it, so the run must be seen to close in on it, from above. */
function closesIn({ setup: { limit }, run, problem }: CompiledSetup): boolean {
  if (!limit) return true;
  const { geometry, result } = run();
  const iterates = run().converged ? run().outerIterates() : run().records();
  const [halfway, end] = [iterates[iterates.length >> 1] ?? result, result].map(({ x }) =>
    geometry.separation(x, limit),
  );
  const [there, here] = [limit, result.x].map((x) => problem.evaluate(toVector(x)).objective);
  return end <= halfway / 2 && there <= here;
}

/** @param starts The search's first point, and the start from which the witness was found. */
export function* seekFailure(
  { selfContained, options }: ProblemFile,
  name: AssumptionName,
  witness: Witness,
  starts: SearchPoint[],
): Work<{ tried: number; example?: Example }> {
  const { point = [], direction } = witness;
  const there = starts[0].at(toVector(point));
  const points = new Set(starts);
  // Beside the witness, with these shares of the first point's room in each constraint.
  for (const margins of [0.1, 1e-3].map((share) => scale(share, starts[0].evaluation.constraints)))
    points.add((yield* localSearch((at) => isFeasible(at, margins), there)).point);
  const methods = methodsFor(name, witness, there.values[0]);
  const attempts = [...points].flatMap(({ x }) => methods.map((method): [Numbers, Method] => [x, method]));
  if (direction && name.startsWith('radial'))
    for (const across of [true, false]) attempts.unshift([point, { options: {}, steps: { direction, across } }]);
  let tried = 0;
  for (const [x, method] of attempts) {
    yield;
    const problem = JSON.parse(JSON.stringify(selfContained({ x: [...x] }))) as Setup['problem'];
    const example = tryExample(name, { case: { problem, ...method, options: { ...options, ...method.options } } });
    if (example) tried++;
    // A run may fail for another cause, such as being slow. It counts only if it shows this very violation.
    if (example && fails(example) && (method.steps || (example.witness()?.violated && closesIn(example.compiled))))
      return { tried, example };
  }
  return { tried };
}
