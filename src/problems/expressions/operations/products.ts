import { multiply, timesTranspose, transpose, transposeTimes } from '../../../linalg/matrix.ts';
import { accumulate, add, dot, zeros, type Vector } from '../../../linalg/vector.ts';
import { chainSizes, magnitudes, type Operation } from './operation.ts';

type Binary = (a: Vector, b: Vector) => Vector;

/** `toLeft(w, b)` and `toRight(a, w)` are the gradients of ⟨w, times(a, b)⟩ in a and in b. */
function bilinear(times: Binary, toLeft: Binary, toRight: Binary): Operation {
  return ([a, b]) => {
    const value = times(a, b);
    return {
      value,
      push([da, db], out) {
        if (da) accumulate(out, 1, times(da, b));
        if (db) accumulate(out, 1, times(a, db));
      },
      pull(adjoint, [left, right]) {
        if (left) accumulate(left, 1, toLeft(adjoint, b));
        if (right) accumulate(right, 1, toRight(a, adjoint));
      },
      curve(adjoint, [da, db], [left, right]) {
        if (left && db) accumulate(left, 1, toLeft(adjoint, db));
        if (right && da) accumulate(right, 1, toRight(da, adjoint));
      },
      sizes(inputs) {
        const crossed = (p: Vector[], q: Vector[]): Vector => add(times(p[0], q[1]), times(q[0], p[1]));
        const factors = [magnitudes(a), magnitudes(b)];
        return chainSizes(value, inputs, (p) => crossed(p, factors), crossed);
      },
    };
  };
}

function entryByEntry(a: Vector, b: Vector): Vector {
  const out = zeros(a.length);
  for (let i = 0; i < a.length; i++) out[i] = a[i] * b[i];
  return out;
}

export const entrywiseProduct = bilinear(entryByEntry, entryByEntry, entryByEntry);

export const matrixProduct = (rows: number, inner: number, columns: number): Operation =>
  bilinear(
    (a, b) => multiply(a, b, inner),
    (w, b) => timesTranspose(w, b, columns),
    (a, w) => transposeTimes(a, w, rows),
  );

/** xᵀZx for a constant n × n matrix. A Hessian product passes over Z + Zᵀ once, where two products would pass twice. */
export function quadraticForm(matrix: Vector, n: number): Operation {
  const hessian = accumulate(transpose(matrix, n), 1, matrix);
  return ([x]) => {
    const gradient = multiply(hessian, x, n);
    const value = Float64Array.of(dot(gradient, x) / 2);
    return {
      value,
      push: ([dx], out) => dx && (out[0] += dot(gradient, dx)),
      pull: (adjoint, [out]) => out && accumulate(out, adjoint[0], gradient),
      curve: (adjoint, [dx], [out]) => dx && out && accumulate(out, adjoint[0], multiply(hessian, dx, n)),
      sizes(inputs) {
        const unsigned = magnitudes(hessian);
        const form = ([p]: Vector[], [q]: Vector[]): Vector => Float64Array.of(dot(p, multiply(unsigned, q, n)));
        return chainSizes(value, inputs, (p) => form(p, [magnitudes(x)]), form);
      },
    };
  };
}
