import { certify, undecidedCertificate, type CertifyOptions } from '../../oracles/certificate/certify.ts';
import type { Certificate } from '../../src/formats/certificate.ts';
import type { Point } from '../../src/formats/point.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { within } from './watchdog.ts';

const CUTS = { time: 'the time for the certificate has run out', interrupt: 'the certificate was interrupted' };

/** A certificate, or as much of one as is settled when the time is up or Ctrl-C comes. */
export function certifyWithin(
  problem: Problem,
  point: Point,
  options: CertifyOptions,
  seconds = Infinity,
): Certificate {
  let soFar = undecidedCertificate(problem, point);
  const work = (): Certificate => certify(problem, point, { ...options, observe: (settled) => (soFar = settled) });
  const outcome = within(seconds, work, true);
  if ('result' in outcome) return outcome.result;
  return { ...soFar, reason: soFar.reason ?? `The rest is undecided: ${CUTS[outcome.cut]}.` };
}
