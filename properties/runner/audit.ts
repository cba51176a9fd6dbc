import { z } from 'zod';
import { RunAuditor, type AuditSetting } from '../../oracles/iteration/auditor.ts';
import { Repetition } from '../../oracles/iteration/repetition.ts';
import { isLarge } from '../../oracles/local/derivatives.ts';
import { DEFAULT_ACCURACY, LANCZOS } from '../../oracles/measure/tolerance.ts';
import type { Verdict } from '../../oracles/measure/verdict.ts';
import { brief } from '../../src/formats/certificate.ts';
import { declaredIn, declaredShape, portOptionsSchema, type OwnRule } from '../../src/formats/declared.ts';
import { refuseEqualities } from '../../src/formats/equalities.ts';
import { plural } from '../../src/formats/spelling.ts';
import { runResultSchema, traceRecordSchema } from '../../src/formats/trace.ts';
import { completeOptions, type SolverOptions } from '../../src/riptrm/options.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import type { RunResult, TraceRecord } from '../../src/riptrm/trace.ts';
import { vector } from '../cases/schemas.ts';
import { severityOf } from '../findings/severity.ts';
import { tradeNotes, waiver } from '../iteration/own-rules.ts';
import { branchClass } from '../iteration/probes.ts';
import { isRunLaw, type RunLaw } from '../iteration/run-law.ts';
import { ONLY_VARIANT } from '../law.ts';
import { LAWS } from '../laws.ts';
import { COUNTEREXAMPLE_FORMAT, looserAccuracies, measurementsOf, type Counterexample } from './counterexample.ts';
import { buildReport, type Report } from './report.ts';
import { newTally, type Tally } from './tally.ts';
import { Timeline } from './timeline.ts';

const RUN_LAWS = LAWS.filter(isRunLaw);
const FROM_PRODUCTS = `The problem is large, so curvatures are judged from Hessian products. Each such pass may be wrong with a chance of ${brief(LANCZOS.risk)}.`;
export const NO_EQUALITIES = 'the rules of a run are those of the method, which has only inequalities';

export type Entry = { readonly line?: number } & ({ readonly record: TraceRecord } | { readonly result: RunResult });

export interface RecordedRun {
  /** For the report. */
  readonly name: string;
  readonly problem: Problem;
  /** The problem as self-contained JSON, for counterexamples. */
  readonly source: unknown;
  readonly start?: { readonly x: number[]; readonly y?: number[] };
  readonly options: Partial<SolverOptions>;
  /** As in a port's description. A first record with a `mu` of 0, on a problem with no constraints, declares `constraints: false`. */
  readonly ownRules?: readonly OwnRule[];
  readonly constraints?: boolean;
  readonly entries: AsyncIterable<Entry> | Iterable<Entry>;
}

/** The few lines of a trace on which a rule fails. It is a trace in its own right. */
export const excerptSchema = (size: number, count: number) =>
  z.object({
    problem: z.unknown(),
    options: portOptionsSchema,
    beginning: z
      .object({ x: vector.length(size), y: vector.length(count), mu: z.number(), radius: z.number() })
      .partial(),
    declared: z.object(declaredShape).transform(declaredIn).optional(),
    /** The index, in the whole trace, of its first record. */
    from: z.int().nonnegative(),
    records: z.array(traceRecordSchema(size, count)),
    result: runResultSchema(size, count).optional(),
  });

type Excerpt = z.output<ReturnType<typeof excerptSchema>>;
type Setting = Omit<Excerpt, 'problem' | 'records'> & { accuracy: number };

export function auditExcerpt({ rule }: RunLaw, problem: Problem, excerpt: Excerpt, accuracy: number): Verdict {
  const auditor = new RunAuditor({ ...excerpt, problem, accuracy });
  for (const record of excerpt.records) auditor.push(record);
  if (excerpt.result) auditor.finish(excerpt.result);
  return auditor.tally(rule).verdict;
}

/** @param window The offending entry, after the one before it. */
function counterexampleFrom(law: RunLaw, verdict: Verdict, run: RecordedRun, window: Entry[], setting: Setting) {
  const records = window.flatMap((entry) => ('record' in entry ? [entry.record] : []));
  const [result] = window.flatMap((entry) => ('result' in entry ? [entry.result] : []));
  const { accuracy, ...header } = setting;
  const excerpt: Excerpt = { problem: run.source, ...header, records, result };
  const labelled = window.map((entry, k): [string, unknown] => {
    const place = entry.line === undefined ? '' : ` (line ${entry.line})`;
    return 'record' in entry ? [`record ${setting.from + k}${place}`, entry.record] : [`result${place}`, entry.result];
  });
  const passesAt = (looser: number) => auditExcerpt(law, run.problem, excerpt, looser).outcome !== 'fail';
  return {
    format: COUNTEREXAMPLE_FORMAT,
    law: law.id,
    variant: ONLY_VARIANT,
    subject: run.name,
    accuracy,
    ...measurementsOf(verdict),
    severity: severityOf(verdict, true, accuracy),
    involves: [],
    excerpt,
    input: Object.fromEntries(labelled),
    passesAtAccuracy: looserAccuracies(accuracy).find(passesAt),
  } satisfies Counterexample;
}

