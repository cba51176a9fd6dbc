import { builtIn } from '../../../properties/subject/built-in.ts';
import type { MethodName, Requests, Subject } from '../../../properties/subject/subject.ts';
import type { PolynomialProblem } from '../../../src/formats/problem.ts';
import { createManifold } from '../../../src/manifolds/index.ts';
import type { ManifoldSpec } from '../../../src/manifolds/spec.ts';
import type { SolverOptions } from '../../../src/riptrm/options.ts';
import { resolveOptions } from '../../../src/riptrm/options.ts';
import type { TraceRecord } from '../../../src/riptrm/trace.ts';
import type { Fault, Group } from '../faulty/fault.ts';

/** A request on which a fault shows. On the cut locus, where the answer is not unique, it is ±`right`. */
export type Witness = {
  [Method in MethodName]: { method: Method; params: Requests[Method]; right?: number[] };
}[MethodName];

/** A fault rebuilt from a public report or fix, which its name gives. */
export interface ReportedFault extends Fault {
  readonly witness: Witness;
}

export const reported = (
  name: string,
  subject: Subject,
  witness: Witness,
  group: Group = 'geometry',
): ReportedFault => ({
  name,
  group,
  subject,
  witness,
});

export const between = (
  method: 'log' | 'distance',
  manifold: ManifoldSpec,
  x: number[],
  z: number[],
  right?: number[],
): Witness => ({ method, params: { manifold, x, z }, right });

export function solving(
  { manifold, objective, constraints }: Pick<PolynomialProblem, 'manifold' | 'objective' | 'constraints'>,
  x: number[],
  given: Partial<SolverOptions>,
): Witness {
  const problem = { format: 'riptrm-problem/1', manifold, objective, constraints } as const;
  const options = resolveOptions(createManifold(manifold), given);
  return { method: 'solve', params: { problem, x, y: constraints.map(() => 1), options } };
}

/** The built-in solver, which claims success at the first record that meets a test. */
export const convergedWhen = (test: (record: TraceRecord) => boolean): Subject => ({
  ...builtIn,
  solve(request) {
    const answer = builtIn.solve(request);
    const end = answer.trace.findIndex(test);
    if (end < 0) return answer;
    return { x: answer.trace[end].x, y: answer.trace[end].y, status: 'converged', trace: answer.trace.slice(0, end) };
  },
});

/** A subject's answer as a list of numbers. For `solve` it is the final point. */
export async function answerTo({ method, params }: Witness, subject: Subject): Promise<number[]> {
  const answer = await (subject[method] as (params: unknown) => unknown)(params);
  if (typeof answer === 'number') return [answer];
  return Array.from(method === 'solve' ? (answer as { x: number[] }).x : (answer as number[]));
}
