// Which of RIPTRM's exact laws each declaration trades for which general ones.
import { ANY_RULE } from '../../oracles/measure/tolerance.ts';
import { skipped, type Verdict } from '../../oracles/measure/verdict.ts';
import { OWN_RULES, type Declared, type OwnRule } from '../../src/formats/declared.ts';

const iteration = (...names: string[]): string[] => names.map((name) => `iteration/${name}`);
const convergence = (...names: string[]): string[] => names.map((name) => `convergence/${name}`);

interface Trade {
  /** The laws that state the paper's formula. */
  readonly exact: readonly string[];
  /** Further laws whose bounds are derived from that formula. */
  readonly derived: readonly string[];
  readonly general: readonly string[];
  /** What else the report must say. */
  readonly note?: string;
}

const OWN_EIGEN = `The eigen step is declared the solver's own, and is held to the Cauchy point and to ${ANY_RULE.curvatureShare} of ½Δ²|λmin|.`;

const TRADES: Record<OwnRule, Trade> = {
  dual: {
    exact: ['barrier/clipping', ...iteration('dual-clipping')],
    derived: convergence('inner-gradients', 'inner-curvature', 'outer-curvature'),
    general: iteration('positive-multipliers', 'bounded-multipliers'),
  },
  radius: {
    exact: iteration('radius-update', 'acceptance', 'infeasible-trial', 'outer-radius'),
    derived: [],
    general: iteration('sufficient-decrease', 'rejection-shrinks', 'radius-holds'),
    note: 'Two things are not judged: that the threshold for accepting a step is above 0, and that Δ ever grows. No run can tell a tiny constant from none, so check in the code that your proof covers both.',
  },
  stopping: {
    exact: iteration('stopping-test', 'outer-iterate'),
    derived: [
      ...iteration('outer-radius'),
      ...convergence('akkt', 'inner-gradients', 'inner-curvature', 'outer-curvature'),
    ],
    general: [...iteration('forcing'), ...convergence('honest-status')],
  },
  barrier: {
    exact: iteration('barrier-update'),
    derived: convergence('inner-gradients', 'inner-curvature'),
    general: iteration('barrier-falls'),
  },
  eigen: { exact: [], derived: [], general: [], note: OWN_EIGEN },
};

/** With no constraints there are no multipliers, and μ changes nothing. */
const ON_CONSTRAINTS = new Set([
  ...(['dual', 'stopping', 'barrier'] as const).flatMap((rule) => [
    ...TRADES[rule].exact,
    ...TRADES[rule].derived,
    ...TRADES[rule].general,
  ]),
  ...iteration('infeasible-trial', 'strict-feasibility'),
  'barrier/dual-step',
  'barrier/short-steps-stay-feasible',
  ...convergence('escapes-saddle', 'weak-second-order', 'second-order'),
]);
ON_CONSTRAINTS.delete('convergence/honest-status');

const waived = (by: string): Verdict => ({ ...skipped(`waived by ${by}`), isWaived: true });
const givenUp = (rule: OwnRule): string[] => [...TRADES[rule].exact, ...TRADES[rule].derived];

type Stated = Declared &
  Partial<Record<'accepts' | 'promises' | 'steps', readonly string[]>> & { preconditioned?: boolean };

/** The laws that only a promise brings in. */
export const PROMISED: Record<string, string> = {
  'solver/within-bounds': 'withinBounds',
  'solver/feasible': 'feasible',
  'solver/second-order': 'secondOrder',
  'solver/superlinear': 'superlinear',
};

/** The verdict of a law that the declarations set aside. */
export function waiver(id: string, stated: Stated): Verdict | undefined {
  const { ownRules, constraints, accepts, promises, steps, preconditioned } = stated;
  if (PROMISED[id] && !promises?.includes(PROMISED[id])) return waived(`leaving "${PROMISED[id]}" out of promises`);
  if (accepts && steps?.length === 0 && /^(step|iteration|convergence)\//.test(id))
    return waived('"accepts" with no "steps"');
  if (!preconditioned && id.startsWith('step/preconditioned-')) return waived('not declaring "preconditioned"');
  if (!constraints && ON_CONSTRAINTS.has(id)) return waived('"constraints": false');
  const rule = ownRules.find((own) => givenUp(own).includes(id));
  return rule && waived(`"${rule}" in ownRules`);
}

/** For the report: what each declaration traded. */
export const tradeNotes = ({ ownRules, constraints }: Declared): string[] => [
  ...(constraints ? [] : ['The solver takes no constraints, so the laws on μ, y and inner loops are waived.']),
  ...ownRules
    .filter((rule) => givenUp(rule).length > 0)
    .map(
      (rule) =>
        `The ${rule} rule is declared the solver's own, so these laws are not applied: ${givenUp(rule).join(', ')}. ` +
        `In their place it is held to what convergence needs of any such rule: ${TRADES[rule].general.join(', ')}.`,
    ),
  ...ownRules.flatMap((rule) => TRADES[rule].note ?? []),
];

/** Whatever its rules, a run that breaks one of these is at fault. */
const SAFETY = [
  ...iteration('strict-feasibility', 'merit-descent'),
  ...convergence('honest-status', 'reaches-tolerance'),
];

/** The declaration that would cover the failures of exact laws, where the general ones hold. */
export function suggestedDeclaration(results: readonly { id: string; status: string }[]): string[] {
  const having = (status: string, ids: readonly string[]): string[] =>
    results.flatMap((result) => (result.status === status && ids.includes(result.id) ? result.id : []));
  const fitting = OWN_RULES.filter((rule) => {
    const { exact, general } = TRADES[rule];
    const holds = having('pass', general).length > 0 && having('fail', [...general, ...SAFETY]).length === 0;
    return holds && having('fail', exact).length > 0;
  });
  if (fitting.length === 0) return [];
  const failing = fitting.flatMap((rule) => having('fail', TRADES[rule].exact));
  return [
    `If the solver departs from RIPTRM by design, declare "ownRules": ${JSON.stringify(fitting)}. ` +
      `The runs break the paper's formula (${failing.join(', ')}), and yet keep what convergence needs of any such rule.`,
  ];
}