export interface AuditOptions {
  /** Default 1e-10. */
  readonly accuracy?: number;
  readonly observe?: AuditSetting['observe'];
  /** Ends the audit early, with a report on the records so far. */
  readonly signal?: AbortSignal;
}

/** Holds a recorded run to every rule, in constant memory. */
export async function audit(run: RecordedRun, given: AuditOptions = {}): Promise<Report> {
  const { accuracy = DEFAULT_ACCURACY, observe, signal } = given;
  const { problem, start } = run;
  refuseEqualities(problem, run.name, NO_EQUALITIES);
  const options = completeOptions(run.options, 1);
  // Solvers disagree on a manifold's typical distance, so only a stated first radius is checked.
  const beginning = { x: start?.x, y: start?.y, mu: options.mu0, radius: run.options.radius0 };
  let declared = declaredIn({ ...run, constraints: problem.constraintCount > 0 || run.constraints });
  const begin = (): RunAuditor => new RunAuditor({ problem, options, beginning, accuracy, declared, observe });
  let auditor = begin();
  const failures = new Map<RunLaw, { verdict: Verdict; counterexample: Counterexample }>();
  const [timeline, repetition] = [new Timeline(), new Repetition()];
  let previous: Entry | undefined;
  let incomplete: string | undefined;
  for await (const entry of run.entries) {
    if (signal?.aborted) {
      incomplete = `the audit was interrupted after ${plural(auditor.records, 'record')}`;
      break;
    }
    if (!previous && 'record' in entry && entry.record.mu === 0 && problem.constraintCount === 0) {
      declared = { ...declared, constraints: false };
      auditor = begin();
    }
    const setting = { options, beginning, declared, from: Math.max(0, auditor.records - 1), accuracy };
    if ('record' in entry) for (const reader of [timeline, repetition, auditor]) reader.push(entry.record);
    else auditor.finish(entry.result);
    for (const law of RUN_LAWS) {
      const { verdict } = auditor.tally(law.rule);
      if (verdict.outcome !== 'fail' || failures.get(law)?.verdict === verdict || waiver(law.id, declared)) continue;
      timeline.pinned.add(verdict.record);
      const window = previous ? [previous, entry] : [entry];
      failures.set(law, { verdict, counterexample: counterexampleFrom(law, verdict, run, window, setting) });
    }
    previous = entry;
  }

  // A result is optional. But an iteration is judged by the state that follows it, so one record alone shows no rule.
  const isUnfinished = incomplete === undefined && previous !== undefined && 'record' in previous;
  const unfinished = `the run is unfinished: its trace ends after ${plural(auditor.records, 'record')}, with no result`;
  if (isUnfinished && auditor.records === 1) incomplete = unfinished;
  const hasConverged = previous && 'result' in previous && previous.result.status === 'converged';
  const warnings = [
    !hasConverged && repetition.describe(failures.size === 0),
    isUnfinished && !incomplete && `The last step and the answer are not judged, since ${unfinished}.`,
  ].filter((warning) => typeof warning === 'string');

  const undecided: string[] = [];
  const tallies = RUN_LAWS.map((law): Tally => {
    const waived = waiver(law.id, declared);
    if (waived) return newTally(law.id, ONLY_VARIANT, { reason: waived.what, waived: true });
    const { verdict, ...counts } = auditor.tally(law.rule);
    // Late in a run most decisions are within rounding of a threshold, where either is right; those are not held against the rule.
    const close = counts.inconclusive < counts.cases ? counts.inconclusive : 0;
    if (close > 0) undecided.push(`${law.id} ×${close}`);
    const counted = { cases: counts.cases - close, inconclusive: counts.inconclusive - close };
    return newTally(law.id, ONLY_VARIANT, { ...counts, ...counted, reason: verdict.what, failure: failures.get(law) });
  });
  const reach = Object.fromEntries([...auditor.branches].map(([branch, hits]) => [branchClass(branch), hits]));
  const beyond = isLarge(problem) ? ', or are not settled by Hessian products' : '';
  const close = `Some records are not counted, because they are so near a threshold that either decision is right${beyond}: ${undecided.join(', ')}.`;
  const notes = [
    ...tradeNotes(declared),
    ...(isLarge(problem) ? [FROM_PRODUCTS] : []),
    ...(undecided.length > 0 ? [close] : []),
  ];
  const heading = { seed: 0, subject: run.name, accuracy, notes, warnings, incomplete, timeline: timeline.moments() };
  return buildReport(heading, RUN_LAWS, { tallies, cases: auditor.records, declined: 0, reach });
}
