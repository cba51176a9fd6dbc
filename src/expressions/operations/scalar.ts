import { accumulate, dot, sum, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import type { TermSizes } from '../../riptrm/problem.ts';
import { chainSizes, magnitudes, type Local, type Operation } from './operation.ts';

/** A number-valued function of one input, at one point. */
export interface ScalarAt {
  readonly value: number;
  gradient(): Vector;
  /** ∇²f·v */
  hessian(v: Vector): Vector;
  /** For a function of the point itself that knows them. Otherwise they are estimated from the derivatives. */
  termSizes?(): TermSizes;
  shaken?: Local['shaken'];
}

export function scalarOperation(at: (input: Vector) => ScalarAt): Operation {
  return ([input]) => {
    const local = at(input);
    const value = Float64Array.of(local.value);
    const gradient = once(local.gradient);
    return {
      value,
      shaken: local.shaken,
      push: ([v], out) => v && (out[0] += dot(gradient(), v)),
      pull: (adjoint, [out]) => out && accumulate(out, adjoint[0], gradient()),
      curve:
        (adjoint) =>
        ([v], [out]) =>
          v && out && accumulate(out, adjoint[0], local.hessian(v)),
      sizes(inputs) {
        const known = local.termSizes?.();
        const one = (size: number): Vector => Float64Array.of(size);
        if (known) {
          const slope = one(known.gradient);
          return { value: one(known.value), slope, gradient: slope, hessian: one(known.hessian) };
        }
        return chainSizes(
          value,
          inputs,
          ([p]) => one(dot(magnitudes(gradient()), p)),
          ([p], [q]) => one(sum(local.hessian(q).map((entry, i) => Math.abs(entry) * p[i]))),
        );
      },
    };
  };
}
