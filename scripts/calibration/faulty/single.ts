// Faults that single precision must not excuse.
import { inSingle } from '../correct/single.ts';
import type { Fault } from './fault.ts';

/** Of these faults: those of 1% or more in geometry, steps and the barrier, and first-order retractions. */
export const inSinglePrecisionToo = (faults: readonly Fault[]): Fault[] =>
  faults
    .filter(
      ({ name, group }) =>
        /QR retraction|^(sphere|spd|rotations|cauchy|exact|merit|c|H|dy): (?!acceleration).*(off by 1%|1% too)/.test(
          name,
        ) && group !== 'iteration',
    )
    .map((fault) => ({ ...fault, name: `${fault.name}, in single precision`, subject: inSingle(fault.subject) }));
