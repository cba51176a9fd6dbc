// A port's retraction and dual rule, each from its own method or else drawn out of the trace of a solve.
import { Frame } from '../../../oracles/geometry/frame.ts';
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import type { Polynomial } from '../../../src/formats/problem.ts';
import { dot, norm, subtract, sum } from '../../../src/linalg/vector.ts';
import { once } from '../../../src/once.ts';
import { polynomialGradient, polynomialValue } from '../../../src/functions/polynomial.ts';
import { completeOptions, type SolverOptions } from '../../../src/riptrm/options.ts';
import type { TraceRecord } from '../../../src/riptrm/trace.ts';
import { chartAt } from '../../cases/chart.ts';
import { problemOf } from '../../cases/functions.ts';
import { constant, multiplied, scaled, summed } from '../../cases/polynomials.ts';
import { stepsOf } from '../../iteration/probes.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import { NothingToJudge } from '../../subject/checked.ts';
import type { Context } from '../../subject/context.ts';
import { NotImplemented, type Answers, type Requests } from '../../subject/subject.ts';
import { groundsOf } from './problems.ts';

/** Any step will do to reach another part. Truncated CG and the exact step are the ones that every `solve` has. */
export const plainStep = (context: Context) =>
  (['tcg', 'exact'] as const).find((step) => context.steps.includes(step)) ?? stepsOf(context)[0];

export async function tracedSolve(
  { checked }: SubjectUnderTest,
  request: Requests['solve'],
): Promise<Required<Answers['solve']>> {
  const { trace, ...result } = await checked.solve(request);
  // An empty list from a solver that moved is a way of giving no trace.
  if (!trace || (trace.length === 0 && result.x.some((value, k) => value !== request.x[k])))
    throw new NotImplemented('solve gives no trace');
  // With no constraints μ plays no part, so the whole run is one inner loop.
  const { mu0: mu } = request.options;
  return { ...result, trace: request.y.length === 0 ? trace.map((record) => ({ ...record, mu })) : trace };
}

const briefOptions = (context: Context, radius: number, given: Partial<SolverOptions>): SolverOptions =>
  completeOptions(
    { ...given, step: plainStep(context), secondOrder: false, tolerance: 1e-12, radius0: radius },
    radius,
  );

/** A step and where it led. Through `solve` the step is the solver's own, and only roughly the one that was asked for. */
export async function retractBy(
  through: 'retract' | 'solve',
  underTest: SubjectUnderTest,
  { manifold, x, v }: Requests['retract'],
): Promise<{ d: number[]; trial: number[] }> {
  if (through === 'retract') return { d: v, trial: await underTest.checked.retract({ manifold, x, v }) };
  // The minimum lies at about x + 2v, so the first step is proportional to v even under another rule for the radius.
  const { squaredDistance, linear } = chartAt(manifold, x);
  const problem = problemOf(manifold, summed(squaredDistance, scaled(-4, linear(v))), []);
  const radius = new Frame(new Geometry(manifold), x).length(v);
  const options = briefOptions(underTest.context, radius, { maxIterations: 1 });
  const { trace } = await tracedSolve(underTest, { problem, x, y: [], options });
  if (!trace[0] || norm(trace[0].d) === 0) throw new NothingToJudge('solve takes no step');
  return { d: trace[0].d, trial: trace[0].trial };
}

export type Clip = (request: Requests['clip']) => Promise<number[]>;

/** So many times the terms of the constraints, an objective alone decides the step. */
const DOMINANT = 1e6;
/** The share by which a step may differ from the one that the constraints were fitted to. */
const SAME_STEP = 1e-3;

/**
 * A steep slope makes any solver take one known step and accept it. Each constraint is then fitted to that step, so that
 * it has the wanted value at both ends and the slope that gives the wanted dy. The next record holds the new y.
 */
function clipThroughSolve(underTest: SubjectUnderTest): Clip {
  const { context } = underTest;
  const ground = once(() => groundsOf(context, 1).at(0));
  let known: TraceRecord | undefined;
  return async ({ y, dy, g, mu, options: { clipLower, clipUpper } }) => {
    const found = ground();
    if (!found) throw new NotImplemented('it declares no manifold');
    const { manifold, along, centre: x, room } = found;
    const s = along(0);
    const options = briefOptions(context, room / 8, { mu0: mu, clipLower, clipUpper, maxIterations: 2 });
    async function descend(steepness: number, constraints: Polynomial[], from: number[]) {
      const problem = problemOf(manifold, scaled(-steepness, s), constraints);
      return (await tracedSolve(underTest, { problem, x, y: from, options })).trace;
    }
    known ??= (await descend(DOMINANT, [], [])).at(0);
    if (!known) throw new NothingToJudge('solve takes no step');
    const [linearly, truly] = [dot(polynomialGradient(s, x), known.d), polynomialValue(s, known.trial)];
    if (!(linearly > 0 && truly > 0)) throw new NothingToJudge('solve does not step downhill');
    const arch = summed(s, scaled(-1 / truly, multiplied(s, s)));
    // y + dy = (μ − y·⟨grad g, d⟩)/g
    const slopes = y.map((yi, i) => (mu - (yi + dy[i]) * g[i]) / yi / linearly);
    const terms = sum(slopes.map((a, i) => (y[i] + mu / g[i]) * (a ** 2 / g[i] + Math.abs(a) / truly)));
    const constraints = slopes.map((a, i) => summed(constant(g[i]), scaled(a, arch)));
    const [first, next] = await descend(DOMINANT * (1 + terms), constraints, y);
    const allowed = SAME_STEP * norm(known.d);
    const isNear = (a: number[], b: number[]) => norm(subtract(a, b)) <= allowed;
    if (!next || !isNear(first.d, known.d) || !isNear(next.x, first.trial))
      throw new NothingToJudge('solve does not take and accept a plain step downhill');
    return next.y;
  };
}

export const clipBy = (through: 'clip' | 'solve', underTest: SubjectUnderTest): Clip =>
  through === 'clip' ? underTest.checked.clip : clipThroughSolve(underTest);
