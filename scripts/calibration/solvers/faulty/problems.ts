// Slips in reading the problem: bounds, equalities, starts, scaling, and what is left from the last solve.
import { entrywise, mapVector, norm, tabulate, type Vector } from '../../../../src/linalg/vector.ts';
import { augmentedLagrangian } from '../sound/augmented-lagrangian.ts';
import { interiorPoint } from '../sound/interior-point.ts';
import { clipped } from '../sound/local.ts';
import { projectedBfgs, projectedNewton } from '../sound/projected.ts';
import { sqp } from '../sound/sqp.ts';
import type { Method, Result, Smooth, Task } from '../method.ts';
import { around, before, ending, scaled, type Slips } from './slips.ts';

type Side = (lower: number, upper: number, k: number, task: Task) => [number, number];

const bounds = (method: Method, change: Side): Method =>
  before(method, (task) => {
    const pairs = [...task.lower].map((lower, k) => change(lower, task.upper[k], k, task));
    const [lower, upper] = [0, 1].map((side) => tabulate(pairs.length, (k) => pairs[k][side]));
    return { lower, upper, x: clipped({ ...task, lower, upper }, task.x) };
  });

const eachConstraint = (method: Method, change: (c: Smooth, i: number, task: Task) => Smooth): Method =>
  before(method, (task) => ({ constraints: task.constraints.map((c, i) => change(c, i, task)) }));

/** A constraint that is left out keeps its place, and gets the multiplier 0. */
const ignored = (c: Smooth): Smooth => ({ ...scaled(c, 0), value: () => 1, equality: false });

