/** It trades fewer allocations for the memory, 32 KiB, that one living vector can hold on to. */
const SLAB_LENGTH = 4096;
let slab = new ArrayBuffer(0);
let slabUsed = SLAB_LENGTH;

/**
 * A new vector. V8 takes microseconds to give a typed array of more than 8 entries its own buffer, which would be
 * most of a run's time, so short vectors are cut from a shared one as Node's Buffers are. No part is handed out
 * twice. In hot code, prefer `mapVector` and `toVector` to `.map` and `.slice`, which pay the full price.
 */
export function zeros(length: number): Float64Array {
  if (!(Number.isInteger(length) && length > 0 && length <= SLAB_LENGTH / 4)) return new Float64Array(length);
  if (slabUsed + length > SLAB_LENGTH) {
    slab = new ArrayBuffer(SLAB_LENGTH * Float64Array.BYTES_PER_ELEMENT);
    slabUsed = 0;
  }
  slabUsed += length;
  return new Float64Array(slab, (slabUsed - length) * Float64Array.BYTES_PER_ELEMENT, length);
}
