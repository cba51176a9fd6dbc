import { assembleSubject } from '../../../properties/subject/built-in.ts';
import type { Subject } from '../../../properties/subject/subject.ts';
import { addScaled, norm, type Numbers } from '../../../src/linalg/vector.ts';
import { noise } from './noise.ts';

/** Moves a list of numbers by a relative error of at most `accuracy`. Equal lists move alike. */
type Perturbation = (values: Numbers, accuracy: number) => number[];

export const entrywise: Perturbation = (values, accuracy) => {
  const errors = noise(values, values.length);
  return Array.from(values, (value, i) => value * (1 + accuracy * errors[i]));
};

/** By the whole of the accuracy, in a random direction: small entries and zeros lose all their digits. */
export const normwise: Perturbation = (values, accuracy) => {
  const direction = noise(values, values.length);
  return [...addScaled(values, (accuracy * norm(values)) / norm(direction), direction)];
};

/** As printing with just enough digits does. */
export const rounded: Perturbation = (values, accuracy) =>
  Array.from(values, (value) => Number(value.toPrecision(1 + Math.ceil(-Math.log10(2 * accuracy)))));

/** The built-in solver, which declares this accuracy and uses it up in every answer and every trace record. */
export function perturbed(perturbation: Perturbation, accuracy: number): Subject {
  const exact = assembleSubject({}, { accuracy });
  const vector = (values: Numbers): number[] => perturbation(values, accuracy);
  const scalar = (value: number): number => vector([value])[0];
  // Multipliers are separate quantities, of any sizes and each positive: an error in their norm would be a fault.
  const scalars = (values: Numbers): number[] => Array.from(values, scalar);
  return {
    ...exact,
    inner: (params) => scalar(exact.inner(params)),
    project: (params) => vector(exact.project(params)),
    retract: (params) => vector(exact.retract(params)),
    exp: (params) => vector(exact.exp(params)),
    log: (params) => vector(exact.log(params)),
    distance: (params) => scalar(exact.distance(params)),
    transport: (params) => vector(exact.transport(params)),
    gradient: (params) => vector(exact.gradient(params)),
    hessian: (params) => vector(exact.hessian(params)),
    step: (params) => vector(exact.step(params)),
    barrier(params) {
      const { merit, c, Hd, dy } = exact.barrier(params);
      return { merit: scalar(merit), c: vector(c), Hd: vector(Hd), dy: scalars(dy) };
    },
    clip: (params) => scalars(exact.clip(params)),
    solve(params) {
      const { x, y, status, trace } = exact.solve(params);
      const records = trace.map((record) => ({
        mu: scalar(record.mu),
        radius: scalar(record.radius),
        x: vector(record.x),
        y: scalars(record.y),
        d: vector(record.d),
        trial: vector(record.trial),
      }));
      return { x: vector(x), y: scalars(y), status, trace: records };
    },
  };
}
