import { z } from 'zod';
import { errorOf } from '../../oracles/measure/tolerance.ts';
import { declaredIn } from '../../src/formats/declared.ts';
import { quoted } from '../../src/formats/spelling.ts';
import { findingSchema, findingsOf, withCauses } from '../findings/group.ts';
import { SEVERITIES } from '../findings/severity.ts';
import { suggestedDeclaration, tradeNotes } from '../iteration/own-rules.ts';
import { ONLY_VARIANT, type Law } from '../law.ts';
import { LAWS, selectLaws } from '../laws.ts';
import { givingUpIn } from '../solver/classes.ts';
import type { Context } from '../subject/context.ts';
import { METHOD_NAMES, type Description } from '../subject/subject.ts';
import { unknownNames } from '../subject/unknown-names.ts';
import { digestOf } from './counterexample.ts';
import { MOST_SHARDS } from './limits.ts';
import { lawResultSchema, type LawResult } from './results.ts';
import { newTally, resultOf, totalsOf, type Totals } from './tally.ts';

const REPORT_FORMAT = 'riptrm-report/1';

/** What one `verify` sets out to do. */
export const PLAN = {
  seed: z.int(),
  /** Cases for a law of share 1, spread over its variants. */
  runs: z.int().positive(),
  /** Prefixes of the law ids to run. Empty: all. */
  only: z.array(z.string()).readonly(),
  /** Seconds for which to go on generating cases. */
  budget: z.number().positive().optional(),
  /** Runs one share of the work. The index counts from 1. */
  shard: z
    .object({ index: z.int().min(1), count: z.int().max(MOST_SHARDS) })
    .refine(({ index, count }) => index <= count, 'the index is above the count'),
};

const partSchema = z.object({ ...PLAN, interrupted: z.boolean().optional() });

const momentSchema = z.object({ record: z.number(), mu: z.number(), radius: z.number(), step: z.number().nullable() });

export const reportSchema = z.object({
  format: z.literal(REPORT_FORMAT),
  seed: z.number(),
  subject: z.string(),
  /** A digest of the subject's description. */
  described: z.string().optional(),
  /** The methods that the subject says it has: each on one variant, or else on some. */
  offers: z.array(z.object({ name: z.string(), variant: z.string().optional() })).optional(),
  /** It stands in for the report of a run that did not finish, and holds nothing of the subject. */
  unstarted: z.boolean().optional(),
  accuracy: z.number(),
  /** Distinct cases, or records. Several laws may judge each. */
  cases: z.number(),
  declined: z.number().optional(),
  results: z.array(lawResultSchema),
  findings: z.array(findingSchema).optional(),
  /** Milder findings than this are no violation. */
  failOn: z.enum(SEVERITIES).optional(),
  reach: z.record(z.string(), z.number()),
  /** For each class of problem in `solver/`: how many were sent, and on how many the solver claimed nothing. */
  givingUp: z.record(z.string(), z.object({ problems: z.number(), gaveUp: z.number() })).optional(),
  notes: z.array(z.string()),
  /** What was declared and not understood. */
  warnings: z.array(z.string()).optional(),
  /** Those of the unknown names that are slips for known ones. */
  misspelt: z.array(z.string()).optional(),
  /** The prefixes of `--require`, and the laws under them that were not judged. */
  required: z.array(z.string()).readonly().optional(),
  unmet: z.array(z.object({ law: z.string(), reason: z.string() })).optional(),
  /** Entries in the file of known failures that no longer fail. */
  stale: z.array(z.string()).optional(),
  /** One for a `verify`, and one for each report that went into a merged one. */
  parts: z.array(partSchema).optional(),
  /** Why some law was never really put to the subject. */
  incomplete: z.string().optional(),
  /** The counterexamples of earlier runs. They are in no other count. */
  saved: z.object({ tried: z.number(), failing: z.number(), ignored: z.number() }).optional(),
  /** The words that name the subject on the command line. */
  replayFlags: z.array(z.string()).optional(),
  /** For `audit`: some of the records, evenly spaced, and each that first broke a law. `step` is the length of d. */
  timeline: z.array(momentSchema).optional(),
});

