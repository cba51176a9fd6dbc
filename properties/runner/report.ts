import { createHash } from 'node:crypto';
import { z } from 'zod';
import { INCONCLUSIVE_SHARE } from '../../oracles/measure/tolerance.ts';
import { declaredIn } from '../../src/formats/declared.ts';
import { quoted } from '../../src/formats/spelling.ts';
import { tradeNotes, withSuggestion } from '../iteration/own-rules.ts';
import { causesShownIn, findingSchema, findingsOf } from '../findings/group.ts';
import { SINGLE_PRECISION as SINGLE_HINT } from '../findings/hints.ts';
import { SEVERITIES } from '../findings/severity.ts';
import { ONLY_VARIANT, type Law } from '../law.ts';
import { LAWS } from '../laws.ts';
import { offerSchema, offersOf } from '../subject/offers.ts';
import type { Description } from '../subject/subject.ts';
import { unknownNames } from '../subject/unknown-names.ts';
import { counterexampleSchema, simpler, type Counterexample } from './counterexample.ts';
import { MOST_SHARDS } from './limits.ts';
import { abandonedTally, NO_TOTALS, type Tally, type Totals } from './tally.ts';
import { selectLaws } from './tasks.ts';

export const REPORT_FORMAT = 'riptrm-report/1';

const outcome = {
  status: z.enum(['pass', 'fail', 'skip', 'inconclusive']),
  cases: z.number(),
  failures: z.number(),
  inconclusive: z.number(),
  /** The cases that the subject would not answer, which are not among `cases`, and one of its reasons. */
  declined: z.number().optional(),
  whyDeclined: z.string().optional(),
  /** The largest error among the passes, as a share of what was allowed. */
  worstRatio: z.number(),
  /** Why it was skipped, or is inconclusive. */
  reason: z.string().optional(),
  /** The file that `failure` was saved to. */
  counterexample: z.string().optional(),
  /** More basic laws that fail in the very case that is shown. */
  followsFrom: z.array(z.string()).optional(),
  /** The reason given in the subject's file of known failures. */
  known: z.string().optional(),
};

const variantResultSchema = z.object({
  variant: z.string(),
  ...outcome,
  /** Some of its cases were never asked. */
  abandoned: z.boolean().optional(),
  /** Those of the inconclusive cases in which another fault of the subject's left nothing to judge. */
  blocked: z.number().optional(),
  /** The largest error among the failures, as a multiple of what was allowed. */
  largestRatio: z.number().optional(),
  failure: counterexampleSchema.optional(),
  /** A known failure covers it, but excuses only this milder severity. */
  outgrown: z.enum(SEVERITIES).optional(),
});
const lawResultSchema = z.object({
  id: z.string(),
  statement: z.string(),
  ...outcome,
  variants: z.array(variantResultSchema),
});

export const shardSchema = z
  .object({ index: z.int().min(1), count: z.int().max(MOST_SHARDS) })
  .refine(({ index, count }) => index <= count, 'the index is above the count');

/** What one `verify` set out to do. */
const partSchema = z.object({
  seed: z.number(),
  runs: z.number(),
  only: z.array(z.string()).readonly(),
  budget: z.number().optional(),
  interrupted: z.boolean().optional(),
  shard: shardSchema,
});

const momentSchema = z.object({ record: z.number(), mu: z.number(), radius: z.number(), step: z.number().nullable() });

