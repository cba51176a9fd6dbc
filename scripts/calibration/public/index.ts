// Faults rebuilt from public reports and fixes, and taken as found: none was chosen or shaped by what the suite catches.
import { MATRIX_FAULTS } from './matrices.ts';
import { ROTATION_FAULTS } from './rotations.ts';
import { SOLVER_FAULTS } from './solvers.ts';
import { SPHERE_FAULTS } from './spheres.ts';
import type { ReportedFault } from './witness.ts';

export const PUBLIC_FAULTS: ReportedFault[] = [
  ...ROTATION_FAULTS,
  ...SPHERE_FAULTS,
  ...MATRIX_FAULTS,
  ...SOLVER_FAULTS,
];
