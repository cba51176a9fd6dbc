// The entry point `riptrm/vitest`.
import { beforeAll, describe, test, type TestContext } from 'vitest';
import { validate } from '../src/formats/input-error.ts';
import { once } from '../src/once.ts';
import { requireLaws } from './catalogue.ts';
import { explainFailure } from './kit/explain.ts';
import { ONLY_VARIANT } from './law.ts';
import { knownFailuresSchema } from './runner/known-failures.ts';
import { failedVariants, leadingFailure, verdictOf, type LawResult, type Report } from './runner/report.ts';
import { selectLaws } from './runner/tasks.ts';
import { verify, type VerifyOptions } from './runner/verify.ts';
import type { Subject } from './subject.ts';
import { inert } from './text/inert.ts';
import type { Row } from './text/values.ts';

export type SuiteOptions = Pick<VerifyOptions, 'seed' | 'runs' | 'only' | 'accuracy' | 'knownFailures'>;

/** Vitest's own limit is meant for unit tests, and could not stop synchronous code anyway. */
const NO_TIME_LIMIT = 0;

/** A stack would only point into this file. */
const withoutStack = (message: string): Error => Object.assign(new Error(message), { stack: '' });

function settle(result: LawResult, { seed }: Report, context: TestContext): void {
  const failed = leadingFailure(result);
  if (result.status === 'pass') return;
  if (!failed) return context.skip(inert(`${result.status}: ${result.reason}`));
  if (failed.known !== undefined) return context.skip(inert(`known failure: ${failed.known}`));
  const variants = failedVariants(result).flatMap(({ variant }) => (variant === ONLY_VARIANT ? [] : variant));
  const where: Row[] = variants.length > 0 ? [['fails on', variants.join(', ')]] : [];
  const again: Row = ['replay', `vitest run -t "${result.id}$", with seed ${seed}`];
  throw withoutStack(explainFailure(result.statement, failed, [...where, again]));
}

/**
 * Registers a test for each law. A law that cannot be judged, or is known to fail, is skipped with its reason.
 * The function returned gives the report, for further tests.
 */
export function testLaws(subject: Subject, options: SuiteOptions = {}): () => Promise<Report> {
  requireLaws(options.only);
  const knownFailures = validate(knownFailuresSchema.shape.failures, options.knownFailures ?? [], 'knownFailures');
  const laws = selectLaws(options.only ?? []);

  // Laws share their cases, so all are judged in one run; but only those that Vitest's filter has left.
  const report = once((): Promise<Report> => {
    const wanted = suite.tasks.filter(({ mode, name }) => mode === 'run' && laws.some(({ id }) => id === name));
    const only = wanted.length > 0 ? wanted.map(({ name }) => name) : options.only;
    return verify(subject, { ...options, knownFailures, only });
  });

  const suite = describe('laws', () => {
    beforeAll(async () => {
      for (const entry of (await report()).stale ?? []) console.warn(`Stale known failure: ${inert(entry)}`);
    }, NO_TIME_LIMIT);

    for (const { id } of laws) {
      test(id, async (context) => {
        const { results } = await report();
        settle(results.find((result) => result.id === id) as LawResult, await report(), context);
      });
    }

    test('at least one is judged', async () => {
      if (verdictOf(await report()) !== 'nothing judged') return;
      throw withoutStack('Every law was skipped. Does describe() list the manifolds and steps that the subject has?');
    });
  });
  return report;
}
