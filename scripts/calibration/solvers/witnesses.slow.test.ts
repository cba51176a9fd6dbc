// Each slip breaks the protocol on a problem that was solved by hand. No law or oracle takes part.
import { expect, test } from 'vitest';
import { polynomialFunction } from '../../../src/functions/polynomial.ts';
import { dot, norm, subtract } from '../../../src/linalg/vector.ts';
import { completeOptions } from '../../../src/riptrm/options.ts';
import { FAULTY_SOLVERS, SOUND_SOLVERS } from './index.ts';

/** weight·‖x − centre‖²/2 */
const bowl = (centre, weight = 1) =>
  centre.flatMap((c, k) => [[weight / 2, k, k], [-weight * c, k], [(weight * c * c) / 2]]);
/** a·x − b, as an inequality or an equality. */
const atLeast = (a, b) => ({ terms: [...a.map((entry, k) => [entry, k]), [-b]] });
const equals = (a, b) => ({ ...atLeast(a, b), equality: true });
const scalar = (value, slope, curvature) => ({
  value: ([x]) => value(x),
  gradient: ([x]) => [slope(x)],
  hessian: ([x], [v]) => [curvature(x) * v],
});

// `solution` is the only KKT point, or the only minimum for a solver that promises one. `convex` ones must be solved.
const line = (f, x, solution, more = {}) => ({ f, x: [x], solution: [solution], convex: true, ...more });
const plane = (f, x, solution, more = {}) => ({ f, x, solution, convex: true, ...more });
const WALL = line(bowl([0]), 3, 1, { g: [atLeast([1], 1)] });
const LEVEL = plane(bowl([2, 2]), [0, 0], [1, 1], { g: [equals([1, 1], 2)] });
const MIXED = plane(bowl([0, 0]), [3, 3], [1, 2], { g: [atLeast([1, 0], -5), equals([0, 1], 2), atLeast([1, 0], 1)] });
const VALLEY = plane([[0.5, 0, 0], [2, 1, 1], [-1, 0], [-4, 1], [3]], [5, 4], [1, 1]);
const QUARTIC = line(
  [
    [0.25, 0, 0, 0, 0],
    [0.5, 0, 0],
    [-2, 0],
  ],
  3,
  1,
);
const EMPTY = { f: bowl([0]), x: [3], g: [atLeast([1], 1), atLeast([-1], 0)], infeasible: true };
const SLOPE = { f: [[1, 0]], x: [0], unbounded: true };
const FIXED = plane(bowl([0, 5]), [2, 0], [2, 5], { lower: [2, null], upper: [2, null] });
const ROOT = line(
  scalar(
    (x) => x - 2 * Math.sqrt(x) + 5,
    (x) => 1 - x ** -0.5,
    (x) => x ** -1.5 / 2,
  ),
  9,
  1,
);
const DISC = { terms: [[2], [-1, 0, 0], [-1, 1, 1]] };
const CIRCLE = {
  manifold: { kind: 'sphere', n: 2 },
  f: [
    [3, 0],
    [4, 1],
  ],
  x: [0, -1],
  solution: [-0.6, -0.8],
};
const STEEP = line(bowl([0], 1e4), 3, 1, { g: [atLeast([1], 1)] });

