// C += A·B in WebAssembly SIMD, blocked as in Goto and van de Geijn (2008): A passes through the cache a panel at a
// time, and a tile of C stays in registers while it is summed.
import type { Vector } from '../vector.ts';
import { addSymmetricProduct } from './symmetric-product.ts';
import { advance, f64x2, get, i32, repeat, set, upTo, type Code, type Source } from './wasm.ts';
import { BYTES, createWorkspace, sharedWorkspace, type Workspace } from './workspace.ts';

/** Entries of A and its partner in one panel, which should fit the first-level cache. */
const PANEL = 4096;
/** The rows of a tile of each width: as many as V8 can sum without running out of registers. */
const TILE_HEIGHTS = [0, 4, 4, 3, 3, 2, 2];
const WIDEST = TILE_HEIGHTS.length - 1;
/** A panel has a multiple of this many rows, which every tile's height divides. */
const PANEL_ROWS = 12;
/** Entries of a matrix that the first levels of the cache no longer hold. */
const WORTH_A_HOME = 2 ** 15;
/** Columns of A from which reading a vector in pairs pays for adding the two sums. */
const LONG_ROW = 64;

/** The routine's parameters, then its other integers. Addresses and steps are in bytes. */
const [A, A_DOWN, A_ACROSS, B, C, STRIDE, TILES, DEPTH, A_AT, B_AT, LEFT] = Array(11).keys();
const INTEGERS = LEFT + 1;

const times = (count: number, local: number): Code => i32.mul(get(local), i32.const(count));

/**
 * Adds to TILES tiles of C, one below another, their sums over DEPTH columns of A. B and C have rows STRIDE apart.
 * If `paired`, an entry of A is a pair too, and each half meets its own column of B.
 */
function tileCode(height: number, width: number, paired: boolean): Code {
  const [rows, pairs] = [upTo(height), upTo(Math.ceil(width / 2))];
  const ofA = INTEGERS;
  const ofB = (j: number): number => ofA + 1 + j;
  const sum = (i: number, j: number): number => ofB(pairs.length) + i * pairs.length + j;
  const isWhole = (j: number): boolean => 2 * j + 1 < width;
  const load = (row: number, j: number): Code => (isWhole(j) ? f64x2.load : f64x2.loadTwice)(get(row), 2 * BYTES * j);
  const store = (j: number, pair: Code): Code =>
    (isWhole(j) ? f64x2.store : f64x2.storeHalf)(get(C), 2 * BYTES * j, pair);
  return repeat(
    TILES,
    ...rows.flatMap((i) => pairs.map((j) => set(sum(i, j), f64x2.zero))),
    set(A_AT, get(A)),
    set(B_AT, get(B)),
    set(LEFT, get(DEPTH)),
    repeat(
      LEFT,
      ...pairs.map((j) => set(ofB(j), load(B_AT, j))),
      ...rows.flatMap((i) => [
        set(ofA, (paired ? f64x2.load : f64x2.loadTwice)(i32.add(get(A_AT), times(i, A_DOWN)))),
        ...pairs.map((j) => set(sum(i, j), f64x2.add(get(sum(i, j)), f64x2.mul(get(ofA), get(ofB(j)))))),
      ]),
      advance(A_AT, get(A_ACROSS)),
      advance(B_AT, get(STRIDE)),
    ),
    ...rows.flatMap((i) => [
      ...pairs.map((j) => store(j, f64x2.add(load(C, j), get(sum(i, j))))),
      advance(C, get(STRIDE)),
    ]),
    advance(A, times(height, A_DOWN)),
  );
}

/** A tile's routine is known by one number, with a decimal digit for each of its traits. */
const variantOf = (height: number, width: number, paired: boolean): number =>
  100 * Number(paired) + 10 * height + width;
function tileSource(variant: number): Source {
  const body = tileCode(Math.floor(variant / 10) % 10, variant % 10, variant >= 100);
  return { parameters: DEPTH + 1, integers: LEFT - DEPTH, pairs: 16, body };
}

const homes = new WeakMap<Vector, Workspace>();
const symmetricOnes = new WeakSet<Vector>();

