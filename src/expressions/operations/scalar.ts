import { accumulate, dot, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import type { Local, Operation } from './operation.ts';

/** A number-valued function of one input, at one point. */
export interface ScalarAt {
  readonly value: number;
  gradient(): Vector;
  /** ∇²f·v */
  hessian(v: Vector): Vector;
  shaken?: Local['shaken'];
}

export function scalarOperation(at: (input: Vector) => ScalarAt): Operation {
  return ([input]) => {
    const local = at(input);
    const gradient = once(local.gradient);
    return {
      value: Float64Array.of(local.value),
      shaken: local.shaken,
      push: ([v], out) => v && (out[0] += dot(gradient(), v)),
      pull: (adjoint, [out]) => out && accumulate(out, adjoint[0], gradient()),
      curve:
        (adjoint) =>
        ([v], [out]) =>
          v && out && accumulate(out, adjoint[0], local.hessian(v)),
    };
  };
}
