// The memory in which the SIMD routines work. V8 checks every index of a typed array and uses no SIMD, so a loop in
// WebAssembly is about four times as fast, and copying a vector in takes less time than either.
import { once } from '../../once.ts';
import type { Numbers, Vector } from '../vector.ts';
import { compile, createMemory, type Memory, type Routine, type Source } from './wasm.ts';

export const BYTES = Float64Array.BYTES_PER_ELEMENT;
/** Entries of the shared workspace. Only the pages that are touched take up memory. */
const CAPACITY = 2 ** 24;
/** The first entries carry factors to a routine, and sums back. */
export const SCALARS = 8;
/** A shorter vector is done with sooner than a routine is called. */
export const LONG = 256;

/** Addresses count entries; a routine takes them in bytes. */
export class Workspace {
  readonly heap: Vector;
  /** What lies below this address is in use beyond one operation. */
  kept = SCALARS;
  private next = SCALARS;
  private readonly memory: Memory;
  private readonly routines = new Map<object, Routine[]>();

  constructor(entries: number) {
    this.memory = createMemory(entries * BYTES);
    this.heap = new Float64Array(this.memory.buffer);
  }

  /** Compiled on first use. */
  routine(write: (variant: number) => Source, variant = 0): Routine {
    const variants = this.routines.get(write) ?? [];
    if (variants.length === 0) this.routines.set(write, variants);
    return (variants[variant] ??= compile(this.memory, write(variant)));
  }

  /** Begins an operation, if there is room for so many entries. It frees what the last one reserved. */
  begin(entries: number): this | undefined {
    this.next = this.kept;
    return this.kept + entries + SCALARS <= this.heap.length ? this : undefined;
  }

  reserve(entries: number): number {
    const address = this.next;
    // Even, so that no pair straddles two lines of the cache.
    this.next += entries + (entries % 2);
    return address;
  }

  /** The address of the vector, or of a copy of it. */
  hold(a: Numbers): number {
    if (this.owns(a)) return (a as Vector).byteOffset / BYTES;
    const address = this.reserve(a.length);
    this.heap.set(a, address);
    return address;
  }

  holdIntegers(a: Int32Array): number {
    const address = this.reserve(Math.ceil(a.length / 2));
    new Int32Array(this.memory.buffer, address * BYTES, a.length).set(a);
    return address;
  }

  /** Brings what a routine wrote back to a vector that was held. */
  update(a: Vector, address: number): void {
    if (!this.owns(a)) a.set(this.heap.subarray(address, address + a.length));
  }

  private owns(a: Numbers): boolean {
    return (a as Vector).buffer === this.heap.buffer;
  }
}

const withPair = (): Source => ({ parameters: 0, integers: 0, pairs: 1, body: [] });

/** Undefined where there is no WebAssembly, no SIMD, or no address space for its memory. Plain loops then do the work. */
export function createWorkspace(entries: number): Workspace | undefined {
  try {
    const space = new Workspace(entries + 2 * SCALARS);
    space.routine(withPair);
    return space;
  } catch {
    return undefined;
  }
}

export const sharedWorkspace = once(() => createWorkspace(CAPACITY));

/**
 * Lends vectors of zeros that the routines need not copy, for the inner loop of an iterative method. They are someone
 * else's once `use` has returned. Undefined stands for none: the vectors are short, or there is no room.
 */
export function withLentVectors<Result>(
  count: number,
  length: number,
  use: (vectors: Vector[] | undefined) => Result,
): Result {
  // Half of the room is left for the operands that are copied.
  const space = length >= LONG ? sharedWorkspace()?.begin(2 * count * length) : undefined;
  if (!space) return use(undefined);
  const { kept, heap } = space;
  const addresses = Array.from({ length: count }, () => space.reserve(length));
  space.kept = space.reserve(0);
  try {
    return use(addresses.map((address) => heap.subarray(address, address + length).fill(0)));
  } finally {
    space.kept = kept;
  }
}
