import { constant } from '../../linalg/compiled.ts';
import { zeros, type Vector } from '../../linalg/vector.ts';
import type { Operation } from './operation.ts';
import { stridedProduct, turn, type AddProduct, type Layout } from './strided-product.ts';

/** `toLeft(out, w, b)` and `toRight(out, a, w)` add the gradients of ⟨w, times(a, b)⟩ in a and in b. */
function bilinear(times: AddProduct, toLeft: AddProduct, toRight: AddProduct, length?: number): Operation {
  return ([a, b]) => {
    const value = zeros(length ?? a.length);
    times(value, a, b);
    return {
      value,
      push(tangents, out) {
        if (tangents[0]) times(out, tangents[0], b);
        if (tangents[1]) times(out, a, tangents[1]);
      },
      pull(adjoint, outs) {
        if (outs[0]) toLeft(outs[0], adjoint, b);
        if (outs[1]) toRight(outs[1], a, adjoint);
      },
      curve: (adjoint) => (tangents, outs) => {
        if (outs[0] && tangents[1]) toLeft(outs[0], adjoint, tangents[1]);
        if (outs[1] && tangents[0]) toRight(outs[1], tangents[0], adjoint);
      },
    };
  };
}

function entryByEntry(out: Vector, a: Vector, b: Vector): void {
  for (let i = 0; i < a.length; i++) out[i] += a[i] * b[i];
}

export const entrywiseProduct = Object.assign(bilinear(entryByEntry, entryByEntry, entryByEntry), { entrywise: {} });

/** A product for each start of the layouts, which say where the factors lie in the two inputs, and which are fixed. */
export function matrixProduct(
  left: Layout,
  right: Layout,
  rows: number,
  inner: number,
  columns: number,
  fixed: readonly boolean[],
): Operation {
  const result = { starts: left.starts.map((_, k) => k * rows * columns), down: columns, across: 1 };
  const product = bilinear(
    stridedProduct(result, left, right, rows, inner, columns),
    stridedProduct(left, result, turn(right), rows, columns, inner),
    stridedProduct(right, turn(left), result, inner, rows, columns),
    result.starts.length * rows * columns,
  );
  // A shaken evaluation brings other constants.
  const views = new WeakMap<Vector, Vector>();
  const kept = (input: Vector): Vector => views.get(input) ?? (views.set(input, constant(input)).get(input) as Vector);
  return (inputs) => product(inputs.map((input, k) => (fixed[k] ? kept(input) : input)));
}
