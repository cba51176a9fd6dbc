import { BARRIER_FAULTS } from './barrier.ts';
import { CONVERGENCE_FAULTS } from './convergence.ts';
import type { Fault } from './fault.ts';
import { FORMULA_FAULTS } from './geometry-formulas.ts';
import { GENERIC_GEOMETRY_FAULTS } from './geometry-kinds.ts';
import { ITERATION_FAULTS } from './iteration.ts';
import { OWN_RULE_FAULTS } from './own-rules.ts';
import { PRECONDITIONED_FAULTS } from './preconditioned.ts';
import { STEP_FAULTS } from './step.ts';
import { inSinglePrecisionToo } from './single.ts';
import { KNOWN_FAULTS } from '../public/known.ts';
import { BAND_FAULTS } from './bands.ts';
import { GROUPS } from '../../../properties/law.ts';

const OWN = [
  ...GENERIC_GEOMETRY_FAULTS,
  ...FORMULA_FAULTS,
  ...STEP_FAULTS,
  ...PRECONDITIONED_FAULTS,
  ...BARRIER_FAULTS,
  ...ITERATION_FAULTS,
  ...CONVERGENCE_FAULTS,
  ...OWN_RULE_FAULTS,
];

/** Our own, by group, and then those with a purpose of their own. */
export const FAULTS_BY_SOURCE: Record<string, readonly Fault[]> = {
  ...Object.fromEntries(GROUPS.map((name) => [name, OWN.filter(({ group }) => group === name)])),
  'single precision': inSinglePrecisionToo(OWN),
  'random bands': BAND_FAULTS,
  'real bugs that were known': KNOWN_FAULTS,
};

export const FAULTS: readonly Fault[] = Object.values(FAULTS_BY_SOURCE).flat();
