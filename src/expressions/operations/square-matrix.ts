import { determinant, invert, singularSystem } from '../../linalg/decompositions.ts';
import { multiplyThree, transpose } from '../../linalg/matrix.ts';
import { add, allFinite, scale, tabulate, zeros, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import { localOfJet, type Jet } from '../matrix-functions/jet.ts';
import type { Operation } from './operation.ts';
import { scalarOperation, type ScalarAt } from './scalar.ts';

/** At the matrix whose inverse is V. */
const inverseJet = (v: Vector, n: number): Jet => ({
  value: () => v,
  first: (e) => scale(-1, multiplyThree(v, e, v, n)),
  second(e) {
    const change = multiplyThree(v, e, v, n);
    return (f) => add(multiplyThree(change, f, v, n), multiplyThree(v, f, change, n));
  },
});

export const inverse =
  (n: number): Operation =>
  ([a]) =>
    localOfJet(inverseJet(invert(a, n).inverse, n), n);

/** NaN where the determinant is negative. */
export const logDeterminant = (n: number): Operation =>
  scalarOperation((a) => {
    const { inverse, pivots } = invert(a, n);
    const gradient = transpose(inverse, n);
    const sign = pivots.reduce((product, pivot) => product * Math.sign(pivot), 1);
    return {
      value: pivots.reduce((total, pivot) => total + Math.log(Math.abs(pivot)), Math.log(sign)),
      gradient: () => gradient,
      hessian: (v) => scale(-1, multiplyThree(gradient, transpose(v, n), gradient, n)),
    };
  });

/** From A = UΣVᵀ and not from the inverse, because a constraint det(A) ≥ 0 is active exactly where A is singular. */
function determinantDerivatives(a: Vector, n: number): Omit<ScalarAt, 'value'> {
  if (!allFinite(a)) return { gradient: () => zeros(n * n).fill(NaN), hessian: () => zeros(n * n).fill(NaN) };
  const { left, values, right } = singularSystem(a, n);
  const sign = Math.sign(determinant(left, n) * determinant(right, n));
  const rotateBack = (b: Vector): Vector => multiplyThree(left, b, transpose(right, n), n);
  /** At (i, j): the signed product of all singular values but those two. */
  const minors = tabulate(n * n, (k) =>
    values.reduce((product, value, l) => (l === k % n || l === Math.floor(k / n) ? product : product * value), sign),
  );
  return {
    gradient: () => rotateBack(minors.map((minor, k) => (k % (n + 1) === 0 ? minor : 0))),
    hessian(v) {
      const e = multiplyThree(transpose(left, n), v, right, n);
      const out = zeros(n * n);
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < n; j++) {
          if (i === j) continue;
          out[i * n + i] += minors[i * n + j] * e[j * n + j];
          out[i * n + j] -= minors[i * n + j] * e[j * n + i];
        }
      }
      return rotateBack(out);
    },
  };
}

export const determinantOperation = (n: number): Operation =>
  scalarOperation((a) => {
    const derivatives = once(() => determinantDerivatives(a, n));
    return {
      value: determinant(a, n),
      gradient: () => derivatives().gradient(),
      hessian: (v) => derivatives().hessian(v),
    };
  });
