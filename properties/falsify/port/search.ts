// Measures whether a port violates an assumption and, if so, looks for a problem on which it loses a conclusion.
import type { AssumptionName } from '../../../oracles/assumptions/index.ts';
import { usesCurvature } from '../../../src/riptrm/options.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import type { Context } from '../../subject/context.ts';
import type { Result, SearchOptions } from '../result.ts';
import { tryBoundedDuals, tryConvergingDuals } from './duals.ts';
import { tryRetractionDistance } from './retraction-distance.ts';
import { trySecondOrder } from './retraction-order.ts';
import { tryCauchyDecrease, tryEigenDecrease } from './steps.ts';
import { Trials, type Violation } from './trials.ts';

const SEARCHES: Partial<Record<AssumptionName, (trials: Trials) => Promise<void>>> = {
  'cauchy-decrease': tryCauchyDecrease,
  'second-order-retraction': trySecondOrder,
  'bounded-duals': tryBoundedDuals,
  'converging-duals': tryConvergingDuals,
  'retraction-distance': tryRetractionDistance,
  'eigen-decrease': tryEigenDecrease,
};

/** The assumptions on a solver's retraction, step and dual rule. */
export const PORT_ASSUMPTIONS = Object.keys(SEARCHES) as AssumptionName[];

/** What the port says of itself that owns up to a violation on all these variants, if anything. */
function declaration(assumption: AssumptionName, where: string[], { firstOrderKinds: kinds, steps }: Context) {
  if (assumption === 'eigen-decrease') return !steps.some(usesCurvature) && 'no step that uses negative curvature';
  const isFirstOrder = (kind: string): boolean => (kind === 'product' ? kinds.length > 0 : kinds.includes(kind));
  return assumption === 'second-order-retraction' && where.every(isFirstOrder) && 'its retraction first order';
}

/** Counterexamples first, and of those the one with the fewest coordinates. */
const sizeOf = ({ example }: Violation): number => example?.compiled.start.x.length ?? Number.MAX_VALUE;

export async function falsifyPort(
  assumption: AssumptionName,
  underTest: SubjectUnderTest,
  options: SearchOptions = {},
): Promise<Result> {
  const search = SEARCHES[assumption];
  const instead = assumption === 'inner-termination' ? 'riptrm verify judges the stopping test' : 'try --problem';
  if (!search)
    return { assumption, violated: null, reason: `It is not about a retraction, a step or a dual rule: ${instead}.` };
  const trials = new Trials(assumption, underTest, options);
  await search(trials);
  const variants = [...trials.variants.values()];
  const [leading] = variants.flatMap(({ violation }) => violation ?? []).sort((a, b) => sizeOf(a) - sizeOf(b));
  if (!leading) {
    const isSettled = trials.isSettled ?? variants.some(({ measured }) => measured > 0);
    const isWhole = variants.every(({ measured, lost }) => measured > 0 || !lost);
    return { assumption, violated: isSettled && isWhole ? false : null, reason: trials.account() };
  }
  const where = [...trials.variants].flatMap(([name, { violation }]) => (violation ? name : []));
  const declared = declaration(assumption, where, underTest.context);
  if (declared) trials.notes.unshift(`It declares ${declared}, so this is a limit of its design and no bug.`);
  const [attempts, reason] = ['It failed on none of the problems that were tried.', trials.account() || undefined];
  return { assumption, violated: true, ...leading, where, declared: Boolean(declared), attempts, reason };
}
