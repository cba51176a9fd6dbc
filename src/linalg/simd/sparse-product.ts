// A sparse matrix times a dense one in WebAssembly SIMD. A strip of the dense columns is packed row by row, so that a
// stored entry meets its partners side by side, and the strip's sums stay in registers.
import type { SparseMatrix } from '../sparse.ts';
import type { Vector } from '../vector.ts';
import { advance, f64x2, get, i32, repeat, set, upTo, when, type Code, type Source } from './wasm.ts';
import { BYTES, LONG, sharedWorkspace } from './workspace.ts';

const WIDEST = 12;
const INDEX_BYTES = Int32Array.BYTES_PER_ELEMENT;

/** Parameters, other integers, then pairs. DENSE has its rows DOWN bytes apart, and its columns ACROSS. */
const [ROWS, DENSE, DOWN, ACROSS, STRIP, STARTS, INDICES, VALUES, LEFT, AT, FACTOR, SUMS] = Array(12).keys();

const pairsIn = (width: number): number => Math.ceil(width / 2);
const source = (body: Code): Source => ({ parameters: LEFT, integers: FACTOR - LEFT, pairs: 1 + WIDEST / 2, body });
/** Does something at AT for each column of DENSE's row, and then goes on to the next row. */
const alongRow = (width: number, each: (j: number) => Code): Code[] => [
  set(AT, get(DENSE)),
  ...upTo(width).flatMap((j) => [each(j), advance(AT, get(ACROSS))]),
  advance(DENSE, get(DOWN)),
];

/** STRIP ← DENSE. Each entry is written twice and then half overwritten, so an odd strip repeats its last column. */
const packSource = (width: number): Source =>
  source(
    repeat(
      ROWS,
      ...alongRow(width, (j) => f64x2.store(get(STRIP), j * BYTES, f64x2.loadTwice(get(AT)))),
      advance(STRIP, i32.const(2 * BYTES * pairsIn(width))),
    ),
  );

/** DENSE += weight·A·STRIP, where the weight is the workspace's first entry. */
function multiplySource(width: number): Source {
  const pairs = upTo(pairsIn(width));
  const addEntry = [
    set(FACTOR, f64x2.loadTwice(get(VALUES))),
    set(AT, i32.add(get(STRIP), i32.mul(i32.load(get(INDICES)), i32.const(2 * BYTES * pairs.length)))),
    ...pairs.map((j) =>
      set(SUMS + j, f64x2.add(get(SUMS + j), f64x2.mul(get(FACTOR), f64x2.load(get(AT), 2 * BYTES * j)))),
    ),
    advance(VALUES, i32.const(BYTES)),
    advance(INDICES, i32.const(INDEX_BYTES)),
  ];
  return source(
    repeat(
      ROWS,
      ...pairs.map((j) => set(SUMS + j, f64x2.zero)),
      set(LEFT, i32.sub(i32.load(get(STARTS), INDEX_BYTES), i32.load(get(STARTS)))),
      advance(STARTS, i32.const(INDEX_BYTES)),
      when(get(LEFT), repeat(LEFT, ...addEntry)),
      ...pairs.map((j) => set(SUMS + j, f64x2.mul(f64x2.loadTwice(i32.const(0)), get(SUMS + j)))),
      ...alongRow(width, (j) =>
        f64x2.storeHalf(get(AT), 0, f64x2.add(f64x2.loadTwice(get(AT)), get(SUMS + (j >> 1))), j % 2),
      ),
    ),
  );
}

/** `addSparseProduct`, to the same bits. Undefined, with nothing done, if it cannot run or would not pay. */
export function addSimdSparseProduct(
  out: Vector,
  weight: number,
  { rows, columns, starts, indices, values }: SparseMatrix,
  x: Vector,
  width: number,
  turned: boolean,
): Vector | undefined {
  const stripWidth = Math.ceil(width / Math.ceil(width / WIDEST));
  const packed = 2 * pairsIn(stripWidth) * columns + 1;
  const room = out.length + x.length + packed + 2 * values.length + rows;
  const space = values.length * width >= 4 * LONG ? sharedWorkspace()?.begin(room) : undefined;
  if (!space) return undefined;
  const [outAt, xAt, strip] = [space.hold(out), space.hold(x), BYTES * space.reserve(packed)];
  const [startsAt, indicesAt, valuesAt] = [space.holdIntegers(starts), space.holdIntegers(indices), space.hold(values)];
  const [down, across, outAcross] = turned ? [1, columns, rows] : [width, 1, 1];
  space.heap[0] = weight;
  for (let matrix = 0; matrix < x.length / (columns * width); matrix++) {
    for (let j = 0; j < width; j += stripWidth) {
      const count = Math.min(stripWidth, width - j);
      const from = BYTES * (xAt + matrix * columns * width + j * across);
      const to = BYTES * (outAt + matrix * rows * width + j * outAcross);
      space.routine(packSource, count)(columns, from, BYTES * down, BYTES * across, strip, 0, 0, 0);
      const multiply = space.routine(multiplySource, count);
      multiply(rows, to, BYTES * down, BYTES * outAcross, strip, BYTES * startsAt, BYTES * indicesAt, BYTES * valuesAt);
    }
  }
  space.update(out, outAt);
  return out;
}
