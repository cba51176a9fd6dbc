// The classes of generated problem, and how often a solver gives up on each.

interface Traits {
  /** How often it is drawn. Those that show the most kinds of fault are the commoner. */
  readonly weight: number;
  /** What it cannot be stated without. `active` is a constraint or a bound that is active at the solution. */
  readonly needs?: 'active' | 'constraint' | 'slack' | 'conflict' | 'callbacks' | 'flat';
  /** Where it must be solved, if its numbers are mild: it is convex, with one solution, which is not degenerate. */
  readonly solved?: 'anywhere' | 'if flat';
  /** A failure on it is one at an edge or an extreme scale. */
  readonly isEdge?: boolean;
}

const TABLE = {
  none: { weight: 8, solved: 'anywhere' },
  'large multipliers': { weight: 3, needs: 'active', solved: 'if flat' },
  'small multipliers': { weight: 1, needs: 'active' },
  'flat objective': { weight: 1, solved: 'if flat', isEdge: true },
  'scaled objective': { weight: 2, solved: 'if flat', isEdge: true },
  'scaled constraints': { weight: 2, needs: 'constraint', solved: 'if flat', isEdge: true },
  'ill conditioned': { weight: 1, isEdge: true },
  'large constant': { weight: 1, isEdge: true },
  'distant solution': { weight: 1, needs: 'flat', isEdge: true },
  'distant constraint': { weight: 1, needs: 'slack', isEdge: true },
  degenerate: { weight: 2, needs: 'active', isEdge: true },
  'linear objective': { weight: 1, needs: 'active' },
  'no objective': { weight: 1, needs: 'constraint', isEdge: true },
  'curved equalities': { weight: 1, needs: 'constraint' },
  'not convex': { weight: 3 },
  saddle: { weight: 1 },
  'not polynomial': { weight: 1, needs: 'callbacks', solved: 'anywhere' },
  'not defined everywhere': { weight: 2, needs: 'callbacks' },
  'no feasible point': { weight: 2, needs: 'conflict' },
  'no minimum': { weight: 1, needs: 'flat', isEdge: true },
  'many coordinates': { weight: 1, solved: 'anywhere' },
} satisfies Record<string, Traits>;

export type Difficulty = keyof typeof TABLE;
export const DIFFICULTIES: Record<Difficulty, Traits> = TABLE;

export const STARTS = ['inside', 'outside', 'on the boundary', 'at the solution', 'far', 'near the boundary'] as const;
export const PARTS = ['no constraints', 'inequalities', 'equalities', 'bounds', 'equal bounds'];
export const CUT_SHORT = 'cut short';

export const isOrdinary = (classes: readonly string[]): boolean =>
  !classes.some((name) => DIFFICULTIES[name as Difficulty]?.isEdge || /^start (far|near)/.test(name));

/** Every problem is in `all`. They are counted in a report's `reach`, and so merge as that does. */
export const CLASSES = ['all', ...PARTS, ...STARTS.map((start) => `start ${start}`), ...Object.keys(TABLE).slice(1)];
export const sentClass = (name: string): string => `problems: ${name}`;
export const gaveUpClass = (name: string): string => `problems given up: ${name}`;

type GivingUp = Record<string, { problems: number; gaveUp: number }>;

/** For each class that was sent. Undefined if none was. */
export function givingUpIn(reach: Record<string, number>): GivingUp | undefined {
  const sent = CLASSES.filter((name) => reach[sentClass(name)] > 0);
  const counts = sent.map((name) => [name, { problems: reach[sentClass(name)], gaveUp: reach[gaveUpClass(name)] }]);
  return sent.length > 0 ? Object.fromEntries(counts) : undefined;
}

export function givingUpNote({ all, ...classes }: GivingUp): string {
  const worstFirst = Object.entries(classes)
    .filter(([, { gaveUp }]) => gaveUp > 0)
    .sort(([, a], [, b]) => b.gaveUp / b.problems - a.gaveUp / a.problems)
    .map(([name, { gaveUp, problems }]) => `${name} ${gaveUp}/${problems}`);
  const total = `The solver gave up on ${all.gaveUp} of ${all.problems} problems.`;
  return all.gaveUp > 0 ? `${total} By kind of problem: ${worstFirst.join(', ')}.` : total;
}