export const PROBLEM_SLIPS: Slips = {
  'a missing lower bound beside an upper one is zero': () =>
    bounds(sqp(), (lower, upper) => [lower === -Infinity && upper >= 0 && upper < Infinity ? 0 : lower, upper]),
  'a bound of zero is no bound': () =>
    bounds(interiorPoint(), (lower, upper) => [lower || -Infinity, upper || Infinity]),
  'an upper bound is read only beside a lower one': () =>
    bounds(augmentedLagrangian(), (lower, upper) => [lower, lower === -Infinity ? Infinity : upper]),
  'a missing bound is 1e3': () =>
    bounds(projectedBfgs(), (lower, upper) => [
      lower === -Infinity ? Math.min(-1e3, upper) : lower,
      upper === Infinity ? Math.max(1e3, lower) : upper,
    ]),
  'a variable that starts on a bound stays there': () =>
    bounds(projectedBfgs(), (lower, upper, k, { x }) =>
      [lower, upper].includes(x[k]) ? [x[k], x[k]] : [lower, upper],
    ),
  'the bounds are applied by clipping the answer': () =>
    around(interiorPoint(), (task, solve) => {
      const result = bounds({ ...interiorPoint(), solve }, () => [-Infinity, Infinity]).solve(task);
      return { ...result, x: clipped(task, result.x) };
    }),

  'equalities are read as inequalities': () =>
    eachConstraint(augmentedLagrangian(), (c) => ({ ...c, equality: false })),
  'the equalities are taken to come first': () =>
    eachConstraint(sqp(), (c, i, { constraints }) => ({
      ...c,
      equality: i < constraints.filter((other) => other.equality).length,
    })),
  'an equality is a band of width 0.02': () =>
    around(interiorPoint(), (task, solve) => {
      const side = (c: Smooth) => ({ ...c, value: (x: Vector) => c.value(x) + 0.01, equality: false });
      const constraints = task.constraints.flatMap((c) => (c.equality ? [side(c), side(scaled(c, -1))] : [c]));
      return { ...solve({ ...task, constraints }), y: undefined };
    }),
  'parallel equalities are a singular matrix': () =>
    ending(sqp(), 'failed', ({ constraints, x }) => {
      const rows = constraints.filter((c) => c.equality).map((c) => c.gradient(x));
      const isParallel = (a: Vector, b: Vector) => a.every((_, i) => a.every((_, j) => a[i] * b[j] === a[j] * b[i]));
      return rows.some((a, i) => rows.slice(0, i).some((b) => isParallel(a, b)));
    }),
  'only the first four constraints are read': () => eachConstraint(sqp(), (c, i) => (i < 4 ? c : ignored(c))),
  'no constraints are an error': () =>
    before(interiorPoint(), ({ constraints, x }) => {
      constraints.map((c) => c.value(x)).reduce((a, b) => Math.min(a, b));
      return {};
    }),

  'a constraint that is far from active at the start is left out': () =>
    eachConstraint(sqp(), (c, _, { x }) => (!c.equality && c.value(x) > 3 * norm(c.gradient(x)) ? ignored(c) : c)),
  'a start on the boundary has a slack of zero': () =>
    ending(interiorPoint(), 'failed', ({ constraints, x }) => constraints.some((c) => !c.equality && c.value(x) === 0)),
  'a constraint is relaxed until the start satisfies it': () =>
    eachConstraint(interiorPoint(), (c, _, { x }) => {
      const shift = c.equality ? 0 : Math.min(0, c.value(x));
      return { ...c, value: (z) => c.value(z) - shift };
    }),
  "the Jacobian's zeros at the start stay zeros": () =>
    eachConstraint(sqp(), (c, _, { x }) => {
      const pattern = mapVector(c.gradient(x), (entry) => Number(entry !== 0));
      return { ...c, gradient: (z) => entrywise(pattern, c.gradient(z)) };
    }),

  'the objective is divided by its value at the start, sign and all': () =>
    around(projectedBfgs(), (task, solve) => {
      const first = task.objective.value(task.x);
      const result = solve({ ...task, objective: scaled(task.objective, first < 0 ? -1 : 1) });
      return { ...result, value: task.objective.value(result.x) };
    }),
  'a constraint is divided by its gradient at the start, even if that is zero': () =>
    around(interiorPoint(), (task, solve) => {
      const lengths = task.constraints.map((c) => norm(c.gradient(task.x)));
      const result = solve({ ...task, constraints: task.constraints.map((c, i) => scaled(c, 1 / lengths[i])) });
      return { ...result, y: result.y && mapVector(result.y, (value, i) => value / lengths[i]) };
    }),
  'entries of the Jacobian below 1e-3 are dropped': () =>
    eachConstraint(sqp(), (c) => ({
      ...c,
      gradient: (x) => mapVector(c.gradient(x), (entry) => (Math.abs(entry) < 1e-3 ? 0 : entry)),
    })),

  'the bounds of the last solve stay if there are no new ones': () => {
    let last: Task | undefined;
    return before(interiorPoint(), (task) => {
      if ([...task.lower, ...task.upper].some(Number.isFinite)) last = task;
      return last?.x.length === task.x.length ? { lower: last.lower, upper: last.upper } : {};
    });
  },
  'the count of iterations goes on from the last solve': () => {
    let count = 0;
    return around(projectedBfgs(), (task, solve) => {
      const result = solve({ ...task, maxIterations: task.maxIterations - count });
      count += result.iterations ?? 0;
      return result;
    });
  },
  'the answer is cached by the start and the number of constraints': () => {
    const answers = new Map<string, Result>();
    return around(sqp(), (task, solve) => {
      const key = `${task.x.join()} ${task.constraints.length}`;
      if (!answers.has(key)) answers.set(key, solve(task));
      return answers.get(key) as Result;
    });
  },
  'the workspace keeps the marks of equalities from the last solve': () => {
    const marks: boolean[] = [];
    return eachConstraint(augmentedLagrangian(), (c, i) => ({ ...c, equality: (marks[i] ||= c.equality === true) }));
  },
  'the last answer is the next start, whatever the bounds': () => {
    let last: Vector | undefined;
    return around(projectedNewton(), (task, solve) => {
      if (task.spec.kind !== 'euclidean') return solve(task);
      const result = solve({ ...task, x: last?.length === task.x.length ? last : task.x });
      last = result.status === 'converged' ? result.x : undefined;
      return result;
    });
  },
};
