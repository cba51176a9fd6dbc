import { askSolver, checking, describeSubject } from '../../properties/subject/checked.ts';
import { admits, contextOf, type Context } from '../../properties/subject/context.ts';
import { withCode, type SolverResult } from '../../properties/subject/solver.ts';
import { messageOf, NotImplemented, SubjectBreakdown, type Subject } from '../../properties/subject/subject.ts';
import { finiteOrNull } from '../../src/formats/certificate.ts';
import { allFinite, toVector } from '../../src/linalg/vector.ts';
import { createManifold } from '../../src/manifolds/index.ts';
import { FORMULAS } from '../../src/problems/assemble.ts';
import { manifoldName } from '../../src/registry/index.ts';
import { resolveOptions, type StepName } from '../../src/riptrm/options.ts';
import { functionsOf, splitBounds } from './functions.ts';
import { declined, type Case, type Outcome } from './runs.ts';

/** Puts the case in the terms that the port declares. */
async function ask(port: Subject, context: Context, step: StepName, posed: Case): Promise<Outcome> {
  const { problem, start, isGenerated } = posed;
  const [{ manifold, equalities = [] }, formulas] = [problem, FORMULAS.get(problem.evaluate)];
  const accepts = (what: string) => context.accepts?.includes(what);
  if (!admits(context, manifold)) return declined(`the manifold ${manifoldName(manifold)}`);
  if (equalities.length > 0 && !accepts('equalities')) return declined('equalities');
  if (!accepts('callbacks') && !formulas?.every(Array.isArray))
    return declined('expressions: add "callbacks" to its "accepts"');
  const given = toVector(start.x);
  const bounds = accepts('bounds') && manifold.kind === 'euclidean' ? splitBounds(problem, given) : undefined;
  const x = [...(bounds ? given.map((at, k) => Math.min(bounds.upper[k], Math.max(bounds.lower[k], at))) : given)];
  const g = problem.evaluate(toVector(x)).constraints;
  const kept = bounds?.rest ?? [...g.keys()];
  const slacks = kept.flatMap((i) => (equalities.includes(i) ? [] : g[i]));
  if (slacks.length > 0 && !context.constraints) return declined('inequalities');
  if (!accepts('anyStart') && !slacks.every((slack) => slack > 0))
    return declined('a start that is not strictly feasible');

  const functions = accepts('callbacks') && !isGenerated && functionsOf(problem);
  const [objective, ...constraints] = [-1, ...kept].map((i, callback) => ({
    ...(functions ? { callback, ...functions[i + 1] } : { polynomial: formulas?.[i + 1] }),
    ...(equalities.includes(i) && { equality: true }),
  }));
  const sides = bounds && { lower: [...bounds.lower].map(finiteOrNull), upper: [...bounds.upper].map(finiteOrNull) };
  const sent = { format: 'riptrm-problem/1', manifold, objective, constraints, ...sides } as never;
  const y = kept.map((i) => (equalities.includes(i) ? 0 : (start.y?.[i] ?? 1)));
  const options = resolveOptions(createManifold(manifold), { ...posed.options, step });
  const [request, began] = [{ problem: context.accepts ? withCode(sent) : sent, x, y, options }, performance.now()];
  const result: SolverResult & { trace?: { x: number[] }[] } = await askSolver(checking(port), request);
  const { status, trace, iterations = trace?.length, iterates = trace && [...trace, result] } = result;
  // A port may list its start or not.
  if (iterates?.[0].x.some((value, k) => value !== x[k])) iterates.unshift({ x });
  const seconds = (performance.now() - began) / 1000;
  return { status, x: allFinite(result.x) ? result.x : undefined, iterations, seconds, iterates };
}

function failure(error: Error, port: Subject): Outcome {
  const [note, { cause }, log] = [messageOf(error), error, port.logTail?.().trim().split('\n').at(-1)];
  if (!(cause instanceof SubjectBreakdown))
    return { status: error instanceof NotImplemented ? 'declined' : 'error', note };
  return { status: cause.timedOut ? 'timed-out' : 'error', note: log ? `${note}. Its log ends: ${log}` : note };
}

/** It has the name that it gives, or else `name`. Of the `steps`, it is sent the first that it declares. */
export async function portSolver(port: Subject, name: string, steps: StepName[]) {
  const context = await describeSubject(port).then(contextOf, (error: Error) => error);
  if (context instanceof Error) return { name, solve: async () => failure(context, port) };
  const step = steps.find((each) => context.steps.includes(each)) ?? context.steps[0] ?? 'tcg';
  const solve = (posed: Case) => ask(port, context, step, posed).catch((error) => failure(error, port));
  return { name: context.name, context, solve };
}
