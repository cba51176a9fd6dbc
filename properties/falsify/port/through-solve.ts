// A port's retraction and dual rule, each from its own method or else drawn out of the trace of a solve.
import { Frame } from '../../../oracles/geometry/frame.ts';
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import type { Polynomial } from '../../../src/formats/problem.ts';
import { polynomialGradient, polynomialValue } from '../../../src/functions/polynomial.ts';
import { dot, norm, subtract, sum } from '../../../src/linalg/vector.ts';
import { once } from '../../../src/once.ts';
import { completeOptions, type SolverOptions, type StepName } from '../../../src/riptrm/options.ts';
import type { TraceRecord } from '../../../src/riptrm/trace.ts';
import { chartAt } from '../../cases/chart.ts';
import { problemOf } from '../../cases/functions.ts';
import { constant, multiplied, scaled, summed } from '../../cases/polynomials.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import { NothingToJudge } from '../../subject/checked.ts';
import { stepsOf, type Context } from '../../subject/context.ts';
import { NotImplemented, type Requests } from '../../subject/subject.ts';
import type { Source } from '../setup.ts';
import { chartsOf } from './problems.ts';

export const NO_TRACE = 'solve gives no trace';
/** With an objective `dominant` times the constraints' terms, the step changes by about 1/dominant: well within `share`. */
const FORCED_STEP = { dominant: 1e6, share: 1e-3 };

/** Any step will do to reach another part. Truncated CG and the exact step are the ones that every `solve` has. */
export const plainStep = (context: Context): StepName =>
  (['tcg', 'exact'] as const).find((step) => context.steps.includes(step)) ?? stepsOf(context)[0];

export async function solveBy({ checked }: SubjectUnderTest, request: Requests['solve']) {
  const { trace = [], x, y, status } = await checked.solve(request);
  // With no constraints μ plays no part, so the whole run is one inner loop.
  const { mu0: mu } = request.options;
  return { x, y, status, trace: request.y.length === 0 ? trace.map((record) => ({ ...record, mu })) : trace };
}

/** The records of a run that only its budget ends. */
async function firstRecords(
  underTest: SubjectUnderTest,
  request: Omit<Requests['solve'], 'options'>,
  given: Partial<SolverOptions> & { radius0: number },
): Promise<TraceRecord[]> {
  const options = { ...given, step: plainStep(underTest.context), secondOrder: false, tolerance: 1e-12 };
  const { trace } = await solveBy(underTest, { ...request, options: completeOptions(options, given.radius0) });
  if (trace.length === 0) throw new NotImplemented(NO_TRACE);
  if (norm(trace[0].d) === 0) throw new NothingToJudge('solve takes no step');
  return trace;
}

/** A step and where it led. Through `solve` the step is the solver's own, and only roughly the one that was asked for. */
export async function retractBy(through: Source['through'], underTest: SubjectUnderTest, request: Requests['retract']) {
  const { manifold, x, v } = request;
  if (through !== 'solve') return { d: v, trial: await underTest.checked.retract(request) };
  // The minimum lies at about x + 2v, so the first step is proportional to v even under another rule for the radius.
  const { squaredDistance, linear } = chartAt(manifold, x);
  const problem = problemOf(manifold, summed(squaredDistance, scaled(-4, linear(v))), []);
  const radius0 = new Frame(new Geometry(manifold), x).length(v);
  const [{ d, trial }] = await firstRecords(underTest, { problem, x, y: [] }, { radius0, maxIterations: 1 });
  return { d, trial };
}

/**
 * Through `solve`, a steep slope makes any solver take one known step and accept it. Each constraint is then fitted to
 * that step, so that it has the wanted value at both ends and the slope that gives the wanted dy. The next record holds
 * the new y.
 */
export function clipBy(through: Source['through'] | undefined, underTest: SubjectUnderTest) {
  if (through !== 'solve') return underTest.checked.clip;
  const charts = once(() => chartsOf(underTest.context, 1));
  let known: TraceRecord | undefined;
  return async ({ y, dy, g, mu, options: { clipLower, clipUpper } }: Requests['clip']): Promise<number[]> => {
    if (charts().length === 0) throw new NotImplemented('it declares no manifold');
    const [{ manifold, along, centre: x, room }] = charts();
    const [s, options] = [along(0), { radius0: room / 8, mu0: mu, clipLower, clipUpper, maxIterations: 2 }];
    function downhill(steepness: number, constraints: Polynomial[], from: number[]): Promise<TraceRecord[]> {
      const problem = problemOf(manifold, scaled(-steepness, s), constraints);
      return firstRecords(underTest, { problem, x, y: from }, options);
    }
    const { d, trial } = (known ??= (await downhill(FORCED_STEP.dominant, [], []))[0]);
    const [linearly, truly] = [dot(polynomialGradient(s, x), d), polynomialValue(s, trial)];
    if (!(linearly > 0 && truly > 0)) throw new NothingToJudge('solve does not step downhill');
    const zeroAtBothEnds = summed(s, scaled(-1 / truly, multiplied(s, s)));
    // y + dy = (μ − y·⟨grad g, d⟩)/g
    const slopes = y.map((yi, i) => (mu - (yi + dy[i]) * g[i]) / yi / linearly);
    const terms = sum(slopes.map((a, i) => (y[i] + mu / g[i]) * (a ** 2 / g[i] + Math.abs(a) / truly)));
    const constraints = slopes.map((a, i) => summed(constant(g[i]), scaled(a, zeroAtBothEnds)));
    const [first, next] = await downhill(FORCED_STEP.dominant * (1 + terms), constraints, y);
    const isNear = (a: number[], b: number[]): boolean => norm(subtract(a, b)) <= FORCED_STEP.share * norm(d);
    if (next && isNear(first.d, d) && isNear(next.x, first.trial)) return next.y;
    throw new NothingToJudge('solve does not take and accept a plain step downhill');
  };
}
