// Faults of public solvers, imitated in small ones.
import { symmetricEigen } from '../../../src/linalg/decompositions.ts';
import { multiply, transposeTimes } from '../../../src/linalg/matrix.ts';
import { add, mapVector, norm } from '../../../src/linalg/vector.ts';
import { before, ending, multipliers } from './faulty/slips.ts';
import type { Method, Smooth, Task } from './method.ts';
import { interiorPoint } from './sound/interior-point.ts';
import { logBarrier } from './sound/log-barrier.ts';
import { projectedBfgs, projectedNewton } from './sound/projected.ts';
import { subjectOf } from './subject.ts';
import { firstOrderLagrangian, primalDual } from './textbook.ts';

/** Whether g is the second side of a two-sided constraint. */
const isOtherSide = (g: Smooth, i: number, { constraints, x }: Task): boolean =>
  !g.equality && constraints.slice(0, i).some((h) => !h.equality && norm(add(g.gradient(x), h.gradient(x))) === 0);

/** It looks at the objective one unit downhill, before it knows whether that point is allowed. */
const looksAhead = (method: Method): Method =>
  before(method, ({ objective, x }) => {
    objective.value(mapVector(objective.gradient(x), (slope, k) => x[k] - Math.sign(slope)));
    return {};
  });

const replacing = (replacement: number): Method =>
  projectedNewton({
    direction(hessian, gradient) {
      const { values, vectors } = symmetricEigen(hessian, gradient.length);
      const slopes = transposeTimes(vectors, gradient, gradient.length);
      const parts = mapVector(slopes, (slope, k) => -slope / (values[k] < 1e-5 ? replacement : values[k]));
      return multiply(vectors, parts, gradient.length);
    },
  });

const FAULTS: Record<string, [law: string, Method]> = {
  'success leaves out the equalities': [
    'converged',
    before(interiorPoint(), ({ constraints }) => ({
      constraints: constraints.map((g) => ({ ...g, equality: false })),
    })),
  ],
  "the second side of a two-sided constraint has the first one's sign": [
    'multipliers',
    multipliers(interiorPoint(), (y, task) =>
      mapVector(y, (entry, i) => (isOtherSide(task.constraints[i], i, task) ? -entry : entry)),
    ),
  ],
  'a start on a bound never moves (SciPy #15093)': [
    'solves-convex',
    ending(interiorPoint(), 'limit', ({ x, lower, upper }) =>
      x.some((entry, k) => (entry === lower[k]) !== (entry === upper[k])),
    ),
  ],
  'a trial point outside the bounds is evaluated (SciPy #11649)': ['within-bounds', looksAhead(projectedBfgs())],
  'the objective is evaluated outside the constraints (SciPy #24424)': ['feasible', looksAhead(logBarrier())],
  'it quits when only the multipliers move (RIPM)': ['solves-convex', primalDual({ quits: (d) => norm(d) === 0 })],
  'eigenvalues below 1e-5 are replaced (RSQO)': ['solves-convex', { ...replacing(1e-2), manifolds: ['euclidean'] }],
  'the multipliers are capped at 20 (RALM)': ['solves-convex', firstOrderLagrangian(20)],
  'the centring is fixed at ½': ['superlinear', primalDual({ centring: () => 0.5 })],
};

/** `law` is the one that must catch it. */
export const REPORTED_SOLVERS = Object.entries(FAULTS).map(([name, [law, method]]) => ({
  name,
  law: `solver/${law}`,
  subject: subjectOf(method),
}));