/**
 * The matrix, or a copy in a memory of its own, from which products read it in place. For a large first factor of many
 * products: copying one that has left the cache takes longer than multiplying a vector by it.
 * If it is said to be `symmetric`, a product with a vector reads half of it.
 */
export function resident(a: Vector, symmetric = false): Vector {
  const home = a.length >= WORTH_A_HOME && !homes.has(a) ? createWorkspace(2 * a.length) : undefined;
  if (!home) return a;
  const address = home.hold(a);
  home.kept = home.reserve(0);
  const copy = home.heap.subarray(address, address + a.length);
  homes.set(copy, home);
  if (symmetric) symmetricOnes.add(copy);
  return copy;
}

/** Adds A·B, or Aᵀ·B, to `out`. False, with nothing done, if that cannot be done here. */
export function addSimdProduct(out: Vector, a: Vector, b: Vector, inner: number, transposeA: boolean): boolean {
  const halved = b.length === inner && symmetricOnes.has(a) ? homes.get(a)?.begin(2 * inner) : undefined;
  if (halved) {
    addSymmetricProduct(halved, out, a, b);
    return true;
  }
  const rows = a.length / inner;
  // A single column would leave half of each pair idle. It is read as two, and the two sums are added at the end.
  const paired = b.length === inner && !transposeA && inner >= LONG_ROW;
  const columns = paired ? 2 : b.length / inner;
  // A is cut along its stored rows, and so is its partner: C for A·B, and B for Aᵀ·B. The third matrix stays whole.
  const [storedRows, storedColumns, partner, whole] = transposeA ? [inner, rows, b, out] : [rows, inner, out, b];
  const step = Math.min(storedRows, PANEL_ROWS * Math.ceil(PANEL / PANEL_ROWS / (storedColumns + columns)));
  const room = whole.length + step * columns;
  const home = homes.get(a)?.begin(room);
  const space = home ?? sharedWorkspace()?.begin(room + step * storedColumns);
  if (!space) return false;
  const { heap } = space;
  const [wholeAt, partnerAt] = [space.hold(whole), space.reserve(step * columns)];
  const panelAt = home ? home.hold(a) : space.reserve(step * storedColumns);
  const [down, across, bAt, cAt] = transposeA
    ? [1, rows, partnerAt, wholeAt]
    : [inner, paired ? 2 : 1, wholeAt, partnerAt];

  const addPanel = (aAt: number, panelRows: number, depth: number): void => {
    for (let j = 0; j < columns; j += WIDEST) {
      const width = Math.min(WIDEST, columns - j);
      // Whole tiles, then a lower one for the rows that are left.
      for (let i = 0; i < panelRows;) {
        const height = Math.min(TILE_HEIGHTS[width], panelRows - i);
        const tiles = Math.floor((panelRows - i) / height);
        const [from, by, to] = [BYTES * (aAt + i * down), BYTES * (bAt + j), BYTES * (cAt + i * columns + j)];
        const run = space.routine(tileSource, variantOf(height, width, paired));
        run(from, BYTES * down, BYTES * across, by, to, BYTES * columns, tiles, depth);
        i += tiles * height;
      }
    }
  };

  for (let first = 0; first < storedRows; first += step) {
    const count = Math.min(step, storedRows - first);
    if (!home) heap.set(a.subarray(first * storedColumns, (first + count) * storedColumns), panelAt);
    const aAt = home ? panelAt + first * storedColumns : panelAt;
    if (paired) {
      heap.fill(0, partnerAt, partnerAt + 2 * count);
      addPanel(aAt, count, inner >> 1);
      for (let i = first, at = partnerAt; i < first + count; i++, at += 2)
        out[i] += heap[at] + heap[at + 1] + (inner % 2 === 0 ? 0 : a[(i + 1) * inner - 1] * b[inner - 1]);
      continue;
    }
    heap.set(partner.subarray(first * columns, (first + count) * columns), partnerAt);
    addPanel(aAt, transposeA ? rows : count, transposeA ? count : inner);
    if (!transposeA) out.set(heap.subarray(partnerAt, partnerAt + count * columns), first * columns);
  }
  if (transposeA) space.update(out, wholeAt);
  return true;
}
