import type { Mutant } from './sandbox.ts';

/** Why a surviving mutant is still a correct solver, if it is. */
export const whyHarmless = (_: Mutant): string | undefined => undefined;
