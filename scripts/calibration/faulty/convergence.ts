// Solvers that misreport their answer, or their run.
import type { Requests, Subject } from '../../../properties/subject/subject.ts';
import { add, norm, scale, toVector, zeros } from '../../../src/linalg/vector.ts';
import { gradientNorm, iterateAt, kktResidual } from '../../../src/riptrm/iterate.ts';
import { preconditionedStep, STEPS } from '../../../src/large/steps.ts';
import { RULES, withRules, type Rules } from '../rules.ts';
import { faultsOf, inSinglePrecision, needing, type Fault } from './fault.ts';
import { withOptions } from './iteration.ts';

const correct = withRules({});
type Answer = ReturnType<typeof correct.solve>;

const misreporting = (change: (answer: Answer, request: Requests['solve']) => Partial<Answer>): Subject => ({
  ...correct,
  solve(request) {
    const answer = correct.solve(request);
    return { ...answer, ...change(answer, request) };
  },
});

/** Without a trace only the answer can give a fault away. */
const untraced = (subject: Subject): Subject => ({
  ...subject,
  solve: async (request) => ({ ...(await (subject.solve ?? correct.solve)(request)), trace: undefined }),
});

const answers = faultsOf('convergence', misreporting, {
  'status: always converged': () => ({ status: 'converged' }),
  'status: never converged': () => ({ status: 'stalled' }),
  'answer: the start': (_, { x }) => ({ x }),
  'answer: multipliers negated': ({ y }) => ({ y: scale(-1, toVector(Array.from(y))) }),
  'answer: multipliers reversed': ({ y }) => ({ y: Array.from(y).reverse() }),
  'answer: multipliers off by 1%': ({ y }) => ({ y: Array.from(y, (value) => 1.01 * value) }),
  'answer: rounded to four decimals': ({ x }) => ({ x: Array.from(x, (value) => Number(value.toFixed(4))) }),
  'answer: off the manifold by 1e-4': ({ x }) => ({ x: Array.from(x, (value) => 1.0001 * value) }),
  'answer: success at an infeasible point (SciPy #18882)': (answer, request) => {
    const free = correct.solve({
      ...request,
      problem: { ...request.problem, constraints: [] },
      y: [],
      options: { ...request.options, maxIterations: 5 },
    });
    return { x: free.x, y: zeros(answer.y.length) };
  },
});

const endings = faultsOf<Partial<Rules>>('convergence', withRules, {
  'residual: the gradient alone': { residual: (iterate) => gradientNorm(iterate) },
  'residual: complementarity alone': {
    residual: ({ y, values }) => norm(y.map((value, i) => value * values.constraints[i])),
  },
  'residual: squared': { residual: (iterate) => kktResidual(iterate) ** 2 },
  'residual: μ in its place': { residual: (_, { mu }) => mu },
  'ends at once as converged': { endsAtStart: () => true },
  'settles at saddles': { step: ({ radius }, model) => STEPS.tcg(model, radius), leastEigenvalue: () => 0 },
  'cannot leave saddles': { step: ({ radius }, model) => STEPS.tcg(model, radius) },
  'creeps with Cauchy steps': { step: ({ radius }, model) => STEPS.cauchy(model, radius / 100) },
  'stalls with frozen multipliers': {
    accepted: ({ z, current }) => iterateAt(z, current.y),
    tested: ({ z, current }) => iterateAt(z, current.y),
  },
  'stalls in single precision': {
    trial: (state, d) =>
      inSinglePrecision(add(RULES.trial(state, d), zeros(d.length).fill(1e3))).map((value) => value - 1e3),
  },
});

const options = faultsOf('convergence', withOptions, {
  'option tolerance: ten times too large': ({ tolerance }) => ({ tolerance: 10 * tolerance }),
  'option tolerance: floored at 1e-4': ({ tolerance }) => ({ tolerance: Math.max(tolerance, 1e-4) }),
  'option maxIterations: capped at 10': ({ maxIterations }) => ({ maxIterations: Math.min(10, maxIterations) }),
});

const both = [...answers, ...endings, ...options];

export const CONVERGENCE_FAULTS: Fault[] = [
  ...both,
  ...both.map((fault) => ({ ...fault, name: `${fault.name}, with no trace`, subject: untraced(fault.subject) })),
  ...faultsOf('convergence', withOptions, {
    'option tolerance: 1% too large': ({ tolerance }) => ({ tolerance: 1.01 * tolerance }),
    'option maxIterations: one too few': ({ maxIterations }) => ({ maxIterations: maxIterations - 1 }),
  }),
  ...faultsOf<Partial<Rules>>('convergence', withRules, {
    'gives no step where ‖c‖ < μ/100': {
      step: (state, model) =>
        scale(norm(model.c) < state.mu / 100 && state.options.step === 'tcg' ? 0 : 1, RULES.step(state, model)),
    },
    'tests curvature only once μ is below 1e-4': {
      step: (state, model) => (state.mu < 1e-4 ? RULES.step(state, model) : STEPS.tcg(model, state.radius)),
      leastEigenvalue: (tested, pass) => (pass.mu < 1e-4 ? RULES.leastEigenvalue(tested, pass) : 0),
    },
  }),
  ...faultsOf('convergence', misreporting, {
    'status: stalled for limit': ({ status }) => ({ status: status === 'limit' ? 'stalled' : status }),
  }),
  ...needing(
    61,
    faultsOf<Partial<Rules>>('step', withRules, {
      'run: a preconditioned step is not compared with the Cauchy point': {
        step: (state, model) => {
          const end = state.options.step === 'tcg' ? preconditionedStep(model, state.radius) : undefined;
          return end?.solved ? end.d : RULES.step(state, model);
        },
      },
    }),
  ),
  ...faultsOf('iteration', misreporting, {
    'answer: a point never visited, at the limit': ({ x, status }) => ({
      x: Array.from(x, (value) => (status === 'limit' ? 1.001 : 1) * value),
    }),
    'trace: first record dropped': ({ trace }) => ({ trace: trace?.slice(1) }),
    'trace: rejected steps dropped': ({ trace = [] }) => ({
      trace: trace.filter(({ x }, k) => !trace[k + 1]?.x.every((value, i) => value === x[i])),
    }),
    'trace: empty at the limit': ({ trace, status }, { x, y }) =>
      status === 'limit' ? { trace: [], x, y } : { trace },
    'trace: a radius is NaN': ({ trace = [] }) => ({
      trace: trace.map((record, k) => (k === 2 ? { ...record, radius: NaN } : record)),
    }),
    'trace: single precision': ({ trace = [] }) => ({
      trace: trace.map((record) => ({ ...record, trial: [...inSinglePrecision(record.trial)] })),
    }),
    'answer: the last inner iterate, not the outer one': ({ trace = [], x }) => ({ x: trace.at(-1)?.x ?? x }),
  }),
];
