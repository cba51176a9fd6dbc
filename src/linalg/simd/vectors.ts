// Loops over long vectors in WebAssembly SIMD. Each gives undefined, with nothing done, if it cannot run.
import type { Numbers, Vector } from '../vector.ts';
import { advance, f64x2, get, i32, repeat, set, upTo, type Code, type Source } from './wasm.ts';
import { BYTES, LONG, sharedWorkspace, type Workspace } from './workspace.ts';

/** Pairs in one turn of a loop. The few entries that are left over are done outside it. */
const PAIRS = 4;
const TURN = 2 * PAIRS;

/** Parameters, then pairs. */
const [TURNS, A, B, C, FIRST, SECOND, SUMS] = Array(7).keys();

/** Runs `each` on every pair of up to three vectors. FIRST and SECOND hold the workspace's first two entries. */
function sweep(each: (entry: (vector: number) => Code, offset: number, k: number) => Code, ...after: Code[]): Source {
  const body = [
    ...[FIRST, SECOND].map((factor, k) => set(factor, f64x2.loadTwice(i32.const(k * BYTES)))),
    repeat(
      TURNS,
      ...upTo(PAIRS).map((k) => each((vector) => f64x2.load(get(vector), 2 * BYTES * k), 2 * BYTES * k, k)),
      ...[A, B, C].map((vector) => advance(vector, i32.const(TURN * BYTES))),
    ),
    ...after,
  ];
  return { parameters: FIRST, integers: 0, pairs: 2 + PAIRS, body: body.flat() };
}

const dotSource = (): Source =>
  sweep(
    (entry, _, k) => set(SUMS + k, f64x2.add(get(SUMS + k), f64x2.mul(entry(A), entry(B)))),
    f64x2.store(
      i32.const(0),
      0,
      upTo(PAIRS)
        .map((k) => get(SUMS + k))
        .reduce((a, b) => f64x2.add(a, b)),
    ),
  );

const mixSource = (): Source =>
  sweep((entry, offset) =>
    f64x2.store(get(A), offset, f64x2.add(f64x2.mul(get(FIRST), entry(A)), f64x2.mul(get(SECOND), entry(B)))),
  );

const productsSource = (): Source =>
  sweep((entry, offset) =>
    f64x2.store(get(A), offset, f64x2.add(entry(A), f64x2.mul(get(FIRST), f64x2.mul(entry(B), entry(C))))),
  );

const spaceFor = (a: Numbers, b: Numbers): Workspace | undefined =>
  a.length >= LONG && a.length === b.length ? sharedWorkspace()?.begin(2 * a.length) : undefined;

export function simdDot(a: Numbers, b: Numbers): number | undefined {
  const space = spaceFor(a, b);
  if (!space) return undefined;
  const turns = Math.floor(a.length / TURN);
  const first = space.hold(a);
  space.routine(dotSource)(turns, BYTES * first, BYTES * (a === b ? first : space.hold(b)), 0);
  let total = space.heap[0] + space.heap[1];
  for (let i = turns * TURN; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** target ← keep·target + factor·b */
export function simdMix(keep: number, target: Vector, factor: number, b: Numbers): Vector | undefined {
  const space = spaceFor(target, b);
  if (!space) return undefined;
  const { heap } = space;
  const turns = Math.floor(b.length / TURN);
  const to = space.hold(target);
  const from = b === target ? to : space.hold(b);
  heap[0] = keep;
  heap[1] = factor;
  space.routine(mixSource)(turns, BYTES * to, BYTES * from, 0);
  for (let i = turns * TURN; i < b.length; i++) heap[to + i] = keep * heap[to + i] + factor * heap[from + i];
  space.update(target, to);
  return target;
}

/** Adds factor·B∘C to A, for `length` entries from each of three addresses. */
function addProducts(space: Workspace, length: number, a: number, factor: number, b: number, c: number): void {
  const { heap } = space;
  const turns = Math.floor(length / TURN);
  heap[0] = factor;
  if (turns > 0) space.routine(productsSource)(turns, BYTES * a, BYTES * b, BYTES * c);
  for (let i = turns * TURN; i < length; i++) heap[a + i] += factor * (heap[b + i] * heap[c + i]);
}

/** Rows as short as this are not worth a call each. */
const SHORT_ROW = 32;

/** For each of the columns in turn: a ← a − normal·v, if those are given, and then a ← a − (x·a)·x. */
export function simdProjectColumns(
  columns: number,
  x: Vector,
  a: Vector,
  v?: Vector,
  normal?: Vector,
): Vector | undefined {
  const space =
    columns > SHORT_ROW && a.length >= LONG ? sharedWorkspace()?.begin(3 * a.length + 2 * columns) : undefined;
  if (!space) return undefined;
  const [xAt, aAt, radial] = [space.hold(x), space.hold(a), space.reserve(columns)];
  const pull = v && normal && [space.hold(v), space.hold(normal)];
  space.heap.fill(0, radial, radial + columns);
  for (let row = 0; row < a.length; row += columns) {
    if (pull) addProducts(space, columns, aAt + row, -1, pull[0] + row, pull[1]);
    addProducts(space, columns, radial, 1, xAt + row, aAt + row);
  }
  for (let row = 0; row < a.length; row += columns) addProducts(space, columns, aAt + row, -1, xAt + row, radial);
  space.update(a, aAt);
  return a;
}
