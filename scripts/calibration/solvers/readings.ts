// Sound solvers that use the freedom which the protocol gives. Unlike the others, they were written beside the laws.
import { mapVector, maxAbs, norm } from '../../../src/linalg/vector.ts';
import { after, before } from './faulty/slips.ts';
import type { Method } from './method.ts';
import { interiorPoint } from './sound/interior-point.ts';
import { projectedBfgs } from './sound/projected.ts';
import { sqp } from './sound/sqp.ts';
import { subjectOf } from './subject.ts';
import { firstOrderLagrangian, gradientDescent, primalDual } from './textbook.ts';

let calls = 0;
/** Different at every call, and the same in every run of the calibration. */
const arbitrary = (): number => Math.sin(1e3 * ++calls);

const named = (name: string, method: Method): Method => ({ ...method, name });

const absoluteSqp = sqp({
  isConverged: ({ stationarity, violation, complementarity }, tolerance) =>
    Math.max(maxAbs(stationarity), maxAbs(violation), maxAbs(complementarity)) <= tolerance,
});

export const FREE_SOLVERS = [
  gradientDescent('gradient'),
  gradientDescent('gain'),
  gradientDescent('step'),
  firstOrderLagrangian(),
  primalDual(),
  named(
    'BFGS that stops on the gain, and leaves no x when it gives up',
    after(
      projectedBfgs({
        isConverged: (projected, tolerance, values) =>
          maxAbs(projected) <= tolerance ||
          (Math.abs(values[values.length - 1]) < 1e8 &&
            values[values.length - 2] - values[values.length - 1] <= tolerance),
      }),
      ({ status, x }) => (status === 'converged' ? {} : { x: mapVector(x, () => NaN) }),
    ),
  ),
  named(
    'SQP with a tolerance relative to the first gradient, and an x that is off by a tenth of it',
    after(
      before(absoluteSqp, ({ objective, x, tolerance }) => ({
        tolerance: tolerance * Math.max(1, norm(objective.gradient(x))),
      })),
      ({ x }, { tolerance }) => ({ x: mapVector(x, (entry) => entry + 0.1 * tolerance * arbitrary()) }),
    ),
  ),
  named(
    'interior point from a start that it moves at random',
    before(interiorPoint(), ({ x }) => ({ x: mapVector(x, (entry) => entry + 0.01 * arbitrary()) })),
  ),
].map((method) => ({ name: method.name, subject: subjectOf(method) }));
