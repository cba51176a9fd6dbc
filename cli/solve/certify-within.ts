import { runInNewContext } from 'node:vm';
import { certify, undecidedCertificate, type CertifyOptions } from '../../oracles/certificate/certify.ts';
import type { Certificate } from '../../src/formats/certificate.ts';
import type { Point } from '../../src/formats/point.ts';
import type { Problem } from '../../src/solver/problem.ts';

const CUTS: Record<string, string> = {
  ERR_SCRIPT_EXECUTION_TIMEOUT: 'the time for the certificate has run out',
  ERR_SCRIPT_EXECUTION_INTERRUPTED: 'the certificate was interrupted',
};
/** The longest timeout that Node takes. */
const MOST_MS = 2 ** 32 - 1;

/**
 * A certificate, or as much of one as is settled when the time is up or Ctrl-C comes. The work never waits, so no handler
 * would be heard. Node's watchdog for scripts stops it wherever it is, even within one factorisation.
 */
export function certifyWithin(
  problem: Problem,
  point: Point,
  options: CertifyOptions,
  seconds = Infinity,
): Certificate {
  let soFar = undecidedCertificate(problem, point);
  const work = (): Certificate => certify(problem, point, { ...options, observe: (settled) => (soFar = settled) });
  const timeout = 1000 * seconds < MOST_MS ? Math.ceil(1000 * seconds) : undefined;
  try {
    return runInNewContext('work()', { work }, { timeout, breakOnSigint: true, displayErrors: false });
  } catch (error) {
    const cut = CUTS[(error as { code?: string }).code ?? ''];
    if (!cut) throw error;
    return { ...soFar, reason: soFar.reason ?? `The rest is undecided: ${cut}.` };
  }
}
