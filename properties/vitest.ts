// The entry point `riptrm/vitest`.
import { beforeAll, describe, test, type TestContext } from 'vitest';
import { once } from '../src/once.ts';
import type { Report } from './runner/report.ts';
import { checkOptions, verify, type VerifyOptions } from './runner/verify.ts';
import type { Solver, Subject } from './subject/subject.ts';
import { inert } from './text/inert.ts';
import { RUN_TEST, testsOf, type ShownTest } from './text/tests.ts';
import { selectLaws } from './laws.ts';
import { headingOf, shownFindings } from './text/finding.ts';

export type SuiteOptions = Omit<VerifyOptions, 'saved' | 'signal' | 'onProgress' | 'onFailure'>;

/** Vitest's own limit is meant for unit tests, and could not stop synchronous code anyway. */
const NO_TIME_LIMIT = 0;

const WHOLE_RUN = 'at least one is judged';

const isRed = ({ outcome }: ShownTest): boolean => outcome === 'failure' || outcome === 'error';

/** A filter may leave out the test of a failure, or of the run as a whole. The last test that runs then shows it. */
function settle(name: string, running: readonly string[], tests: readonly ShownTest[], context: TestContext): void {
  const isHere = (each: ShownTest): boolean =>
    each.name === name || (name === running.at(-1) && !running.includes(each.name));
  const failures = tests.filter((each) => isHere(each) && isRed(each)).map(({ text }) => text);
  // A stack would only point into this file.
  if (failures.length > 0) throw Object.assign(new Error(failures.join('\n\n')), { stack: '' });
  const own = tests.find((each) => each.name === name);
  if (own && own.outcome !== 'pass') context.skip(own.text);
}

/**
 * Registers a test for each law. A law that cannot be judged, or is known to fail, is skipped with its reason.
 * The function returned gives the report, for further tests.
 */
export function testLaws(subject: Subject | Solver, options: SuiteOptions = {}): () => Promise<Report> {
  checkOptions(options);
  const names = [...selectLaws(options.only ?? []).map(({ id }) => id), RUN_TEST];

  // Laws share their cases, so all are judged in one run; but only those that Vitest's filter has left.
  const running = once((): string[] => names.filter((_, k) => suite.tasks[k].mode === 'run'));
  const report = once((): Promise<Report> => {
    const only = running().filter((name) => name !== RUN_TEST);
    if (only.length === 0) return verify(subject, options);
    const require = options.require?.filter((prefix) => only.some((id) => id.startsWith(prefix)));
    return verify(subject, { ...options, only, require });
  });
  const tests = once(async () => testsOf(await report(), ({ failure }) => `npx vitest run -t "${failure.law}$"`));

  const suite = describe('laws', () => {
    beforeAll(async () => {
      const whole = await report();
      const { stale = [], warnings = [], findings = [] } = whole;
      // Tests are registered before anything is known, so only this list can put the most serious first.
      if (findings.length > 0) console.warn(inert(shownFindings(whole).map(headingOf).join('\n')));
      for (const line of [...warnings, ...stale.map((entry) => `Stale known failure: ${entry}`)])
        console.warn(inert(line));
    }, NO_TIME_LIMIT);

    for (const name of names)
      test(name === RUN_TEST ? WHOLE_RUN : name, async (context) => settle(name, running(), await tests(), context));
  });
  return report;
}
