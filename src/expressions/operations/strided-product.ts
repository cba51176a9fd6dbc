// Many matrix products in one call, with each factor read, and each result added, where it lies.
import { constant } from '../../linalg/compiled.ts';
import { addProducts } from '../../linalg/kernels/products.ts';
import { addLargeProducts, WORTH_COPYING } from '../../linalg/matrix.ts';
import type { Vector } from '../../linalg/vector.ts';

/** Entry (i, j) of matrix k lies at starts[k] + i·down + j·across. */
export interface Layout {
  readonly starts: Int32Array;
  readonly down: number;
  readonly across: number;
}

export const turn = ({ starts, down, across }: Layout): Layout => ({ starts, down: across, across: down });

/** out += a·b */
export type AddProduct = (out: Vector, a: Vector, b: Vector) => void;

/** For factors of rows × inner and inner × columns. */
export function stridedProduct(
  to: Layout,
  left: Layout,
  right: Layout,
  rows: number,
  inner: number,
  columns: number,
): AddProduct {
  const [outs, as, bs] = [to, left, right].map(({ starts }) => constant(starts));
  const add = outs.length * rows * inner * columns < WORTH_COPYING ? addProducts : addLargeProducts;
  // prettier-ignore
  return (out, a, b) => add(
    out, outs, to.down, to.across, a, as, left.down, left.across, b, bs, right.down, right.across,
    rows, inner, columns, outs.length,
  );
}
