// Whole solvers for calibrating the laws `solver/`, written from the protocol alone.
export { FAULTY_SOLVERS } from './faulty/index.ts';
export { SOUND_SOLVERS } from './sound/index.ts';
