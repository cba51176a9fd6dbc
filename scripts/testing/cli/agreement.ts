// Runs that mix all that bears on a verdict, for the tests that every front end shows the same one.
import fc from 'fast-check';
import type { KnownFailure } from '../../../properties/runner/known-failures.ts';

export const LAWS = ['dimension', 'metric', 'projection', 'exp'].map((name) => `geometry/${name}`);

const known = (law: string, severity?: KnownFailure['severity']): KnownFailure => ({ law, severity, reason: 'to do' });

/** In seconds. A slow subject answers nothing within it, so that no run depends on the clock. */
const SPENT_AT_ONCE = 0.0001;

export const arbitraryMix = fc
  .record({
    faults: fc.subarray(['project', 'blurred', 'stub'], { maxLength: 2 }),
    /** The request at which the subject dies, never to start again. */
    diesAt: fc.constantFrom(0, 0, 0, 3, 25),
    filter: fc.subarray(LAWS, { minLength: 1 }),
    budget: fc.constantFrom(undefined, undefined, undefined, undefined, SPENT_AT_ONCE),
    shards: fc.constantFrom(1, 2),
    failOn: fc.constantFrom(undefined, 'edge' as const, 'wrong' as const),
    knownFailures: fc.subarray([
      known('geometry/projection'),
      known('geometry/metric', 'digits'),
      known('geometry/dimension', 'wrong'),
    ]),
  })
  .map((mix) => ({ ...mix, faults: mix.budget ? [...mix.faults, 'slow'] : mix.faults }));