const WITNESSES = {
  'the iteration limit counts as success': ['wrong point', { ...VALLEY, maxIterations: 1 }],
  'the least violation counts as success': ['wrong point', EMPTY],
  'divergence counts as success': ['wrong point', SLOPE],
  'a failed step counts as success': ['wrong point', EMPTY],
  'the stopping rule leaves out feasibility': ['wrong point', LEVEL],
  'the stopping rule leaves out complementarity': ['wrong point', WALL],
  'the stopping rule leaves out stationarity': ['wrong point', VALLEY],
  'an equality is violated only from below': ['wrong point', LEVEL],
  'the largest entry of the gradient is taken with its sign': ['wrong point', line(bowl([2]), 0, 2)],
  'the norm of the gradient misses the last entry': ['wrong point', plane(bowl([0, 2]), [0, 0], [0, 2])],
  'a small relative change of the objective counts as success': [
    'wrong point',
    { ...VALLEY, f: [...VALLEY.f, [1e10]] },
  ],
  'an objective below the tolerance counts as success': ['wrong point', line([...bowl([2]), [-9]], 0, 2)],
  'the tolerance is relative to the gradient at the start': ['wrong point', { ...QUARTIC, x: [1000] }],
  'the tolerance is not passed on': ['wrong point', WALL],
  'a start that is stationary for the objective is the answer': ['wrong point', { ...WALL, x: [0] }],
  'an inconsistent linearisation means infeasible': [
    'false infeasible',
    line(bowl([0]), 0.1, 2, { g: [{ terms: [[1, 0, 0], [-4]] }], lower: [0], upper: [3], convex: false }),
  ],
  'an infeasible last iterate means infeasible': [
    'false infeasible',
    plane(
      [
        [1, 0],
        [1, 1],
      ],
      [9, 9],
      [-1, -1],
      { g: [DISC], maxIterations: 1 },
    ),
  ],
  'equal bounds mean infeasible': ['false infeasible', FIXED],
  'more equalities than variables mean infeasible': [
    'false infeasible',
    { ...WALL, g: [equals([1], 1), equals([2], 2)] },
  ],
  'a constraint that is flat and zero at the start means infeasible': [
    'false infeasible',
    plane(bowl([1, 1]), [0, 0], [1, 1], { g: [{ terms: [[1, 0, 1]] }], convex: false }),
  ],
  'unbounded is reported as infeasible': ['false infeasible', SLOPE],
  'infeasible is reported as unbounded': ['false unbounded', EMPTY],
  'an objective below -1e6 means unbounded': ['false unbounded', line([...bowl([2]), [-1e7]], 0, 2)],
  'an iterate beyond 1e4 means unbounded': ['false unbounded', line(bowl([2e4]), 0, 2e4)],
  'a linear objective with no bounds means unbounded': ['false unbounded', { ...WALL, f: [[1, 0]] }],
  'an undefined value is read as zero': ['wrong point', ROOT],
  'an undefined value at a trial point means unbounded': ['false unbounded', ROOT],
  'an undefined constraint counts as satisfied': [
    'wrong point',
    line(bowl([-3]), 4, 1, {
      g: [
        scalar(
          (x) => Math.sqrt(x) - 1,
          (x) => x ** -0.5 / 2,
          (x) => -(x ** -1.5) / 4,
        ),
      ],
    }),
  ],

  'the multipliers have the other sign': ['wrong multipliers', WALL],
  "the equalities' multipliers have the other sign": ['wrong multipliers', LEVEL],
  "the equalities' multipliers are clipped at zero": ['wrong multipliers', LEVEL],
  'the multipliers come with the equalities first': ['wrong multipliers', MIXED],
  "the multipliers come in the active set's order": ['wrong multipliers', MIXED],
  'the multipliers are halved': ['wrong multipliers', WALL],
  'the multipliers are capped at 1e3': ['wrong multipliers', STEEP],
  'the multipliers are those of the scaled objective': ['wrong multipliers', { ...WALL, x: [300] }],
  'the multipliers are those of the scaled constraints': ['wrong multipliers', { ...WALL, g: [atLeast([200], 200)] }],
  "the bounds' multipliers come before the constraints'": ['wrong multipliers', { ...WALL, upper: [9] }],
  'the multipliers are zero if no iteration was needed': ['wrong multipliers', { ...WALL, x: [1] }],
  'the value is that of the iterate before': ['wrong value', line(bowl([2]), 1, 2)],
  'the value is that of the scaled objective': ['wrong value', { ...VALLEY, x: [300, 0] }],
  'the value leaves out the constant term': ['wrong value', VALLEY],
  'the value is the least that was seen, feasible or not': ['wrong value', { ...WALL, x: [0] }],
  'the point is the iterate of least objective, feasible or not': ['wrong point', { ...WALL, x: [0] }],
  'the point is written with two decimals': ['wrong point', line(bowl([1 / 3]), 0, 1 / 3)],
  'the point is left in scaled variables': ['wrong point', { ...WALL, x: [20] }],
  'fixed variables come back as zero': ['wrong point', FIXED],
  'fixed variables come back last': ['wrong point', FIXED],
  'a matrix comes back column by column': [
    'wrong point',
    plane(bowl([1, 2, 3, 4]), [0, 0, 0, 0], [1, 2, 3, 4], { manifold: { kind: 'euclidean', n: 2, p: 2 } }),
  ],
  // The other end of the diameter is a KKT point too, but here it is not feasible.
  'a point of the sphere is given a positive first entry': ['wrong point', { ...CIRCLE, g: [atLeast([0, -1], 0.5)] }],

  'a missing lower bound beside an upper one is zero': ['wrong point', line(bowl([-2]), 1, -2, { upper: [3] })],
  'a bound of zero is no bound': ['wrong point', line(bowl([-2]), 1, 0, { lower: [0] })],
  'an upper bound is read only beside a lower one': ['wrong point', line(bowl([2]), 0, 1, { upper: [1] })],
  'a missing bound is 1e3': ['wrong point', line(bowl([2000]), 0, 2000)],
  'a variable that starts on a bound stays there': ['wrong point', line(bowl([2]), 1, 2, { lower: [1] })],
  'the bounds are applied by clipping the answer': [
    'wrong point',
    { ...LEVEL, upper: [0.5, null], solution: [0.5, 1.5] },
  ],
  'equalities are read as inequalities': ['wrong point', LEVEL],
  'the equalities are taken to come first': [
    'wrong point',
    plane(bowl([0, 0]), [3, 3], [0, 2], { g: MIXED.g.slice(0, 2) }),
  ],
  'an equality is a band of width 0.02': ['wrong point', LEVEL],
  'parallel equalities are a singular matrix': ['unsolved', { ...LEVEL, g: [equals([1, 1], 2), equals([2, 2], 4)] }],
  'only the first four constraints are read': [
    'wrong point',
    { ...WALL, g: [-3, -2, -1, 0.5, 1].map((b) => atLeast([1], b)) },
  ],
  'no constraints are an error': ['error', VALLEY],
  'a constraint that is far from active at the start is left out': ['wrong point', { ...WALL, x: [5] }],
  'a start on the boundary has a slack of zero': ['unsolved', { ...WALL, x: [1] }],
  'a constraint is relaxed until the start satisfies it': ['wrong point', { ...WALL, x: [0.5] }],
  "the Jacobian's zeros at the start stay zeros": ['unsolved', plane(bowl([2, 2]), [0.5, 0], [1, 1], { g: [DISC] })],
  'the objective is divided by its value at the start, sign and all': [
    'wrong point',
    line([...bowl([0]), [-9]], 2, 1, { lower: [1], upper: [3] }),
  ],
  'a constraint is divided by its gradient at the start, even if that is zero': [
    'unsolved',
    plane(bowl([2, 2]), [0, 0], [1, 1], { g: [DISC] }),
  ],
  'entries of the Jacobian below 1e-3 are dropped': [
    'false infeasible',
    { ...WALL, x: [0], g: [atLeast([5e-4], 5e-4)] },
  ],
  'the bounds of the last solve stay if there are no new ones': [
    'wrong point',
    line(bowl([2]), 0, 1, { upper: [1] }),
    line(bowl([2]), 0, 2),
  ],
  'the count of iterations goes on from the last solve': ['unsolved', ...Array(100).fill(VALLEY)],
  'the answer is cached by the start and the number of constraints': [
    'wrong point',
    line(bowl([1]), 0, 1),
    line(bowl([2]), 0, 2),
  ],
  'the workspace keeps the marks of equalities from the last solve': [
    'wrong point',
    LEVEL,
    line(bowl([2]), 3, 2, { g: WALL.g }),
  ],
  'the last answer is the next start, whatever the bounds': [
    'outside the bounds',
    line(bowl([2]), 0, 2),
    line(bowl([2]), 0, 1, { upper: [1] }),
  ],

  'the penalty never grows': ['unsolved', line(bowl([0], 100), 3, 1, { g: WALL.g })],
  'the multipliers are safeguarded at 10, and the penalty at 1e6': [
    'unsolved',
    line(bowl([0], 100), 3, 1, { g: WALL.g }),
  ],
  'the radius never grows': ['unsolved', line(bowl([1000]), 0, 1000)],
  'a default of 5 iterations overrides the limit': ['unsolved', plane(bowl([2, 2]), [0, 0], [1, 1], { g: [DISC] })],
  'the limit on iterations is not passed on': ['over the limit', { ...QUARTIC, maxIterations: 1 }],
  'the bounds are relaxed by 1e-6': ['outside the bounds', line(bowl([2]), 0, 1, { upper: [1] })],
  'the start is pushed 0.01 off a lower bound, past a near upper one': ['outside the bounds', FIXED],
  'the gradient is checked by a forward difference at the start': [
    'outside the bounds',
    line(bowl([0]), 1, 0, { upper: [1] }),
  ],
  'the sizes of the outputs are found by evaluating at the origin': ['outside the bounds', { ...WALL, lower: [0.5] }],
  'the objective is evaluated before the constraints are checked': ['outside the inequalities', WALL],
  'only the first constraint is checked before the objective': [
    'outside the inequalities',
    { ...WALL, g: [atLeast([1], -9), ...WALL.g] },
  ],
  'the curvature is not checked': [
    'saddle',
    {
      f: [
        [1, 0, 0],
        [-1, 1, 1],
        [1, 1, 1, 1, 1],
      ],
      x: [1, 0],
      saddle: [0, 0],
    },
  ],
  'the curvature is checked on the diagonal alone': [
    'saddle',
    {
      f: [
        [1, 0, 1],
        [1, 0, 0, 0, 0],
        [1, 1, 1, 1, 1],
      ],
      x: [0, 0],
      saddle: [0, 0],
    },
  ],
  "Newton's step is always damped": ['linear rate', QUARTIC],
  'the Hessian is always shifted by the identity': ['linear rate', QUARTIC],
  "the Hessian leaves out the manifold's curvature": [
    'linear rate',
    {
      ...CIRCLE,
      f: [
        [1, 0, 0],
        [4, 1, 1],
      ],
      x: [0.8, 0.6],
      solution: [1, 0],
    },
  ],
  'the step is added, with no retraction': ['off the manifold', { ...CIRCLE, f: bowl([-3, -4]) }],
  'the answer on a manifold is rounded to four decimals': [
    'off the manifold',
    {
      ...CIRCLE,
      f: [
        [1, 0],
        [1, 1],
      ],
      solution: [-Math.SQRT1_2, -Math.SQRT1_2],
    },
  ],
};

