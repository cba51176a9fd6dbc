import type { SpecOf } from '../../src/formats/manifold.ts';
import { singularSystem } from '../../src/linalg/decompositions.ts';
import { identity, multiply, scaleColumns, timesTranspose } from '../../src/linalg/matrix.ts';
import { add, norm, subtract, type Vector } from '../../src/linalg/vector.ts';
import type { Facts } from './facts.ts';

export function fixedRank({ n, p, rank }: SpecOf<'fixed-rank'>): Facts {
  const singularValues = (x: Vector): Vector => singularSystem(x, n).values;
  /** The pseudo-inverse X⁺, and A ↦ (I − XX⁺)·A·(I − X⁺X). */
  function inverseAndCorner(x: Vector) {
    const { left, values, right } = singularSystem(x, n);
    const reciprocals = values.map((value, k) => (k < rank ? 1 / value : 0));
    const inverse = timesTranspose(scaleColumns(right, reciprocals), left, values.length);
    const rows = subtract(identity(n), multiply(x, inverse, p));
    const columns = subtract(identity(p), multiply(inverse, x, n));
    return { inverse, corner: (a: Vector) => multiply(multiply(rows, a, n), columns, p) };
  }
  return {
    defect: (x) => norm(singularValues(x).subarray(rank)) / norm(x),
    tangency: (x) => inverseAndCorner(x).corner,
    turn(x) {
      const { inverse, corner } = inverseAndCorner(x);
      const through = (a: Vector, b: Vector): Vector => multiply(multiply(a, inverse, p), b, n);
      return (v, w) => corner(add(through(v, w), through(w, v)));
    },
    conditioning: (x) => norm(x) / singularValues(x)[rank - 1],
    // Half the distance to the matrices of lower rank.
    reach: (x) => singularValues(x)[rank - 1] / 2,
  };
}
