import { BARRIER_FAULTS } from './barrier.ts';
import { CONVERGENCE_FAULTS } from './convergence.ts';
import type { Fault } from './fault.ts';
import { FORMULA_FAULTS } from './geometry-formulas.ts';
import { GENERIC_GEOMETRY_FAULTS } from './geometry-kinds.ts';
import { ITERATION_FAULTS } from './iteration.ts';
import { OWN_RULE_FAULTS } from './own-rules.ts';
import { STEP_FAULTS } from './step.ts';
import { inSinglePrecisionToo } from './single.ts';
import { KNOWN_FAULTS } from '../public/known.ts';
import { BAND_FAULTS } from './bands.ts';

const OWN = [
  ...GENERIC_GEOMETRY_FAULTS,
  ...FORMULA_FAULTS,
  ...STEP_FAULTS,
  ...BARRIER_FAULTS,
  ...ITERATION_FAULTS,
  ...CONVERGENCE_FAULTS,
  ...OWN_RULE_FAULTS,
];

export const FAULTS: readonly Fault[] = [...OWN, ...inSinglePrecisionToo(OWN), ...BAND_FAULTS, ...KNOWN_FAULTS];
