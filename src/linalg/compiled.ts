// Calls a kernel's WebAssembly. V8 checks every index of a typed array, uses no SIMD and compiles a loop only once it
// has run slowly for a while, so copying the arrays in and out is by far the quicker.
import { aligned, heapFor, type Heap, type Operand } from './heap.ts';
import { zeros } from './storage.ts';

/** With fewer entries than this in all a loop runs as it stands, which trades SIMD for the cost of a call. */
export const LONG = 256;
const BYTES = Float64Array.BYTES_PER_ELEMENT;
/** The stack must hold a call's arrays and twice as much scratch. The constants then have room for several calls'. */
const SPACE_FACTOR = 3;

const places = new WeakMap<Operand, { generation?: object; address: number }>();

/** A view of entries that no longer change, which kernels need not copy each time. */
export function constant<Array extends Operand>(entries: Array): Array {
  if (entries.length < LONG / 4 || places.has(entries)) return entries;
  const view = entries.subarray() as Array;
  places.set(view, { address: 0 });
  return view;
}

type Kernel<Parameters extends unknown[], Result> = (...parameters: Parameters) => Result;

/**
 * The kernel, run as WebAssembly where that is possible and pays. It changes only its first `outputs` parameters,
 * which share no entry with another. A boolean result may come back as 0 or 1.
 */
export function compiled<Parameters extends (Operand | number | boolean)[], Result>(
  kernel: Kernel<Parameters, Result>,
  outputs: number,
): Kernel<Parameters, Result | (Result extends boolean ? number : never)> {
  let last: { heap?: Heap; run?: Heap['kernels'][string] } = {};
  return (...given) => {
    let bytes = 0;
    for (let k = 0; k < given.length; k++) if (typeof given[k] === 'object') bytes += (given[k] as Operand).byteLength;
    const heap = bytes >= LONG * BYTES ? heapFor(SPACE_FACTOR * bytes) : undefined;
    // A bundler numbers a name that two modules share, and a minifier leaves none.
    if (heap && heap !== last.heap) last = { heap, run: heap.kernels[kernel.name.replace(/\$?\d+$/, '')] };
    if (!heap || !last.run) return kernel(...given);

    heap.makeRoomForConstants(bytes);
    const passed: unknown[] = given.slice();
    let free = heap.top;
    for (let k = 0; k < given.length; k++) {
      const entries = given[k];
      if (typeof entries !== 'object') continue;
      if (entries.buffer === heap.buffer) {
        passed[k] = entries.byteOffset;
        continue;
      }
      const place = k < outputs ? undefined : places.get(entries);
      if (place) {
        if (place.generation !== heap.generation)
          [place.generation, place.address] = [heap.generation, heap.keep(entries, place.generation !== undefined)];
        passed[k] = place.address;
      } else {
        heap.write(entries, (passed[k] = free));
        free += aligned(entries.byteLength);
      }
    }
    heap.scratchFrom(free);
    const result = last.run(...passed);
    for (let k = 0; k < outputs; k++)
      if ((passed[k] as number) >= heap.top) heap.read(given[k] as Operand, passed[k] as number);
    return result as Result;
  };
}

/** Vectors of zeros that kernels need not copy, for an inner loop. They must not be used once `use` has returned. */
export function withWorkVectors<Result>(
  count: number,
  length: number,
  use: (vectors: Float64Array[]) => Result,
): Result {
  const step = aligned(length * BYTES);
  // With room for the calls that they will be in, or the heap would be replaced at once.
  const heap = length >= LONG ? heapFor((count + 4 * SPACE_FACTOR) * step) : undefined;
  if (!heap) return use(Array.from({ length: count }, () => zeros(length)));
  const { top, buffer } = heap;
  heap.top += count * step;
  try {
    return use(Array.from({ length: count }, (_, k) => new Float64Array(buffer, top + k * step, length).fill(0)));
  } finally {
    heap.top = top;
  }
}
