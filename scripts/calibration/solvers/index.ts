// Whole solvers for calibrating the laws `solver/`. The first two lists were written from the protocol alone.
export { FAULTY_SOLVERS } from './faulty/index.ts';
export { SOUND_SOLVERS } from './sound/index.ts';
export { FREE_SOLVERS } from './readings.ts';
export { REPORTED_SOLVERS } from './reported.ts';
