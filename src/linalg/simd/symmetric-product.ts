// A symmetric matrix times a vector in WebAssembly SIMD. The product is bound by memory, so it reads one triangle
// alone, and uses each entry for its row and for its column, as BLAS's dsymv does.
import type { Vector } from '../vector.ts';
import { advance, f64x2, get, i32, repeat, set, upTo, type Source } from './wasm.ts';
import { BYTES, type Workspace } from './workspace.ts';

const BAND = 4;
/** Parameters, then pairs. OWN is the address of the band's own entries of x. */
const [PAIRS, A, DOWN, X, OUT, OWN, ENTRY, PARTNER, COLUMNS, FACTORS] = Array(10).keys();
const SUMS = FACTORS + BAND;

/** A band of rows, left of the diagonal. It leaves each row's two sums in the workspace's first entries. */
function bandSource(): Source {
  const rows = upTo(BAND);
  const plus = (sum: number, factor: number) => set(sum, f64x2.add(get(sum), f64x2.mul(get(ENTRY), get(factor))));
  const body = [
    ...rows.map((i) => set(FACTORS + i, f64x2.loadTwice(get(OWN), i * BYTES))),
    repeat(
      PAIRS,
      set(PARTNER, f64x2.load(get(X))),
      set(COLUMNS, f64x2.load(get(OUT))),
      ...rows.flatMap((i) => [
        set(ENTRY, f64x2.load(i32.add(get(A), i32.mul(get(DOWN), i32.const(i))))),
        plus(SUMS + i, PARTNER),
        plus(COLUMNS, FACTORS + i),
      ]),
      f64x2.store(get(OUT), 0, get(COLUMNS)),
      ...[A, X, OUT].map((address) => advance(address, i32.const(2 * BYTES))),
    ),
    ...rows.map((i) => f64x2.store(i32.const(0), 2 * BYTES * i, get(SUMS + i))),
  ];
  return { parameters: ENTRY, integers: 0, pairs: 3 + 2 * BAND, body: body.flat() };
}

/** Adds A·x to `out`, in a workspace that has room for them. */
export function addSymmetricProduct(space: Workspace, out: Vector, a: Vector, x: Vector): void {
  const [{ heap }, n, band] = [space, x.length, space.routine(bandSource)];
  const [aAt, xAt, outAt] = [space.hold(a), space.hold(x), space.hold(out)];
  for (let first = 0; first < n; first += BAND) {
    const end = Math.min(n, first + BAND);
    // The routine takes whole bands that have something to their left. The rest is done here.
    const done = end - first === BAND ? first : 0;
    if (done > 0)
      band(done / 2, BYTES * (aAt + first * n), BYTES * n, BYTES * xAt, BYTES * outAt, BYTES * (xAt + first));
    for (let i = first; i < end; i++) {
      let total = done > 0 ? heap[2 * (i - first)] + heap[2 * (i - first) + 1] : 0;
      for (let j = done; j < i; j++) {
        total += a[i * n + j] * x[j];
        heap[outAt + j] += a[i * n + j] * x[i];
      }
      heap[outAt + i] += total + a[i * n + i] * x[i];
    }
  }
  space.update(out, outAt);
}
