// Which other laws a failing case breaks. No other failure is consulted, so jobs and shards change nothing.
import { runProbe } from '../iteration/probes.ts';
import { ONLY_VARIANT, type Law, type Probe } from '../law.ts';
import { LAWS } from '../laws.ts';
import type { Breach } from '../runner/counterexample.ts';
import { tryCase, type SubjectUnderTest, type Trial } from '../runner/trial.ts';
import type { Context } from '../subject/context.ts';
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

/** Other laws on whole runs hold only on the problems that were made for them. */
const takesAnyCase = (probe: Probe): boolean => probe.needs.length === 1 && (!probe.patience || probe === runProbe);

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
  const names = [name, kind, fields.solver, ONLY_VARIANT];
  const breaches: Breach[] = [];
  for (const probe of new Set(laws.map((law) => law.probe))) {
    const variant = probe.variants(context).find((each) => names.includes(each));
    if (variant === undefined) continue;
    const own = laws.filter((law) => law.probe === probe && (law.variants?.includes(variant) ?? true));
    const { success, data } = probe.schema.safeParse(fields);
    if (own.length === 0 || !success || probe.admits?.(data) === false) continue;
    breaches.push(...breachesIn(own, variant, await tryCase(own, data, underTest), context, record));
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
  const siblings = LAWS.filter(({ probe, variants }) => probe === law.probe && (variants?.includes(variant) ?? true));
  const trial = await tryCase(siblings, testCase, { ...underTest, checked: recording(checked, exchanges) });
  const { record } = trial.verdicts[siblings.indexOf(law)];
  breaches.push(...breachesIn(siblings, variant, trial, context, record));
  if (exchanges.length === 0) return;

  const last = exchanges[exchanges.length - 1];
  const fields = last.method === 'solve' ? last.params : { ...exchanges[0].params, ...(testCase as Params) };
  const others = LAWS.filter(({ probe }) => takesAnyCase(probe));
  const isPeer = ({ probe }: Law): boolean => exchanges.some(({ method }) => method === probe.needs[0]);
  const peers = others.filter((other) => isPeer(other) && other.probe !== law.probe);
  breaches.push(...(await breachesAt(fields, peers, underTest, record)));

  const basic = others.filter((other) => isPeer(other) || prerequisitesOf(law.id).has(other.id));
  for (const part of partsOf(fields, last.answer, record, context))
    breaches.push(...(await breachesAt(part, basic, underTest)));
}
