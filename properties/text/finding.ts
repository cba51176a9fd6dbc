// What every report and test framework says about the findings, as plain text.
import type { Finding } from '../findings/group.ts';
import type { Severity } from '../findings/severity.ts';
import { ONLY_VARIANT } from '../law.ts';
import { findLaw } from '../laws.ts';
import { isViolation } from '../runner/decision.ts';
import type { Report } from '../runner/report.ts';
import type { FailedVariant, LawResult } from '../runner/results.ts';
import { describeFailure } from './failure.ts';
import { firstFew, presentRows, type Row } from './values.ts';

const SEVERITY_PHRASES: Record<Severity, string> = {
  wrong: 'wrong: it fails on ordinary input',
  edge: 'edge: it fails only at special points or extreme scales',
  digits: 'digits: it only loses accuracy',
};

/** A law, and the manifold or step if there is one. */
export const titleOf = ({ id }: { id: string }, { variant }: { variant: string }): string =>
  variant === ONLY_VARIANT ? id : `${id} on ${variant}`;

/** The command that runs a failing case again, if there is one. */
export type Replay = (failed: FailedVariant) => string | undefined;

/** The first is the one that stands for the finding. */
export const failuresOf = ({ results }: Report, { failures }: Finding, replay?: Replay) =>
  failures.map(({ law, variant }) => {
    const result = results.find(({ id }) => id === law) as LawResult;
    const failed = result.variants.find((each) => each.variant === variant) as FailedVariant;
    return { result, failed, title: titleOf(result, failed), rows: describeFailure(failed), command: replay?.(failed) };
  });

/** The findings in their order, each as the failure that stands for it. `summary` speaks of the finding as a whole. */
export const shownFindings = (report: Report, replay?: Replay) =>
  (report.findings ?? []).map((finding, k) => {
    const [shown, ...others] = failuresOf(report, finding, replay);
    const variants = finding.failures.flatMap(({ law, variant }) => (law === shown.result.id ? variant : []));
    // A case of `falsify` may state only a part of its law.
    const law = findLaw(shown.result.id);
    const summary = presentRows([
      ['likely cause', finding.hint],
      ['fails on', variants.length > 1 && variants.join(', ')],
      ['also breaks', firstFew(finding.laws.slice(1))],
      ['source', law?.statement === shown.result.statement && law.source],
    ]);
    const [severity, counts] = [SEVERITY_PHRASES[finding.severity], isViolation(finding, report)];
    return { ...shown, rows: [...shown.rows, ...summary], summary, others, finding, number: k + 1, severity, counts };
  });

export type ShownFailure = ReturnType<typeof failuresOf>[number];
export type ShownFinding = ReturnType<typeof shownFindings>[number];

export const withCommand = ({ rows, command }: Pick<ShownFailure, 'rows' | 'command'>): Row[] =>
  presentRows([...rows, ['replay', command]]);

export const headingOf = ({ number, title, severity }: ShownFinding): string =>
  `Finding ${number}: ${title} (${severity})`;
