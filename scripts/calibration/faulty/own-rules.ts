// Faults that no declaration may hide.
import { scaled } from '../../../properties/cases/polynomials.ts';
import type { Subject } from '../../../properties/subject/subject.ts';
import { addScaled, scale } from '../../../src/linalg/vector.ts';
import { iterateAt } from '../../../src/riptrm/iterate.ts';
import { STEPS } from '../../../src/large/steps.ts';
import { withRules, type Rules } from '../rules.ts';
import {
  barrierMethod,
  declaring,
  dogleg,
  scaledStep,
  TEXTBOOK,
  trustRegionMethod,
  type Textbook,
  type Tried,
} from '../textbook.ts';
import { faultsOf, type Fault } from './fault.ts';

type Changes = Record<string, Partial<Textbook>>;

const radiusWhere = (applies: (tried: Tried) => boolean, radius: (tried: Tried) => number): Partial<Textbook> => ({
  radius: (tried) => (applies(tried) ? radius : TEXTBOOK.radius)(tried),
});
const rejected = ({ accepted }: Tried): boolean => !accepted;
const good = ({ ratio }: Tried): boolean => ratio > 0.9;

const RATIO: Changes = {
  'own acceptance: always': { accepts: () => true },
  'own acceptance: never': { accepts: () => false, radius: ({ radius }) => radius / 2 },
  'own acceptance: a small rise': { accepts: (ratio) => ratio > -0.05 },
  'own acceptance: by |ratio|': { ratio: (ared, pred) => Math.abs(ared / pred) },
  'own acceptance: ared has the wrong sign': { ratio: (ared, pred) => -ared / pred },
  'own acceptance: a cushion of 1e-3': { ratio: (ared, pred) => (ared + 1e-3) / (pred + 1e-3) },
  'own radius: kept after a rejection': radiusWhere(rejected, ({ radius }) => radius),
  'own radius: grows after a rejection': radiusWhere(rejected, ({ radius }) => 2 * radius),
  'own radius: shrinks by 1e-6 of itself': radiusWhere(rejected, ({ radius }) => radius * (1 - 1e-6)),
  'own radius: ‖d‖ after a rejection': radiusWhere(rejected, ({ stepLength }) => stepLength),
  'own radius: rejects more than it shrinks for': { accepts: (ratio) => ratio > 0.3 },
  'own radius: never below 0.1': { radius: (tried) => Math.max(0.1, TEXTBOOK.radius(tried)) },
  'own radius: collapses after a rejection': radiusWhere(rejected, ({ radius }) => 1e-12 * radius),
  'own radius: collapses after a good step': radiusWhere(good, ({ radius }) => 1e-3 * radius),
  'own radius: halved after every step': { radius: ({ radius }) => radius / 2 },
  'own radius: a tenth off after a good step': radiusWhere(good, ({ radius }) => 0.9 * radius),
  'own radius: ‖d‖² after a good step': radiusWhere(good, ({ stepLength }) => stepLength ** 2),
};

const BARRIER: Changes = {
  'own radius: kept after an infeasible trial': radiusWhere(
    ({ ratio }) => ratio === -Infinity,
    ({ radius }) => radius,
  ),
  'own duals: y + dy with no safeguard': { dual: ({ stepped }) => stepped },
  'own duals: cut off at zero': { dual: ({ stepped }) => Math.max(0, stepped) },
  'own duals: tripled at each step': { dual: ({ y }) => 3 * y },
  'own duals: 1e12 where y + dy is negative': { dual: ({ stepped }) => (stepped > 0 ? stepped : 1e12) },
  'own stopping: after every step': { stops: () => true },
  'own stopping: the test is reversed': { stops: (error, mu) => error > 10 * mu },
  'own barrier: μ rises': { nextMu: (mu) => 2 * mu },
  'own barrier: μ^1.5, which rises from above 1': { nextMu: (mu) => mu ** 1.5 },
};

const STEP: Changes = {
  'other step: uphill': { step: scaledStep(-1) },
  'other step: a tenth of dogleg': { step: scaledStep(0.1) },
  'other step: 1% outside the region': { step: scaledStep(1.01) },
  'other step: the second leg is not cut (argmin #246)': {
    step: (model, radius) => addScaled(STEPS.cauchy(model, radius), 0.5, dogleg(model, radius)),
  },
  'other step: always to the boundary along −c': {
    step: ({ c, inner }, radius) => scale(-radius / (Math.sqrt(inner(c, c)) || 1), c),
  },
};

const STATUS: Changes = {
  'own status: converged at the limit': { unfinished: 'converged' },
  'own status: stalled at the limit': { unfinished: 'stalled' },
  'own status: converged at the root of the tolerance': {
    converged: (residual, tolerance) => residual ** 2 <= tolerance,
  },
};

const NO_END: Changes = {
  'own stopping: never': { stops: () => false },
  'own barrier: μ stops at 1e-3': { nextMu: (mu) => Math.max(mu / 5, Math.min(mu, 1e-3)) },
  'own barrier: μ tends to 2e-4': { nextMu: (mu) => Math.min(mu, mu / 2 + 1e-4) },
  'own duals: twice μ/g': { dual: ({ central }) => 2 * central },
};

/** With no trace, and a true KKT point for an answer. */
function climbing(subject: Subject): Subject {
  return {
    describe: async () => ({ ...(await subject.describe()), manifolds: ['sphere'] }),
    async solve({ problem, ...rest }) {
      const objective = { polynomial: scaled(-1, problem.objective.polynomial) };
      const { x, y, status } = await (subject as Required<Subject>).solve({
        ...rest,
        problem: { ...problem, objective },
      });
      return { x, y, status };
    },
  };
}

/** One declaration must not excuse a fault in another rule. */
const besideRule = ([rule, rules]: [string, Partial<Rules>]) => declaring({ ownRules: [rule] }, withRules(rules));

export const OWN_RULE_FAULTS: Fault[] = [
  ...faultsOf('iteration', trustRegionMethod, RATIO),
  ...faultsOf('iteration', barrierMethod, BARRIER),
  ...faultsOf('step', trustRegionMethod, STEP),
  ...faultsOf('convergence', trustRegionMethod, STATUS),
  ...faultsOf('convergence', barrierMethod, NO_END),
  { name: 'no constraints: climbs to a maximum', group: 'convergence', subject: climbing(trustRegionMethod({})) },
  ...faultsOf('iteration', besideRule, {
    'own duals, and no gradient test': ['dual', { gradientNorm: () => 0 }],
    'own radius, and frozen duals': ['radius', { accepted: ({ z, current }) => iterateAt(z, current.y) }],
    'own stopping, and μ halved': ['stopping', { nextMu: ({ mu }) => mu / 2 }],
    'own barrier, and μ kept': ['barrier', { nextMu: ({ mu }) => mu }],
  }),
];