function breachesOf(subject, witness): string[] {
  const {
    manifold = { kind: 'euclidean', n: witness.x.length },
    lower,
    upper,
    solution,
    maxIterations = 300,
  } = witness;
  const { promises } = subject.describe();
  const breaches = new Set<string>();
  const note = (breach, when) => when && breaches.add(breach);
  const f = Array.isArray(witness.f) ? polynomialFunction(witness.f) : witness.f;
  const g = (witness.g ?? []).map((c) => (c.terms ? { ...polynomialFunction(c.terms), equality: c.equality } : c));
  function watched(code, callback) {
    const watch = (name) => (x, v) => {
      const isOutside = x.some((value, k) => value < (lower?.[k] ?? -Infinity) || value > (upper?.[k] ?? Infinity));
      note('outside the bounds', promises.includes('withinBounds') && isOutside);
      note('outside the inequalities', promises.includes('feasible') && code === f && g.some((c) => c.value(x) < 0));
      return code[name](x, v);
    };
    return { ...code, callback, value: watch('value'), gradient: watch('gradient'), hessian: watch('hessian') };
  }
  const [objective, ...constraints] = [f, ...g].map(watched);
  const request = { problem: { manifold, objective, constraints, lower, upper }, x: witness.x };
  let result;
  try {
    result = subject.solve({ ...request, options: completeOptions({ maxIterations }, 1) });
  } catch {
    return ['error'];
  }
  const { status, x, y, value, iterations, iterates } = result;
  note('false infeasible', status === 'infeasible' && !witness.infeasible);
  note('false unbounded', status === 'unbounded' && !witness.unbounded);
  note('unsolved', status !== 'converged' && witness.convex && maxIterations === 300);
  note('over the limit', iterations > maxIterations);
  if (status !== 'converged') return [...breaches];
  note('wrong value', Math.abs(value - f.value(x)) > 1e-3);
  note('off the manifold', manifold.kind === 'sphere' && Math.abs(norm(x) - 1) > 1e-6);
  if (witness.saddle) note('saddle', norm(subtract(x, witness.saddle)) < 1e-3);
  else note('wrong point', !solution || !(norm(subtract(x, solution)) < 1e-3));
  if (y && g.length > 0 && manifold.kind === 'euclidean') {
    const isFree = (k) => [lower, upper].every((bounds) => !(Math.abs(x[k] - (bounds?.[k] ?? NaN)) < 1e-3));
    const residual = f.gradient(x).map(
      (slope, k) =>
        slope -
        dot(
          y,
          g.map((c) => c.gradient(x)[k]),
        ),
    );
    note(
      'wrong multipliers',
      residual.some((entry, k) => isFree(k) && Math.abs(entry) > 1e-2),
    );
  }
  if (promises.includes('superlinear') && solution) {
    const errors = iterates.map((iterate) => norm(subtract(iterate.x, solution)));
    note('linear rate', errors.length > 6 && errors.slice(-5).every((error, k) => error > 0.1 * errors.at(k - 6)));
  }
  return [...breaches];
}

test('there is a witness for each slip, and for no other', () => {
  expect(Object.keys(WITNESSES)).toEqual(FAULTY_SOLVERS.map(({ name }) => name));
});

test.each(FAULTY_SOLVERS.map(({ name, subject }) => [name, subject]))('%s', (name, subject) => {
  const [breach, ...problems] = WITNESSES[name];
  const sound = SOUND_SOLVERS.find((solver) => solver.name === subject.describe().name).subject;
  expect(problems.flatMap((witness) => breachesOf(sound, witness))).toEqual([]);
  expect(problems.flatMap((witness) => breachesOf(subject, witness))).toContain(breach);
});
