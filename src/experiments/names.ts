export const EXPERIMENT_NAMES = ['stable-system', 'rosenbrock', 'nonnegative-pca'] as const;
export type ExperimentName = (typeof EXPERIMENT_NAMES)[number];

export const SOLVER_NAMES = [
  'riptrm-tcg',
  'riptrm-exact',
  'riptrm-hybrid',
  'riptrm-polished',
  'ralm',
  'rsqo',
  'rsqo-1e-2',
  'ripm',
] as const;
export type SolverName = (typeof SOLVER_NAMES)[number];
/** The solvers that the paper compares RIPTRM with. */
export type ComparisonName = Exclude<SolverName, `riptrm-${string}`>;
