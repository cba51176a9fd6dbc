import { z } from 'zod';
import type { FinishedRun } from '../../oracles/convergence/answer.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { RunAuditor } from '../../oracles/iteration/auditor.ts';
import { BRANCHES } from '../../oracles/iteration/branches.ts';
import { isSingle } from '../../oracles/measure/tolerance.ts';
import type { Verdict } from '../../oracles/measure/verdict.ts';
import { portOptionsSchema } from '../../src/formats/declared.ts';
import { compilePolynomials, polynomialValue } from '../../src/functions/polynomial.ts';
import { once } from '../../src/once.ts';
import { completeOptions, DEFAULT_OPTIONS } from '../../src/riptrm/options.ts';
import type { Draw } from '../cases/draw.ts';
import { problemOf } from '../cases/functions.ts';
import { areModest } from '../cases/round.ts';
import { posed } from '../cases/schemas.ts';
import type { Classes, GeneratedProbe } from '../law.ts';
import { runProbeOf } from '../own/runs.ts';
import { Diverged, NotFinite } from '../subject/answers.ts';
import { admits, isSecondOrder, stepsOf, type Context } from '../subject/context.ts';
import type { Answers, Requests } from '../subject/subject.ts';
import { aimed, TARGETS, type Aim } from './aim.ts';
import { drawRunCase } from './cases.ts';

export type SolveCase = Requests['solve'];

export interface RunAnalysis<Case = SolveCase> {
  readonly testCase: Case;
  /** The one that is judged: of several, the last. */
  readonly request: SolveCase;
  readonly answer: Answers['solve'];
  readonly run: FinishedRun;
  /** Undefined when the subject gives no trace. */
  auditor(): RunAuditor | undefined;
}

type AskedRun = Pick<RunAnalysis, 'request' | 'answer'>;

export const solveSchema = z.intersection(posed, z.object({ options: portOptionsSchema }));

/** After an error there is no run, and only the case can be looked at. */
function analyseRun<Case extends SolveCase>(testCase: Case, asked: AskedRun, context: Context): RunAnalysis<Case> {
  const { request = testCase, answer } = asked ?? {};
  const { accuracy } = context;
  const { x, y, options } = request;
  const problem = compilePolynomials(request.problem);
  const auditor = once(() => {
    // An empty list from a solver that moved is a way of giving no trace.
    if (!answer.trace || (answer.trace.length === 0 && answer.x.some((value, k) => value !== x[k]))) return undefined;
    const audit = new RunAuditor({
      problem,
      options,
      accuracy,
      declared: context,
      isSecondOrder: isSecondOrder(context, request.problem.manifold),
      beginning: { x, y, mu: options.mu0, radius: options.radius0 },
    });
    for (const record of answer.trace) audit.push(record);
    audit.finish(answer);
    return audit;
  });
  return { testCase, request, answer, run: { problem, options, result: answer, accuracy }, auditor };
}

/** The request with only the options that are not the defaults, and the part of the answer that the verdict is about. */
export function showRun({ request, answer: { trace = [], ...result } }: AskedRun, { record }: Verdict): unknown {
  const defaults: Record<string, unknown> = DEFAULT_OPTIONS;
  const options = Object.fromEntries(
    Object.entries(request.options).filter(([name, value]) => name === 'step' || defaults[name] !== value),
  );
  if (record === undefined || !trace[record]) return { ...request, options, answer: result };
  const next = trace[record + 1] ? { [`record ${record + 1}`]: trace[record + 1] } : { answer: result };
  return { ...request, options, answer: { [`record ${record}`]: trace[record], ...next } };
}

/** Whether the functions, the start's slacks and multipliers, and the first μ and Δ are all of moderate size. */
export function isOrdinaryRun({ request: { problem, x, y, options } }: Pick<AskedRun, 'request'>): boolean {
  const constraints = problem.constraints.map(({ polynomial }) => polynomial);
  const coefficients = [problem.objective.polynomial, ...constraints].map((terms) => terms.map(([first]) => first));
  const slacks = constraints.map((g) => polynomialValue(g, x));
  return areModest(x, ...coefficients, ...slacks, ...y, options.mu0, options.radius0);
}

