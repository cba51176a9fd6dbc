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
  const [outs, as, bs, outStep, bStep] = [to.starts, left.starts, right.starts, to.across, right.across];
  for (let k = 0; k < outs.length; k++) {
    const factor = a[as[k]];
    for (let j = 0, at = outs[k], from = bs[k]; j < length; j++, at += outStep, from += bStep)
      out[at] += factor * b[from];
  }
}

/** An inner size of 3, as in every product of rotations of space, with a row of the first factor held in registers. */
function addProductsOfThree(
  out: Vector,
  to: Layout,
  a: Vector,
  left: Layout,
  b: Vector,
  right: Layout,
  rows: number,
  columns: number,
): void {
  const [outs, as, bs] = [to.starts, left.starts, right.starts];
  const [outDown, outAcross, aDown, aAcross, bDown, bAcross] = [
    to.down,
    to.across,
    left.down,
    left.across,
    right.down,
    right.across,
  ];
  for (let k = 0; k < outs.length; k++) {
    for (let i = 0, row = as[k]; i < rows; i++, row += aDown) {
      const first = a[row],
        second = a[row + aAcross],
        third = a[row + 2 * aAcross];
      for (let j = 0, at = outs[k] + i * outDown, from = bs[k]; j < columns; j++, at += outAcross, from += bAcross)
        out[at] += first * b[from] + second * b[from + bDown] + third * b[from + 2 * bDown];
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
  const [outs, as, bs] = [to.starts, left.starts, right.starts];
  const [outDown, outAcross, aDown, aAcross, bDown, bAcross] = [
    to.down,
    to.across,
    left.down,
    left.across,
    right.down,
    right.across,
  ];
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
  if (inner === 3) return (out, a, b) => addProductsOfThree(out, o, a, p, b, q, rows, columns);
  return (out, a, b) => addProducts(out, o, a, p, b, q, rows, inner, columns);
}
