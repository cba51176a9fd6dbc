// The memory in which compiled kernels work. Its lower half keeps constants from one call to the next. Its upper half
// is a stack: the vectors that are on loan, then the copies that one call needs, then that call's scratch.
import { once } from '../once.ts';
import { FIRST_ADDRESS, FREE_CELL } from './addresses.ts';
import { BINARY } from './binary.ts';

export type Operand = Float64Array | Int32Array;

/** The part of the standard interface that is used, which TypeScript declares only for browsers. */
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Heap['kernels'] };
};

/** WebAssembly's unit of memory. */
const PAGE = 2 ** 16;
/** Scratch that any call may use, however short its arrays: the 60,000 entries that `room` promises. */
const SPARE = 8 * PAGE;
/** Only the pages that are touched take up memory. Addresses must stay below 2³¹. */
const SIZES = { least: 2 ** 27, most: 2 ** 31 };

const compiledModule = once(() => new WebAssembly.Module(Uint8Array.from(atob(BINARY), (byte) => byte.charCodeAt(0))));
/** So that no pair straddles two lines of the cache. */
export const aligned = (bytes: number): number => (bytes + 15) & -16;

/** It never grows: that would detach a buffer, after which V8 checks every typed array in the process for it. */
export class Heap {
  readonly kernels: Record<string, (...parameters: unknown[]) => number>;
  readonly buffer: ArrayBuffer;
  readonly doubles: Float64Array;
  readonly half: number;
  /** Where the stack is free. */
  top: number;
  /** A constant's address holds for as long as this stays the same object. */
  generation = {};
  private readonly ints: Int32Array;
  private constantsEnd = FIRST_ADDRESS;
  /** Most constants last for one iterate, and touching fresh memory is slow, so they begin with little of their half. */
  private allowance = 2 ** 21;
  /** The bytes of this generation's constants that an earlier generation had too. */
  private copiedAgain = 0;

  constructor(bytes: number) {
    const memory = new WebAssembly.Memory({ initial: bytes / PAGE, maximum: bytes / PAGE });
    this.kernels = new WebAssembly.Instance(compiledModule(), { env: { memory } }).exports;
    this.buffer = memory.buffer;
    this.doubles = new Float64Array(this.buffer);
    this.ints = new Int32Array(this.buffer);
    this.top = this.half = bytes / 2;
  }

  write(entries: Operand, address: number): void {
    if (entries instanceof Float64Array) this.doubles.set(entries, address >> 3);
    else this.ints.set(entries, address >> 2);
  }

  read(entries: Operand, address: number): void {
    const whole = entries instanceof Float64Array ? this.doubles : this.ints;
    const first = address / entries.BYTES_PER_ELEMENT;
    entries.set(whole.subarray(first, first + entries.length));
  }

  /** Forgets all constants, unless so many more bytes of them fit. */
  makeRoomForConstants(bytes: number): void {
    if (this.constantsEnd + bytes + PAGE <= this.allowance) return;
    const wanted = Math.max(2 * bytes, 4 * this.copiedAgain) + 2 * PAGE;
    this.allowance = Math.min(this.half, Math.max(this.allowance, wanted));
    if (this.constantsEnd + bytes + PAGE > this.allowance)
      [this.constantsEnd, this.copiedAgain, this.generation] = [FIRST_ADDRESS, 0, {}];
  }

  keep(entries: Operand, again: boolean): number {
    if (again) this.copiedAgain += entries.byteLength;
    const address = this.constantsEnd;
    this.constantsEnd += aligned(entries.byteLength);
    this.write(entries, address);
    return address;
  }

  scratchFrom(address: number): void {
    this.ints[FREE_CELL >> 2] = address;
  }
}

let current: Heap | undefined;
let refused = SIZES.most + 1;

/**
 * A heap whose stack has room for so many bytes. Undefined where there is no WebAssembly, no SIMD, or no address space.
 * A larger one replaces the last, whose loans are then vectors like any other.
 */
export function heapFor(bytes: number): Heap | undefined {
  if (current && current.top + bytes + SPARE <= 2 * current.half) return current;
  const used = current ? current.top - current.half : 0;
  const size = Math.max(SIZES.least, 2 ** Math.ceil(Math.log2(2 * (used + bytes + SPARE))));
  if (size >= refused) return undefined;
  try {
    return (current = new Heap(size));
  } catch {
    refused = size;
    return undefined;
  }
}
