// Many matrix products in one call, with each factor read, and each result added, where it lies.
import { multiply, timesTranspose, transpose, transposeTimes } from '../../../linalg/matrix.ts';
import type { Vector } from '../../../linalg/vector.ts';

/** Entry (i, j) of matrix k lies at starts[k] + i·down + j·across. */
export interface Layout {
  readonly starts: Int32Array;
  readonly down: number;
  readonly across: number;
}

export const turn = ({ starts, down, across }: Layout): Layout => ({ starts, down: across, across: down });

/** out += a·b */
export type AddProduct = (out: Vector, a: Vector, b: Vector) => void;

/** Such a product needs its three matrices unbroken, by rows or by columns. A pair of vectors gains nothing from it. */
export const usesDenseKernel = (rows: number, inner: number, columns: number): boolean =>
  rows * inner * columns >= 1000 && rows * inner * columns > Math.max(rows, inner, columns);

function byDenseKernel(
  to: Layout,
  left: Layout,
  right: Layout,
  rows: number,
  inner: number,
  columns: number,
): AddProduct {
  const isTurned = ({ across }: Layout, height: number, width: number): boolean =>
    height > 1 && width > 1 && across > 1;
  if (isTurned(to, rows, columns)) {
    const swapped = byDenseKernel(turn(to), turn(right), turn(left), columns, inner, rows);
    return (out, a, b) => swapped(out, b, a);
  }
  const [turnA, turnB] = [isTurned(left, rows, inner), isTurned(right, inner, columns)];
  return (out, a, b) => {
    for (let k = 0; k < to.starts.length; k++) {
      const p = a.subarray(left.starts[k], left.starts[k] + rows * inner);
      const q = b.subarray(right.starts[k], right.starts[k] + inner * columns);
      const onto = out.subarray(to.starts[k], to.starts[k] + rows * columns);
      if (!turnA) (turnB ? timesTranspose : multiply)(p, q, inner, onto);
      else if (!turnB) transposeTimes(p, q, inner, onto);
      else if (rows < columns) timesTranspose(transpose(p, inner), q, inner, onto);
      else transposeTimes(p, transpose(q, columns), inner, onto);
    }
  };
}

/** A number times a row, for each k. */
function addMultiples(
  out: Vector,
  to: Layout,
  a: Vector,
  left: Layout,
  b: Vector,
  right: Layout,
  length: number,
): void {
  const { starts: outs, across: outStep } = to;
  const [{ starts: as }, { starts: bs, across: bStep }] = [left, right];
  for (let k = 0; k < outs.length; k++) {
    const factor = a[as[k]];
    for (let j = 0, at = outs[k], from = bs[k]; j < length; j++, at += outStep, from += bStep)
      out[at] += factor * b[from];
  }
}

/** 3 × 3 matrices, such as rotations of space, with the second factor held in registers. */
function addProductsOfThree(out: Vector, to: Layout, a: Vector, left: Layout, b: Vector, right: Layout): void {
  const { starts: outs, down: outDown, across: outAcross } = to;
  const { starts: as, down: aDown, across: aAcross } = left;
  const { starts: bs, down, across } = right;
  for (let k = 0; k < outs.length; k++) {
    const top = bs[k],
      middle = top + down,
      bottom = middle + down;
    // prettier-ignore
    const b00 = b[top], b01 = b[top + across], b02 = b[top + 2 * across],
      b10 = b[middle], b11 = b[middle + across], b12 = b[middle + 2 * across],
      b20 = b[bottom], b21 = b[bottom + across], b22 = b[bottom + 2 * across];
    for (let i = 0, row = as[k], at = outs[k]; i < 3; i++, row += aDown, at += outDown) {
      const first = a[row],
        second = a[row + aAcross],
        third = a[row + 2 * aAcross];
      out[at] += first * b00 + second * b10 + third * b20;
      out[at + outAcross] += first * b01 + second * b11 + third * b21;
      out[at + 2 * outAcross] += first * b02 + second * b12 + third * b22;
    }
  }
}

function addProducts(
  out: Vector,
  to: Layout,
  a: Vector,
  left: Layout,
  b: Vector,
  right: Layout,
  rows: number,
  inner: number,
  columns: number,
): void {
  const { starts: outs, down: outDown, across: outAcross } = to;
  const { starts: as, down: aDown, across: aAcross } = left;
  const { starts: bs, down: bDown, across: bAcross } = right;
  for (let k = 0; k < outs.length; k++) {
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        let total = 0;
        for (let l = 0, p = as[k] + i * aDown, q = bs[k] + j * bAcross; l < inner; l++, p += aAcross, q += bDown)
          total += a[p] * b[q];
        out[outs[k] + i * outDown + j * outAcross] += total;
      }
    }
  }
}

/** For factors of rows × inner and inner × columns. */
export function stridedProduct(
  to: Layout,
  left: Layout,
  right: Layout,
  rows: number,
  inner: number,
  columns: number,
): AddProduct {
  if (usesDenseKernel(rows, inner, columns)) return byDenseKernel(to, left, right, rows, inner, columns);
  // One shape of object for all layouts keeps the loops' code specialised.
  const [o, p, q] = [to, left, right].map((layout) => turn(turn(layout)));
  const [turnedO, turnedP] = [turn(o), turn(p)];
  if (inner === 1 && rows === 1) return (out, a, b) => addMultiples(out, o, a, p, b, q, columns);
  if (inner === 1 && columns === 1) return (out, a, b) => addMultiples(out, turnedO, b, q, a, turnedP, rows);
  if (rows === 3 && inner === 3 && columns === 3) return (out, a, b) => addProductsOfThree(out, o, a, p, b, q);
  return (out, a, b) => addProducts(out, o, a, p, b, q, rows, inner, columns);
}
