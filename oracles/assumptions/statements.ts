/** The assumptions of Obara, Okuno and Takeda (arXiv:2501.15419), each with its label in the paper's source. */
export const STATEMENTS = {
  'cauchy-decrease': {
    source: 'assu:Cauchydecreasing',
    statement: 'Every step lowers the model by a fixed share of ‖c‖·min(Δ, ‖c‖/‖H‖).',
  },
  'second-order-retraction': {
    source: 'assu:retrsecondord',
    statement: 'The curve t ↦ R_x(tv) starts with no acceleration.',
  },
  'radial-lipschitz-gradient': {
    source: 'assu:radialLCone',
    statement: "Along a step, each constraint's slope changes at most in proportion to the step's length.",
  },
  'radial-lipschitz-hessian': {
    source: 'assu:radialLCtwo',
    statement: "Along a step, the curvature of f and of each g changes at most in proportion to the step's length.",
  },
  'bounded-constraints': {
    source: 'assu:ineqfunbounded',
    statement: 'Each constraint, its gradient and its Hessian stay bounded along the inner iterates.',
  },
  'bounded-objective': {
    source: 'assu:objfunbounded',
    statement: 'Along the inner iterates f is bounded below, and its Hessian is bounded.',
  },
  'uniform-constraint-continuity': {
    source: 'assu:pullbackineqfuncont',
    statement: 'A short step changes the constraints little, with one meaning of "short" for all the inner iterates.',
  },
  'bounded-duals': {
    source: 'assu:ineqLagmultbounded',
    statement: 'The multipliers stay bounded during an inner loop.',
  },
  'converging-duals': {
    source: 'assu:ineqLagmultconverged',
    statement: 'During an inner loop the multipliers approach μ/g.',
  },
  'retraction-distance': {
    source: 'assu:retrdistbound',
    statement: 'A short step v moves the point by at most C·‖v‖, with one C for all the inner iterates.',
  },
  'eigen-decrease': {
    source: 'assu:Eigendecreasing',
    statement: 'Where H has negative curvature, the step lowers the model by a fixed share of Δ²·|λmin|.',
  },
  'inner-termination': {
    source: 'assu:allinriterwellposed',
    statement: 'Every outer iterate meets the stopping test of its μ.',
  },
  'bounded-constraint-gradients': {
    source: 'assu:gradineqfunotriterbounded',
    statement: "The constraints' gradients stay bounded along the outer iterates.",
  },
  licq: {
    source: 'assu:LICQptaccum',
    statement: 'At the limit, the gradients of the active constraints are linearly independent.',
  },
  'lipschitz-hessian': {
    source: 'assu:LipschitzHess',
    statement: 'Near the limit, the Hessians of f and g change at most in proportion to the distance from it.',
  },
  'strict-complementarity': {
    source: 'coro:convSOSPptaccum',
    statement: 'At the limit, every active constraint has a positive multiplier.',
  },
  completeness: {
    source: 'Section 1',
    statement: 'The manifold is complete: a path of finite length cannot leave it.',
  },
  'well-defined-on-quotient': {
    source: 'Section 1',
    statement: 'f and g are functions on the manifold: on a Grassmannian, of the subspace and not of its basis.',
  },
} as const;

export type AssumptionName = keyof typeof STATEMENTS;
export const ASSUMPTION_NAMES = Object.keys(STATEMENTS) as AssumptionName[];
