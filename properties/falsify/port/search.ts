import type { AssumptionName } from '../../../oracles/assumptions/statements.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { sum } from '../../../src/linalg/vector.ts';
import { usesCurvature } from '../../../src/riptrm/options.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import type { Context } from '../../subject/context.ts';
import type { SearchOptions } from '../search.ts';
import { inquireBoundedDuals, inquireConvergingDuals } from './duals.ts';
import { Inquiry, type Variant, type Violation } from './inquiry.ts';
import { inquireRetractionDistance } from './retraction-distance.ts';
import { inquireSecondOrder } from './retraction-order.ts';
import { inquireCauchyDecrease, inquireEigenDecrease } from './steps.ts';

/** Points and directions on each kind of manifold, for the order of its retraction. */
export const DEFAULT_CURVES = 12;

const INQUIRIES: Partial<Record<AssumptionName, (inquiry: Inquiry, seed: number, tries: number) => Promise<void>>> = {
  'cauchy-decrease': inquireCauchyDecrease,
  'second-order-retraction': inquireSecondOrder,
  'bounded-duals': inquireBoundedDuals,
  'converging-duals': inquireConvergingDuals,
  'retraction-distance': inquireRetractionDistance,
  'eigen-decrease': inquireEigenDecrease,
};

/** The assumptions on a solver's retraction, step and dual rule. */
export const PORT_ASSUMPTIONS = Object.keys(INQUIRIES) as AssumptionName[];

export interface PortSearch extends Partial<Violation> {
  readonly assumption: AssumptionName;
  /** Null if the port does not offer the part, or if some of what it offers could not be measured. */
  readonly violated: boolean | null;
  /** The kinds of manifold, or the steps, that violate it. */
  readonly where: string[];
  /** Whether the port says so of itself: a first-order retraction, or no step that uses curvature. */
  readonly declared?: boolean;
  /** How far the search looked, and what it could not ask. */
  readonly reason: string;
}

type Named = [name: string, variant: Variant];

/** One sentence for each cause, with the variants that share it. */
function grouped(
  variants: Named[],
  causeOf: (variant: Variant) => string,
  say: (names: string, cause: string) => string,
) {
  const causes = [...new Set(variants.map(([, variant]) => causeOf(variant)))];
  const namesWith = (cause: string) =>
    variants.filter(([, variant]) => causeOf(variant) === cause).map(([name]) => name);
  return causes.map((cause) => say(namesWith(cause).join(', '), cause));
}

function account({ variants, notes, proved, doubt, methods }: Inquiry): string {
  const all = [...variants];
  const clean = all.filter(([, { measured, violation }]) => measured > 0 && !violation);
  const cases = plural(sum(clean.map(([, { measured }]) => measured)), 'case');
  const sentences = [
    ...notes,
    ...(clean.length > 0
      ? [
          `No violation in ${cases} for ${clean.map(([name]) => name).join(', ')}, through ${[...methods].join(' and ')}.`,
        ]
      : []),
    ...[proved, doubt].filter(Boolean),
    ...grouped(
      all.filter(([, { lost, violation }]) => lost > 0 && !violation),
      ({ cause }) => cause ?? '',
      (names, cause) => `Some cases for ${names} could not be judged: ${cause}.`,
    ),
    ...grouped(
      all.filter(([, { measured, lost, violation }]) => measured + lost === 0 && !violation),
      ({ declined }) => [...declined].join('; '),
      (names, cause) => `Not measured for ${names}: ${cause}.`,
    ),
  ];
  return all.length === 0 && !proved ? 'It declares no manifold.' : sentences.join(' ');
}

const BY_DESIGN: Partial<Record<AssumptionName, string>> = {
  'second-order-retraction': 'It declares its retraction first order, so this is a limit of its design and no bug.',
  'eigen-decrease': 'It declares no step that uses negative curvature, so this is a limit of its design and no bug.',
};

function declares(assumption: AssumptionName, variant: string, { firstOrderKinds, steps }: Context): boolean {
  if (assumption === 'eigen-decrease') return !steps.some(usesCurvature);
  if (assumption !== 'second-order-retraction') return false;
  return variant === 'product' ? firstOrderKinds.length > 0 : firstOrderKinds.includes(variant);
}

/** Counterexamples first, and of those the one with the fewest coordinates. */
const sizeOf = ({ violation }: Variant): number => violation?.example?.case.compiled.start.x.length ?? Number.MAX_VALUE;

/** Measures whether a port violates an assumption and, if so, looks for a problem on which it loses a conclusion. */
export async function falsifyPort(
  assumption: AssumptionName,
  underTest: SubjectUnderTest,
  { seed = 1, tries = DEFAULT_CURVES, onProgress }: SearchOptions = {},
): Promise<PortSearch> {
  const inquire = INQUIRIES[assumption];
  if (!inquire) {
    const instead = assumption === 'inner-termination' ? 'riptrm verify judges the stopping test' : 'try --problem';
    return {
      assumption,
      violated: null,
      where: [],
      reason: `It is not about a retraction, a step or a dual rule: ${instead}.`,
    };
  }
  const inquiry = new Inquiry(assumption, underTest, onProgress);
  await inquire(inquiry, seed, tries);
  const all = [...inquiry.variants];
  const violating = all.filter(([, { violation }]) => violation);
  const where = violating.map(([name]) => name);
  const isDeclared = violating.every(([name]) => declares(assumption, name, underTest.context));
  if (violating.length > 0 && isDeclared) inquiry.notes.unshift(BY_DESIGN[assumption] ?? '');
  const [[, leading] = []] = violating.toSorted(([, a], [, b]) => sizeOf(a) - sizeOf(b));
  const isSettled =
    inquiry.doubt === undefined &&
    (inquiry.proved !== undefined || all.some(([, { measured }]) => measured > 0)) &&
    all.every(([, { measured, lost }]) => measured > 0 || lost === 0);
  return {
    assumption,
    violated: leading ? true : isSettled ? false : null,
    where,
    declared: leading && isDeclared,
    reason: account(inquiry),
    ...leading?.violation,
  };
}
