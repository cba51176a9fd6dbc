// The entry point `riptrm/vitest`.
import { beforeAll, describe, test, type TestContext } from 'vitest';
import { z } from 'zod';
import { validate } from '../src/formats/input-error.ts';
import { once } from '../src/once.ts';
import { requireLaws } from './catalogue.ts';
import type { Finding } from './findings/group.ts';
import { SEVERITIES } from './findings/severity.ts';
import { explainFailure } from './kit/explain.ts';
import { knownFailuresSchema } from './runner/known-failures.ts';
import { isViolation, leadingFailure, verdictOf, type LawResult, type Report } from './runner/report.ts';
import { selectLaws } from './runner/tasks.ts';
import { verify, type VerifyOptions } from './runner/verify.ts';
import type { Subject } from './subject/subject.ts';
import { failuresOf, findingRows, SEVERITY_PHRASES, titleOf } from './text/finding.ts';
import { inert } from './text/inert.ts';
import type { Row } from './text/values.ts';

export type SuiteOptions = Pick<
  VerifyOptions,
  'seed' | 'runs' | 'only' | 'accuracy' | 'knownFailures' | 'require' | 'failOn'
>;

/** Vitest's own limit is meant for unit tests, and could not stop synchronous code anyway. */
const NO_TIME_LIMIT = 0;

/** A stack would only point into this file. */
const withoutStack = (message: string): Error => Object.assign(new Error(message), { stack: '' });

const findingsWith = ({ findings = [] }: Report, id: string): Finding[] =>
  findings.filter(({ laws }) => laws.includes(id));

const headingOf = (finding: Finding, report: Report): string => {
  const [{ result, failed }] = failuresOf(report, finding);
  const number = (report.findings ?? []).indexOf(finding) + 1;
  return `Finding ${number}: ${titleOf(result, failed)} (${SEVERITY_PHRASES[finding.severity]})`;
};

/** A finding in full, under the law that stands for it. Its other laws only point there. */
function explainFinding(finding: Finding, id: string, report: Report): string {
  const [{ result, failed }] = failuresOf(report, finding);
  if (result.id !== id)
    return inert(`One cause with another law, whose test has the case.\n${headingOf(finding, report)}`);
  const again: Row = ['replay', `vitest run -t "${id}$", with seed ${report.seed}`];
  return explainFailure(`${headingOf(finding, report)}\n${result.statement}`, failed, [...findingRows(finding), again]);
}

function settle(result: LawResult, report: Report, context: TestContext): void {
  const failed = leadingFailure(result);
  const shortfall = report.unmet?.find(({ law }) => law === result.id);
  if (shortfall && !failed) throw withoutStack(inert(`Required, but ${shortfall.reason}`));
  if (result.status === 'pass') return;
  if (!failed) return context.skip(inert(`${result.status}: ${result.reason}`));
  if (failed.known !== undefined) return context.skip(inert(`known failure: ${failed.known}`));
  const findings = findingsWith(report, result.id).filter((finding) => isViolation(finding, report));
  if (findings.length === 0) return context.skip(`it fails, but less seriously than "${report.failOn}"`);
  const messages = findings.map((finding) => explainFinding(finding, result.id, report));
  throw withoutStack(messages.join('\n\n'));
}

/**
 * Registers a test for each law. A law that cannot be judged, or is known to fail, is skipped with its reason.
 * The function returned gives the report, for further tests.
 */
export function testLaws(subject: Subject, options: SuiteOptions = {}): () => Promise<Report> {
  requireLaws(options.only, options.require);
  const knownFailures = validate(knownFailuresSchema.shape.failures, options.knownFailures ?? [], 'knownFailures');
  validate(z.enum(SEVERITIES).optional(), options.failOn, 'failOn');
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
      const whole = await report();
      const { stale = [], warnings = [], findings = [] } = whole;
      // Tests are registered before anything is known, so only this list can put the most serious first.
      if (findings.length > 0) console.warn(inert(findings.map((finding) => headingOf(finding, whole)).join('\n')));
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