export type Report = z.output<typeof reportSchema>;
export type Part = z.output<typeof partSchema>;
export type Moment = z.output<typeof momentSchema>;
export type ReportHeading = Omit<Report, 'format' | 'cases' | 'declined' | 'results' | 'findings' | 'reach'>;

export function notesOn({ firstOrderRetractions = [], notes = [], steps }: Description): string[] {
  if (firstOrderRetractions.length === 0) return [...notes];
  const declared = `The retraction on ${firstOrderRetractions.join(', ')} is declared first order, and is held to that.`;
  const cost =
    ' There pred − ared is only O(‖d‖²) even on the central path, so the paper no longer guarantees that the second-order test is ever met.';
  // The cost is a solver's, and means nothing to the author of a manifold alone.
  return [declared + (steps.length > 0 ? cost : ''), ...notes];
}

/** The functions that it lists, and those without which an own manifold or function is not defined. */
const offersOf = ({ methods = {}, ownManifolds = [], ownFunctions = [] }: Description): Report['offers'] => [
  ...METHOD_NAMES.filter((name) => Object.values(methods).flat().includes(name)).map((name) => ({ name })),
  ...ownManifolds.flatMap((own) => ['inner', 'project'].map((name) => ({ name, variant: own.name }))),
  ...ownFunctions.map((own) => ({ name: 'functionGradient', variant: own.name })),
];

/** What a report says about a subject and its declarations. */
export function headingFor(description: Description, { accuracy }: Context, seed = 0): ReportHeading {
  const unknown = unknownNames(description);
  const misspelt = [...new Set(unknown.flatMap(({ name, isSlip }) => (isSlip ? quoted(name) : [])))];
  return {
    seed,
    subject: description.name,
    accuracy: errorOf(accuracy),
    described: digestOf(description, 16),
    offers: offersOf(description),
    notes: [...tradeNotes(declaredIn(description)), ...notesOn(description)],
    warnings: unknown.map(({ warning }) => warning),
    misspelt: misspelt.length > 0 ? misspelt : undefined,
  };
}

/** Whether it is the report of one shard among several. */
export const isShard = ({ parts = [] }: ReportHeading): boolean => parts.length === 1 && parts[0].shard.count > 1;

/** None, for part of a campaign: a law may fail, or be judged, in just the cases that were left out. */
export const settledResults = (report: Report): LawResult[] =>
  isShard(report) || report.incomplete !== undefined ? [] : report.results;

/** A law that fails is reported even if it is not among `laws`. */
export function buildReport(heading: ReportHeading, laws: readonly Law[], totals: Totals): Report {
  const { tallies, cases, declined } = totals;
  const shown = new Set([...laws.map(({ id }) => id), ...tallies.flatMap(({ law, failure }) => (failure ? law : []))]);
  const unasked = ({ id }: Law): string =>
    isShard(heading)
      ? 'this shard has no case for it'
      : id.startsWith('solver/')
        ? 'it needs "accepts" and a manifold in the answer to describe'
        : 'it applies to no manifold, retraction or step that the subject declares';
  const results = withCauses(LAWS.filter(({ id }) => shown.has(id)).map((law) => resultOf(law, totals, unasked(law))));
  const notes = [...suggestedDeclaration(results), ...heading.notes];
  const reach = Object.fromEntries(Object.entries(totals.reach).sort(([a], [b]) => a.localeCompare(b, 'en')));
  return {
    format: REPORT_FORMAT,
    ...heading,
    notes,
    cases,
    declined,
    findings: findingsOf(results),
    results,
    reach,
    givingUp: givingUpIn(reach),
  };
}

/** The report of a run that has judged nothing yet. */
export function unstartedReport(reason: string, part?: Part): Report {
  const laws = part ? selectLaws(part.only) : [];
  const heading = { seed: part?.seed ?? 0, subject: 'no subject was judged', accuracy: 0, notes: [], unstarted: true };
  const why = { abandoned: true, reason: 'the run did not finish' };
  const totals = totalsOf(...laws.map(({ id }) => newTally(id, ONLY_VARIANT, why)));
  return buildReport({ ...heading, parts: part && [{ ...part, interrupted: true }], incomplete: reason }, laws, totals);
}
