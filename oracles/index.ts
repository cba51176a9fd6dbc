// The entry point `riptrm/oracles`.
export type { Certificate } from '../src/formats/certificate.ts';
export { certify, type CertifyOptions } from './certificate/certify.ts';
export { judge } from './judge.ts';
export type { Outcome, Verdict } from './measure/verdict.ts';
