import type { ExperimentName, SolverName } from '../../src/experiments/names.ts';

/** What Obara, Okuno and Takeda (arXiv:2501.15419) report of each solver, after 240 s of Python for each run. */
export interface PaperFigures {
  readonly heading: string;
  readonly note: string;
  readonly words: Partial<Record<SolverName, string>>;
  /** log₁₀ of the median least residual. */
  readonly medians?: Partial<Record<SolverName, number>>;
}

const MEDIANS = { 'riptrm-tcg': -12.368, 'riptrm-exact': -8.787, rsqo: -14.346, 'rsqo-1e-2': -2.595 };

export const PAPER: Partial<Record<ExperimentName, PaperFigures>> = {
  'stable-system': {
    heading: "paper's median",
    note: "The paper's figures are for its authors' instance, with 240 s for each run.",
    medians: MEDIANS,
    words: {
      ...Object.fromEntries(Object.entries(MEDIANS).map(([solver, exponent]) => [solver, `10^${exponent}`])),
      ralm: 'about 1e-2',
      ripm: 'barely moves',
    },
  },
  rosenbrock: {
    heading: "paper's curvature",
    note: 'This objective depends on the basis of the subspace; with --manifold stiefel it is well defined.',
    words: {
      'riptrm-tcg': 'oscillates',
      'riptrm-exact': 'stays positive',
      ralm: 'oscillates',
      rsqo: 'oscillates',
      'rsqo-1e-2': 'oscillates',
      ripm: 'stays negative',
    },
  },
};
