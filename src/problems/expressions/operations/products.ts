import { accumulate, zeros, type Vector } from '../../../linalg/vector.ts';
import { chainSizes, magnitudes, type Operation } from './operation.ts';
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

/** A product for each start of the layouts, which say where the factors lie in the two inputs. */
export function matrixProduct(left: Layout, right: Layout, rows: number, inner: number, columns: number): Operation {
  const result = { starts: left.starts.map((_, k) => k * rows * columns), down: columns, across: 1 };
  return bilinear(
    stridedProduct(result, left, right, rows, inner, columns),
    stridedProduct(left, result, turn(right), rows, columns, inner),
    stridedProduct(right, turn(left), result, inner, rows, columns),
    result.starts.length * rows * columns,
  );
}

/** The sum of the squares of each of `count` equal parts. */
export function sumOfSquares(count: number): Operation {
  /** For each part: out += 2·weights[part]·a */
  function spreadOver(out: Vector, weights: Vector, a: Vector): void {
    for (let part = 0, k = 0; part < count; part++)
      for (const end = k + a.length / count, weight = 2 * weights[part]; k < end; k++) out[k] += weight * a[k];
  }
  function addDots(out: Vector, weight: number, a: Vector, b: Vector): Vector {
    for (let part = 0, k = 0; part < count; part++) {
      let total = 0;
      for (const end = k + a.length / count; k < end; k++) total += a[k] * b[k];
      out[part] += weight * total;
    }
    return out;
  }
  return ([a]) => {
    const value = addDots(zeros(count), 1, a, a);
    const twice = ([p]: Vector[], [q]: Vector[]): Vector => addDots(zeros(count), 2, p, q);
    return {
      value,
      push: ([da], out) => da && addDots(out, 2, a, da),
      pull: (adjoint, [out]) => out && spreadOver(out, adjoint, a),
      curve(adjoint) {
        // In a plain sum all weights are one, and a single long step does the work.
        const isUniform = adjoint.every((weight) => weight === adjoint[0]);
        return ([da], [out]) =>
          da && out && (isUniform ? accumulate(out, 2 * adjoint[0], da) : spreadOver(out, adjoint, da));
      },
      sizes: (inputs) => chainSizes(value, inputs, (p) => twice(p, [magnitudes(a)]), twice),
    };
  };
}
