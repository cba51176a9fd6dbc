// Which other laws a failing case breaks. No other failure is consulted, so jobs and shards change nothing.
import { runProbe } from '../iteration/probes.ts';
import { ONLY_VARIANT, type Law, type Probe } from '../law.ts';
import { FORMS, LAWS } from '../laws.ts';
import type { Breach } from '../runner/counterexample.ts';
import { tryCase, type SubjectUnderTest, type Trial } from '../runner/trial.ts';
import type { Context } from '../subject/context.ts';
import { SubjectUnavailable } from '../subject/subject.ts';
import { partsOf } from './parts.ts';
import { recording, type Exchange, type Params } from './recording.ts';
import { severityOf } from './severity.ts';

const PREREQUISITES = new Map<string, Set<string>>();

/** The ids of the laws that this one follows, directly or not. */
export function prerequisitesOf(id: string): Set<string> {
  if (!PREREQUISITES.has(id)) {
    const found = new Set([id]);
    for (const member of found) {
      const prefixes = LAWS.find((law) => law.id === member)?.follows ?? [];
      for (const law of LAWS) if (prefixes.some((prefix) => law.id.startsWith(prefix))) found.add(law.id);
    }
    found.delete(id);
    PREREQUISITES.set(id, found);
  }
  return PREREQUISITES.get(id) as Set<string>;
}

/** A probe of a subject's own geometry calls other methods only to measure the first. */
export const isAboutOneMethod = ({ needs, sharesEach }: Probe): boolean => needs.length === 1 || sharesEach === true;

/** The laws that judge the same answers as this one, itself included. */
export const siblingsOf = (law: Law, variant: string): Law[] =>
  FORMS.filter(({ probe, variants }) => probe === law.probe && (variants?.includes(variant) ?? true));

/** Other laws on whole runs hold only on the problems that were made for them. */
const takesAnyCase = (probe: Probe): boolean => isAboutOneMethod(probe) && (!probe.patience || probe === runProbe);

function breachesIn(
  laws: readonly Law[],
  variant: string,
  trial: Trial,
  { accuracy }: Context,
  record?: number,
): Breach[] {
  return laws.flatMap(({ id }, k) => {
    const verdict = trial.verdicts[k];
    if (verdict.outcome !== 'fail') return [];
    const isMild = severityOf(verdict, true, accuracy) === 'digits' || undefined;
    return {
      law: id,
      variant,
      isSameRecord: (record !== undefined && verdict.record === record) || undefined,
      isError: trial.error && true,
      isMild,
    };
  });
}

/** Holds the subject to those of the laws that can make a case of these fields. */
async function breachesAt(
  fields: Params,
  laws: readonly Law[],
  underTest: SubjectUnderTest,
  record?: number,
): Promise<Breach[]> {
  const { context } = underTest;
  const { kind, name } = (fields.manifold ?? (fields.problem as Params | undefined)?.manifold ?? {}) as Params;
  const names = [fields.function, name, kind, fields.solver, ONLY_VARIANT];
  const breaches: Breach[] = [];
  for (const probe of new Set(laws.map((law) => law.probe))) {
    const variant = probe.variants(context).find((each) => names.includes(each));
    if (variant === undefined) continue;
    const own = laws.filter((law) => law.probe === probe && (law.variants?.includes(variant) ?? true));
    const { success, data } = probe.schema.safeParse(fields);
    if (own.length === 0 || !success || probe.admits?.(data) === false) continue;
    try {
      breaches.push(...breachesIn(own, variant, await tryCase(own, data, underTest), context, record));
    } catch (error) {
      if (!(error instanceof SubjectUnavailable)) throw error;
    }
  }
  return breaches;
}

/**
 * Adds to `breaches` the laws that judge the same request, and the more basic ones that fail on a part of the case.
 * What it has added stands if the subject then stops answering.
 */
export async function findBreaches(
  law: Law,
  variant: string,
  testCase: unknown,
  underTest: SubjectUnderTest,
  breaches: Breach[],
): Promise<void> {
  const { checked, context } = underTest;
  const exchanges: Exchange[] = [];
  const siblings = siblingsOf(law, variant);
  const trial = await tryCase(siblings, testCase, { ...underTest, checked: recording(checked, exchanges) });
  const verdict = trial.verdicts[siblings.indexOf(law)];
  const { record } = verdict;
  breaches.push(...breachesIn(siblings, variant, trial, context, record));
  if (exchanges.length === 0) return;

  const last = exchanges[exchanges.length - 1];
  const shown = trial.answered && law.probe.show?.(trial.answered.analysis, verdict);
  const fields =
    last.method === 'solve' ? last.params : { ...exchanges[0].params, ...(testCase as Params), ...(shown as Params) };
  const methods = law.probe.needs.length > 0 ? law.probe.needs : [last.method];
  const related = FORMS.filter(
    ({ id, probe }) => takesAnyCase(probe) && (methods.includes(probe.needs[0]) || prerequisitesOf(law.id).has(id)),
  );
  const others = related.filter(({ probe }) => probe !== law.probe);
  breaches.push(...(await breachesAt(fields, others, underTest, record)));
  const basic = related.filter(({ probe }) => !probe.sharesEach);
  for (const part of partsOf(fields, last.answer, record, context))
    breaches.push(...(await breachesAt(part, basic, underTest)));
}