export const branchClass = (branch: string): string => `inner loop: ${branch}`;

const CLASSES: Classes<RunAnalysis> = {
  'run of 200 iterations or more': ({ answer }) => (answer.trace?.length ?? 0) >= 200,
  'run in 200 coordinates or more': ({ request }) => request.x.length >= 200,
};
for (const branch of BRANCHES) CLASSES[branchClass(branch)] = ({ auditor }) => auditor()?.branches.has(branch) ?? false;

type Given = 'name' | 'share' | 'variants' | 'draw';
type RunProbe<Case> = GeneratedProbe<Case, AskedRun, RunAnalysis<Case>>;

/** A probe whose case is a whole run. By default it sends the request as it is, and is left after two failures. */
export const solveProbe = <Case extends SolveCase>(given: Pick<RunProbe<Case>, Given> & Partial<RunProbe<Case>>) =>
  runProbeOf<Case, AskedRun, RunAnalysis<Case>>({
    schema: solveSchema as z.ZodType<Case>,
    ask: async (request, subject) => ({ request, answer: await subject.solve(request) }),
    analyse: analyseRun,
    show: showRun,
    isOrdinary: isOrdinaryRun,
    ...given,
  });

const aimSchema = z.object({ target: z.enum(TARGETS), side: z.enum(['down', 'up']) });

export const runProbe = solveProbe<SolveCase & { aim?: Aim }>({
  name: 'run',
  share: 2,
  mostFailures: 25,
  schema: solveSchema.and(z.object({ aim: aimSchema.optional() })),
  variants: (context) => context.kinds,
  draw: drawRunCase,
  async ask({ aim, ...request }, subject) {
    const answer = await subject.solve(request);
    const second = aim && answer.trace?.[0] && aimed(aim, request, answer.trace[0]);
    return second ? { request: second, answer: await subject.solve(second) } : { request, answer };
  },
  // These problems are drawn for the rules of a run, and off a compact manifold may have no minimum to go to.
  excuse: ({ cause }, { problem }) =>
    cause instanceof Diverged &&
    !new Geometry(problem.manifold).factors.every(({ facts }) => facts.cutTime) &&
    'solve returns no trace, and gives up on a problem that may have no minimum',
  classes: CLASSES,
});

const LINE = { kind: 'euclidean', n: 1 } as const;

/** At the first trial points f is ∞ − ∞ or ∞. */
function drawOverflowCase(draw: Draw, context: Context): SolveCase {
  const objective = [
    [-draw.pick('sign', [1, -1]), 0],
    [1, ...Array<number>(10).fill(0)],
  ];
  if (draw.pick('not a number', [true, false])) objective.push([-1, ...Array<number>(8).fill(0)]);
  const step = draw.pick('step', stepsOf(context));
  const options = completeOptions({ step, maxRadius: 1e40, maxIterations: 2 }, 1e40);
  return { problem: problemOf(LINE, objective, []), x: [0], y: [], options };
}

export const overflowProbe = solveProbe({
  name: 'overflow',
  isOrdinary: () => false,
  share: 0.025,
  classes: CLASSES,
  // The oracle computes in double precision, and would not see a smaller overflow.
  variants: (context) => (admits(context, LINE) && !isSingle(context.accuracy) ? ['euclidean'] : []),
  draw: (draw, _, context) => drawOverflowCase(draw, context),
  excuse({ kind, cause }) {
    // Some languages raise on overflow. That hides nothing from the user, unlike an answer of NaN.
    if (kind === 'reported') return 'solve raises an error on overflow';
    // The first step is finite in double precision. If it is not, the fault is not in how f's overflow is met.
    return cause instanceof NotFinite && cause.record === 0 && 'the step itself overflows';
  },
});
