import { accumulate, dot, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import type { TermSizes } from '../../riptrm/problem.ts';
import { chainSizes, magnitudes, mapSizes, type Form, type Local, type Operation } from './operation.ts';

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
        if (known) return mapSizes((order) => Float64Array.of(known[order === 'slope' ? 'gradient' : order]));
        const bound = (signed: Vector, p: Vector): Vector => Float64Array.of(dot(magnitudes(signed), p));
        const second: Form = ([p], [q]) => bound(local.hessian(q), p);
        return chainSizes(value, ([p]) => bound(gradient(), p), second)(inputs);
      },
    };
  };
}