export const reportSchema = z.object({
  format: z.literal(REPORT_FORMAT),
  seed: z.number(),
  subject: z.string(),
  /** A digest of the subject's description. */
  described: z.string().optional(),
  offers: z.array(offerSchema).optional(),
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

export type VariantResult = z.output<typeof variantResultSchema>;
export type LawResult = z.output<typeof lawResultSchema>;
export type Report = z.output<typeof reportSchema>;
export type Part = z.output<typeof partSchema>;
export type Moment = z.output<typeof momentSchema>;
export type FailedVariant = VariantResult & { failure: Counterexample };

const isTooMany = (part: number, cases: number): boolean => part > Math.round(INCONCLUSIVE_SHARE * cases);

/** Why so many cases left nothing to judge that the law was not really put to the subject, if they did. */
export const whyBlocked = ({ blocked = 0, cases }: Pick<Tally, 'blocked' | 'cases'>): string | undefined =>
  isTooMany(blocked, cases) ? 'too many cases got no valid answer, or rest on an operation that fails' : undefined;

export function statusOf(tally: Tally): Pick<LawResult, 'status' | 'reason'> {
  const { cases, failure, inconclusive, blocked = 0, abandoned, reason } = tally;
  if (failure) return { status: 'fail', reason: abandoned ? reason : undefined };
  if (abandoned) return { status: 'inconclusive', reason };
  // If it applies to none of the valid answers, as with no trace, then the others would have told it nothing.
  if (cases === 0 || (cases === blocked && reason !== undefined)) return { status: 'skip', reason };
  if (!isTooMany(inconclusive, cases)) return { status: 'pass' };
  if (whyBlocked(tally)) return { status: 'inconclusive', reason: whyBlocked(tally) };
  return { status: 'inconclusive', reason: `${inconclusive} of ${cases} cases could not be decided at this accuracy` };
}

/** A law is as good as its worst variant, or a fault on one manifold could hide among passes on the others. */
function statusOver(variants: readonly VariantResult[], unasked: string): Pick<LawResult, 'status' | 'reason'> {
  const [worst] = ['fail', 'inconclusive', 'pass', 'skip'].flatMap((status) =>
    variants.filter((each) => each.status === status),
  );
  if (!worst) return { status: 'skip', reason: unasked };
  const { status, reason, variant } = worst;
  const isPartial = status === 'inconclusive' && !worst.abandoned && variant !== ONLY_VARIANT;
  return { status, reason: isPartial ? `on ${variant}, ${reason}` : status === 'skip' ? (reason ?? unasked) : reason };
}

export const failedVariants = ({ variants }: LawResult): FailedVariant[] =>
  variants.filter((variant): variant is FailedVariant => variant.failure !== undefined);

/** The failure that stands for a law: the most serious and simplest of those that nothing else explains or excuses. */
export function leadingFailure(result: LawResult): FailedVariant | undefined {
  const all = failedVariants(result);
  const unknown = all.filter(({ known }) => known === undefined);
  const candidates = [unknown.filter(({ followsFrom }) => !followsFrom), unknown, all].find((list) => list.length > 0);
  return candidates?.map((variant) => ({ variant, counterexample: variant.failure })).reduce(simpler).variant;
}

const NOT_DECLARED = 'it applies to no manifold, retraction or step that the subject declares';

const OTHER_SHARDS = 'this shard has no case for it';

function resultOf(law: Law, totals: Totals, unasked: string): LawResult {
  const own = totals.tallies
    .filter((tally) => tally.law === law.id)
    .sort((a, b) => a.variant.localeCompare(b.variant, 'en'));
  const variants = own.map((tally): VariantResult => {
    const { variant, cases, failures, inconclusive, declined, whyDeclined, worstRatio, abandoned, failure } = tally;
    return {
      variant,
      ...statusOf(tally),
      cases,
      failures,
      inconclusive,
      blocked: tally.blocked,
      declined,
      whyDeclined,
      worstRatio,
      largestRatio: tally.largestRatio,
      abandoned,
      failure: failure?.counterexample,
    };
  });
  const total = (field: 'cases' | 'failures' | 'inconclusive' | 'declined'): number =>
    own.reduce((sum, tally) => sum + tally[field], 0);
  const counts = {
    cases: total('cases'),
    failures: total('failures'),
    inconclusive: total('inconclusive'),
    declined: total('declined'),
  };
  return {
    id: law.id,
    ...statusOver(variants, unasked),
    whyDeclined: own.find(({ declined }) => declined > 0)?.whyDeclined,
    ...counts,
    worstRatio: Math.max(0, ...own.map(({ worstRatio }) => worstRatio)),
    statement: law.statement,
    variants,
  };
}

function withCauses(results: readonly LawResult[]): LawResult[] {
  const causesOf = causesShownIn(results);
  return results.map((result) => {
    const variants = result.variants.map((each) => ({ ...each, followsFrom: causesOf(result.id, each.variant) }));
    return { ...result, variants, followsFrom: leadingFailure({ ...result, variants })?.followsFrom };
  });
}

export function notesOn({ firstOrderRetractions = [], notes = [], steps }: Description): string[] {
  if (firstOrderRetractions.length === 0) return [...notes];
  const declared = `The retraction on ${firstOrderRetractions.join(', ')} is declared first order, and is held to that.`;
  const cost =
    ' There pred − ared is only O(‖d‖²) even on the central path, so the paper no longer guarantees that the second-order test is ever met.';
  // The cost is a solver's, and means nothing to the author of a manifold alone.
  return [declared + (steps.length > 0 ? cost : ''), ...notes];
}

/** What a report should say about a subject's declarations. */
export function remarksOn(description: Description) {
  const unknown = unknownNames(description);
  const misspelt = [...new Set(unknown.flatMap(({ name, isSlip }) => (isSlip ? quoted(name) : [])))];
  return {
    described: createHash('sha256').update(JSON.stringify(description)).digest('hex').slice(0, 16),
    offers: offersOf(description),
    notes: [...tradeNotes(declaredIn(description)), ...notesOn(description)],
    warnings: unknown.map(({ warning }) => warning),
    misspelt: misspelt.length > 0 ? misspelt : undefined,
  };
}

export type ReportHeading = Omit<Report, 'format' | 'cases' | 'declined' | 'results' | 'findings' | 'reach'>;

/** Whether it is the report of one shard among several. */
export const isShard = ({ parts = [] }: ReportHeading): boolean => parts.length === 1 && parts[0].shard.count > 1;

const SINGLE_PRECISION =
  'The answers look like single precision. If the subject computes in float32, have it declare precision: "single".';

/** A few digits can be a float32's by chance, so some failure must have confirmed it, and most must agree. */
function suggestsSingle({ tallies }: Totals): boolean {
  const failures = tallies.flatMap(({ failure }) => failure?.counterexample ?? []);
  const votes = failures.flatMap(({ looksSingle }) => looksSingle ?? []);
  return failures.some(({ hint }) => hint === SINGLE_HINT) && votes.filter(Boolean).length > votes.length / 2;
}

export function buildReport(heading: ReportHeading, laws: readonly Law[], totals: Totals): Report {
  const reach = Object.fromEntries(Object.entries(totals.reach).sort(([a], [b]) => a.localeCompare(b, 'en')));
  const failing = new Set(totals.tallies.flatMap(({ law, failure }) => (failure ? law : [])));
  const shown = LAWS.flatMap((law) => laws.find(({ id }) => id === law.id) ?? (failing.has(law.id) ? law : []));
  const results = withCauses(shown.map((law) => resultOf(law, totals, isShard(heading) ? OTHER_SHARDS : NOT_DECLARED)));
  return {
    format: REPORT_FORMAT,
    ...heading,
    ...(suggestsSingle(totals) && { warnings: [...new Set([...(heading.warnings ?? []), SINGLE_PRECISION])] }),
    notes: withSuggestion(heading.notes, results),
    cases: totals.cases,
    declined: totals.declined ?? 0,
    findings: findingsOf(results),
    results,
    reach,
  };
}

/** The report of a run that has judged nothing yet. */
export function unstartedReport(reason: string, part?: Part): Report {
  const laws = part ? selectLaws(part.only) : [];
  const heading = { seed: part?.seed ?? 0, subject: 'no subject was judged', accuracy: 0, notes: [], unstarted: true };
  return buildReport({ ...heading, parts: part && [{ ...part, interrupted: true }], incomplete: reason }, laws, {
    ...NO_TOTALS,
    tallies: laws.map(({ id }) => abandonedTally(id, ONLY_VARIANT, 'the run did not finish')),
  });
}
