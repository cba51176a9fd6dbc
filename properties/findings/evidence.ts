// Which other laws a failing case breaks. No other failure is consulted, so jobs and shards change nothing.
import type { Accuracy } from '../../oracles/measure/tolerance.ts';
import { runProbe } from '../iteration/probes.ts';
import { appliesTo, isWholeRun, ONLY_VARIANT, type Law, type Probe } from '../law.ts';
import { follows, FORMS, siblingsOf } from '../laws.ts';
import type { Breach, Counterexample } from '../runner/counterexample.ts';
import { tryCase, type SubjectUnderTest, type Trial } from '../runner/trial.ts';
import { SubjectUnavailable, type Params } from '../subject/subject.ts';
import { partsOf } from './parts.ts';
import { tryRecording } from './recording.ts';
import { severityOf } from './severity.ts';

/** A probe of a subject's own geometry calls other methods only to measure the first. */
export const isAboutOneMethod = ({ needs, byDifferences }: Probe): boolean => needs.length === 1 || !!byDifferences;

/** Other laws on whole runs hold only on the problems that were made for them. */
const takesAnyCase = (probe: Probe): boolean => isAboutOneMethod(probe) && (!isWholeRun(probe) || probe === runProbe);

function breachesIn(
  laws: readonly Law[],
  variant: string,
  trial: Trial,
  accuracy: Accuracy,
  record?: number,
): Breach[] {
  return trial.verdicts.flatMap((verdict, k) => {
    if (verdict.outcome !== 'fail') return [];
    const isSameRecord = (record !== undefined && verdict.record === record) || undefined;
    const isMild = severityOf(verdict, true, accuracy) === 'digits' || undefined;
    return { law: laws[k].id, variant, isSameRecord, isError: trial.error && true, isMild };
  });
}

/** Holds the subject to those of the laws that can make a case of these fields. */
async function* breachesAt(fields: Params, laws: readonly Law[], underTest: SubjectUnderTest, record?: number) {
  const { context } = underTest;
  const { kind, name } = (fields.manifold ?? (fields.problem as Params | undefined)?.manifold ?? {}) as Params;
  const names = [fields.function, name, kind, fields.solver, ONLY_VARIANT];
  for (const probe of new Set(laws.map((law) => law.probe))) {
    const variant = probe.variants(context).find((each) => names.includes(each));
    if (variant === undefined) continue;
    const own = laws.filter((law) => law.probe === probe && appliesTo(law, variant));
    const { success, data } = probe.schema.safeParse(fields);
    if (own.length === 0 || !success || probe.admits?.(data) === false) continue;
    try {
      yield* breachesIn(own, variant, await tryCase(own, data, underTest), context.accuracy, record);
    } catch (error) {
      if (!(error instanceof SubjectUnavailable)) throw error;
    }
  }
}

/** The failures of the laws that judge the same request, and of the more basic ones on each part of the case. */
export async function* findBreaches(
  law: Law,
  { variant, case: testCase }: Counterexample,
  underTest: SubjectUnderTest,
) {
  const siblings = siblingsOf(law, variant);
  const trial = await tryRecording(siblings, testCase, underTest);
  const [verdict, last] = [trial.verdicts[siblings.indexOf(law)], trial.exchanges.at(-1)];
  yield* breachesIn(siblings, variant, trial, underTest.context.accuracy, verdict.record);
  if (!last) return;

  const shown = trial.answered && law.probe.show?.(trial.answered.analysis, verdict);
  const fields =
    last.method === 'solve'
      ? last.params
      : { ...trial.exchanges[0].params, ...(testCase as Params), ...(shown as Params) };
  const methods = law.probe.needs.length > 0 ? law.probe.needs : [last.method];
  const related = FORMS.filter(
    (other) => takesAnyCase(other.probe) && (methods.includes(other.probe.needs[0]) || follows(law, other)),
  );
  const others = related.filter(({ probe }) => probe !== law.probe);
  yield* breachesAt(fields, others, underTest, verdict.record);
  const basic = related.filter(({ probe }) => !probe.byDifferences);
  for (const part of partsOf(fields, last.answer, verdict.record, underTest.context))
    yield* breachesAt(part, basic, underTest);
}
