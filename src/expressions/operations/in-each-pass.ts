import { concatenate, partsOf, type Vector } from '../../linalg/vector.ts';
import type { Local, Operation, PerInput } from './operation.ts';
import { shakenOperation } from './shaken.ts';

/** An operation on one matrix, done to each of the `count` that its one input holds. */
export function inEachPass(count: number, operation: Operation): Operation {
  if (count === 1) return operation;
  const cut = (whole: Vector): Vector[][] => partsOf(whole, count).map((part) => [part]);
  // Derivatives come in the same vectors each time, so those are cut once.
  const known = new WeakMap<Vector, Vector[][]>();
  function cutOnce([whole]: PerInput): Vector[][] {
    const parts = known.get(whole as Vector) ?? cut(whole as Vector);
    known.set(whole as Vector, parts);
    return parts;
  }

  function together(operationOf: (pass: number) => Operation): Operation {
    return ([input]): Local => {
      const locals = cut(input).map((part, k) => operationOf(k)(part));
      return {
        value: concatenate(locals.map(({ value }) => value)),
        push(tangents, out) {
          const [from, to] = [cutOnce(tangents), cutOnce([out])];
          locals.forEach((local, k) => local.push(from[k], to[k][0]));
        },
        pull(adjoint, outs) {
          const [from, to] = [cutOnce([adjoint]), cutOnce(outs)];
          locals.forEach((local, k) => local.pull(from[k][0], to[k]));
        },
        curve(adjoint) {
          const curves = cut(adjoint).map(([part], k) => locals[k].curve?.(part));
          return (tangents, outs) => {
            const [from, to] = [cutOnce(tangents), cutOnce(outs)];
            curves.forEach((curve, k) => curve?.(from[k], to[k]));
          };
        },
        shaken: (random) => together((k) => locals[k].shaken?.(random) ?? shakenOperation(operation, random)),
      };
    };
  }
  return together(() => operation);
}
