// A function of a square matrix at one matrix, with its first two derivatives, and the chain rule for such.
import { transpose } from '../../linalg/matrix.ts';
import { accumulate, scale, zeros, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import type { Local } from '../operations/operation.ts';
import type { ScalarAt } from '../operations/scalar.ts';

export interface Jet {
  value(): Vector;
  /** Df(A)[E] */
  first(e: Vector): Vector;
  /** F ↦ D²f(A)[E, F], with the work that depends on E alone done once. */
  second(e: Vector): (f: Vector) => Vector;
  /** Only for speed: the trace of that power of f(A), as a function of A. */
  trace?(power: 1 | 2): ScalarAt;
}

/** What stands for the rounding of a result, or of a step towards it: nothing, or a shake. */
export type Rounding = (a: Vector) => Vector;

/** With a power series, ⟨W, Df(A)[E]⟩ = ⟨Df(A)[Wᵀ]ᵀ, E⟩, so gradients need no formulas of their own. */
const pulled = (jet: Jet, w: Vector, n: number): Vector => transpose(jet.first(transpose(w, n)), n);

export const localOfJet = (jet: Jet, n: number): Local => ({
  value: jet.value(),
  push: ([da], out) => da && accumulate(out, 1, jet.first(da)),
  pull: (adjoint, [out]) => out && accumulate(out, 1, pulled(jet, adjoint, n)),
  curve(adjoint) {
    const bend = jet.second(transpose(adjoint, n));
    return ([da], [out]) => da && out && accumulate(out, 1, transpose(bend(da), n));
  },
});

export function undefinedJet(n: number): Jet {
  const value = (): Vector => zeros(n * n).fill(NaN);
  return { value, first: value, second: () => value };
}

/** Each stage is taken at the value of the one before. */
export function composed(stages: readonly Jet[], rounded: Rounding): Jet {
  return {
    value: once(() => rounded(stages[stages.length - 1].value())),
    first: (e) => stages.reduce((change, stage) => rounded(stage.first(change)), e),
    second(e) {
      let along = e;
      const seconds = stages.map((stage, k) => stage.second(k === 0 ? e : (along = stages[k - 1].first(along))));
      return (f) => {
        let [change, bend] = [f, seconds[0](f)];
        for (let k = 1; k < stages.length; k++) {
          change = rounded(stages[k - 1].first(change));
          bend = accumulate(rounded(stages[k].first(bend)), 1, rounded(seconds[k](change)));
        }
        return bend;
      };
    },
  };
}

/** A stage whose derivative is a multiple, and whose value the caller knows. */
export const affine = (factor: number, value: Vector): Jet => ({
  value: () => value,
  first: (e) => scale(factor, e),
  second: () => () => zeros(value.length),
});
