// The entry point `riptrm/ports`.
export { openPort, type PortLimits } from './process-subject.ts';
