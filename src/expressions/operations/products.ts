import { constant } from '../../linalg/compiled.ts';
import type { Entries } from '../../linalg/growing-rows.ts';
import { accumulate, addDots, addMultiples, zeros, type Vector } from '../../linalg/vector.ts';
import { chainSizes, magnitudes, MOST_PER_ROW, type Operation } from './operation.ts';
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
      sizes(inputs) {
        function crossed(p: Vector[], q: Vector[]): Vector {
          const out = zeros(value.length);
          times(out, p[0], q[1]);
          times(out, q[0], p[1]);
          return out;
        }
        const factors = [magnitudes(a), magnitudes(b)];
        return chainSizes(value, inputs, (p) => crossed(p, factors), crossed);
      },
    };
  };
}

function entryByEntry(out: Vector, a: Vector, b: Vector): void {
  for (let i = 0; i < a.length; i++) out[i] += a[i] * b[i];
}

export const entrywiseProduct = bilinear(entryByEntry, entryByEntry, entryByEntry);

/** The Jacobian of the products in their left factors. */
function entriesInLeft(
  result: Layout,
  left: Layout,
  right: Layout,
  b: Vector,
  [rows, inner, columns]: readonly number[],
): Entries {
  const length = result.starts.length * rows * inner * columns;
  const [down, across, weights] = [new Int32Array(length), new Int32Array(length), zeros(length)];
  for (let k = 0, next = 0; next < length; k++) {
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        for (let l = 0; l < inner; l++, next++) {
          down[next] = result.starts[k] + i * result.down + j * result.across;
          across[next] = left.starts[k] + i * left.down + l * left.across;
          weights[next] = b[right.starts[k] + l * right.down + j * right.across];
        }
      }
    }
  }
  return { down, across, weights };
}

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
  const shape = [rows, inner, columns] as const;
  function jacobian([a, b]: readonly Vector[]): (Entries | undefined)[] | undefined {
    if (inner > MOST_PER_ROW || fixed[0] === fixed[1]) return undefined;
    return fixed[1]
      ? [entriesInLeft(result, left, right, b, shape), undefined]
      : [undefined, entriesInLeft(turn(result), turn(right), turn(left), a, [columns, inner, rows])];
  }
  return (inputs) => ({
    ...product(inputs.map((input, k) => (fixed[k] ? kept(input) : input))),
    jacobian: () => jacobian(inputs),
  });
}

/** The sum of the squares of each of `count` equal parts. */
export function sumOfSquares(count: number): Operation {
  return ([a]) => {
    const value = addDots(zeros(count), 1, a, a);
    const twice = ([p]: Vector[], [q]: Vector[]): Vector => addDots(zeros(count), 2, p, q);
    return {
      value,
      push: ([da], out) => da && addDots(out, 2, a, da),
      pull: (adjoint, [out]) => out && addMultiples(out, 2, adjoint, a),
      curve(adjoint) {
        // In a plain sum all weights are one, and a single long step does the work.
        const isUniform = adjoint.every((weight) => weight === adjoint[0]);
        return ([da], [out]) =>
          da && out && (isUniform ? accumulate(out, 2 * adjoint[0], da) : addMultiples(out, 2, adjoint, da));
      },
      sizes: (inputs) => chainSizes(value, inputs, (p) => twice(p, [magnitudes(a)]), twice),
    };
  };
}
