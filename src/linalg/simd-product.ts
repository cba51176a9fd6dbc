// C += A·B in WebAssembly SIMD, blocked as in Goto and van de Geijn (2008): A passes through the cache a panel at a
// time, and a tile of C stays in registers while it is summed.
import { once } from '../once.ts';
import type { Vector } from './vector.ts';
import { compile, createMemory, f64x2, get, i32, repeat, set, type Code, type Routine } from './wasm.ts';

const BYTES = Float64Array.BYTES_PER_ELEMENT;
/** Entries of the workspace. Only the pages that a product touches take up memory. */
const CAPACITY = 2 ** 23;
/** Entries of A and its partner in one panel, which should fit the first-level cache. */
const PANEL = 4096;
/** The rows of a tile of each width: as many as V8 can sum without running out of registers. */
const TILE_HEIGHTS = [0, 4, 4, 3, 3, 2, 2];
const WIDEST = TILE_HEIGHTS.length - 1;
/** A panel has a multiple of this many rows, which every tile's height divides. */
const PANEL_ROWS = 12;
const WORTH_A_HOME = 2 ** 15;
const LONG_ROW = 64;

/** The routine's parameters, then its other integers. Addresses and steps are in bytes. */
const [A, A_DOWN, A_ACROSS, B, C, STRIDE, TILES, DEPTH, A_AT, B_AT, LEFT] = Array(11).keys();
const INTEGERS = LEFT + 1;

const upTo = (count: number): number[] => [...Array(count).keys()];
const advance = (local: number, step: Code): Code => set(local, i32.add(get(local), step));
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
    (isWhole(j) ? f64x2.store : f64x2.storeFirst)(get(C), 2 * BYTES * j, pair);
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

interface Workspace {
  readonly heap: Vector;
  tile(height: number, width: number, paired: boolean): Routine;
}

/** Undefined where there is no WebAssembly, no SIMD, or no address space for its memory. */
function createWorkspace(entries: number): Workspace | undefined {
  try {
    const memory = createMemory(entries * BYTES);
    const routines: Routine[] = [];
    const locals = { parameters: DEPTH + 1, integers: LEFT - DEPTH, pairs: 16 };
    const tile: Workspace['tile'] = (height, width, paired) =>
      (routines[2 * (height * WIDEST + width) + Number(paired)] ??= compile(
        memory,
        locals,
        tileCode(height, width, paired),
      ));
    tile(1, 1, false);
    return { heap: new Float64Array(memory.buffer), tile };
  } catch {
    return undefined;
  }
}

const shared = once(() => createWorkspace(CAPACITY));
const homes = new WeakMap<Vector, Workspace>();

/**
 * The matrix, or a copy in a memory of its own, from which products read it in place. For a large first factor of many
 * products: copying one that has left the cache takes longer than multiplying a vector by it.
 */
export function resident(a: Vector): Vector {
  const home = a.length >= WORTH_A_HOME && !homes.has(a) ? createWorkspace(2 * a.length) : undefined;
  if (!home) return a;
  const copy = home.heap.subarray(0, a.length);
  copy.set(a);
  homes.set(copy, home);
  return copy;
}

/** Adds A·B, or Aᵀ·B, to `out`. False, with nothing done, if that cannot be done here. */
export function addSimdProduct(out: Vector, a: Vector, b: Vector, inner: number, transposeA: boolean): boolean {
  const rows = a.length / inner;
  // A single column would leave half of each pair idle. It is read as two, and the two sums are added at the end.
  const paired = b.length === inner && !transposeA && inner >= LONG_ROW;
  const columns = paired ? 2 : b.length / inner;
  // A is cut along its stored rows, and so is its partner: C for A·B, and B for Aᵀ·B. The third matrix stays whole.
  const [storedRows, storedColumns, partner, whole] = transposeA ? [inner, rows, b, out] : [rows, inner, out, b];
  const step = Math.min(storedRows, PANEL_ROWS * Math.ceil(PANEL / PANEL_ROWS / (storedColumns + columns)));
  const room = whole.length + step * columns;
  const home = room <= a.length ? homes.get(a) : undefined;
  const wholeAt = home ? a.length : step * storedColumns;
  const space = home ?? (wholeAt + room <= CAPACITY ? shared() : undefined);
  if (!space) return false;
  const { heap, tile } = space;
  const partnerAt = wholeAt + whole.length;
  const [down, across, bAt, cAt] = transposeA
    ? [1, rows, partnerAt, wholeAt]
    : [inner, paired ? 2 : 1, wholeAt, partnerAt];

  function addPanel(aAt: number, panelRows: number, depth: number): void {
    for (let j = 0; j < columns; j += WIDEST) {
      const width = Math.min(WIDEST, columns - j);
      // Whole tiles, then a lower one for the rows that are left.
      for (let i = 0; i < panelRows;) {
        const height = Math.min(TILE_HEIGHTS[width], panelRows - i);
        const tiles = Math.floor((panelRows - i) / height);
        const [from, by, to] = [BYTES * (aAt + i * down), BYTES * (bAt + j), BYTES * (cAt + i * columns + j)];
        tile(height, width, paired)(from, BYTES * down, BYTES * across, by, to, BYTES * columns, tiles, depth);
        i += tiles * height;
      }
    }
  }

  heap.set(whole, wholeAt);
  for (let first = 0; first < storedRows; first += step) {
    const count = Math.min(step, storedRows - first);
    if (!home) heap.set(a.subarray(first * storedColumns, (first + count) * storedColumns));
    const aAt = home ? first * storedColumns : 0;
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
  if (transposeA) out.set(heap.subarray(wholeAt, partnerAt));
  return true;
}
