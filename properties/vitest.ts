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
import type { Subject } from './subject/subject.ts';
import { inert } from './text/inert.ts';
import type { Row } from './text/values.ts';

export type SuiteOptions = Pick<VerifyOptions, 'seed' | 'runs' | 'only' | 'accuracy' | 'knownFailures' | 'require'>;

/** Vitest's own limit is meant for unit tests, and could not stop synchronous code anyway. */
const NO_TIME_LIMIT = 0;

/** A stack would only point into this file. */
const withoutStack = (message: string): Error => Object.assign(new Error(message), { stack: '' });

function settle(result: LawResult, { seed, unmet = [] }: Report, context: TestContext): void {
  const failed = leadingFailure(result);
  const shortfall = unmet.find(({ law }) => law === result.id);
  if (shortfall && !failed) throw withoutStack(inert(`Required, but ${shortfall.reason}`));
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
  requireLaws(options.only, options.require);
  const knownFailures = validate(knownFailuresSchema.shape.failures, options.knownFailures ?? [], 'knownFailures');
  const laws = selectLaws(options.only ?? []);

  // Laws share their cases, so all are judged in one run; but only those that Vitest's filter has left.
  const running = once((): string[] =>
    suite.tasks.flatMap(({ mode, name }) => (mode === 'run' && laws.some(({ id }) => id === name) ? name : [])),
  );
  const report = once((): Promise<Report> =>
    verify(subject, { ...options, knownFailures, only: running().length > 0 ? running() : options.only }),
  );

  const suite = describe('laws', () => {
    beforeAll(async () => {
      const { stale = [], warnings = [] } = await report();
      for (const line of [...warnings, ...stale.map((entry) => `Stale known failure: ${entry}`)])
        console.warn(inert(line));
    }, NO_TIME_LIMIT);

    for (const { id } of laws) {
      test(id, async (context) => {
        const { results } = await report();
        // An error in an answer breaks one law of those that share it, which may have no test that runs.
        const stray = results.find(
          (result) => result.status === 'fail' && result.known === undefined && !running().includes(result.id),
        );
        if (stray) settle(stray, await report(), context);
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
