// Which other laws a failing case breaks. No other failure is consulted, so jobs and shards change nothing.
import type { Polynomial } from '../../src/formats/problem.ts';
import { polynomialGradient, polynomialHessian } from '../../src/functions/polynomial.ts';
import { add } from '../../src/linalg/vector.ts';
import { runProbe } from '../iteration/probes.ts';
import { appliesTo, isWholeRun, ONLY_VARIANT, type Law, type Probe } from '../law.ts';
import { follows, FORMS, siblingsOf } from '../laws.ts';
import type { Breach, Counterexample } from '../runner/counterexample.ts';
import type { SubjectUnderTest } from '../runner/trial.ts';
import { isSolverRequest } from '../subject/solver.ts';
import type { Params } from '../subject/subject.ts';
import { attempt, tryRecording } from './recording.ts';
import { severityOf } from './severity.ts';

/** A probe of a subject's own geometry calls other methods only to measure the first. */
export const isAboutOneMethod = ({ needs, byDifferences }: Probe): boolean => needs.length === 1 || !!byDifferences;

/** Other laws on whole runs hold only on the problems that were made for them. */
const takesAnyCase = (probe: Probe): boolean => isAboutOneMethod(probe) && (!isWholeRun(probe) || probe === runProbe);

/** The fields of a case, and those that it implies for the other operations at its point. */
function completed(fields: Params): Params {
  const { x, v, f, ...given } = fields as Record<string, number[]> & { f?: Polynomial };
  const egrad = given.egrad ?? (f && [...polynomialGradient(f, x)]);
  const ehess = given.ehess ?? (f && v && [...polynomialHessian([f], [1], x)(v)]);
  const a = egrad && [...(ehess ? add(egrad, ehess) : egrad)];
  return { u: v, a, otherBasis: false, ...fields, egrad, ehess };
}

/** The failures of the other laws that judge the same request, and of more basic ones on the same case. */
export async function breachesOf(law: Law, failure: Counterexample, underTest: SubjectUnderTest) {
  const { context } = underTest;
  const found: Breach[] = [];

  async function put(laws: readonly Law[], variant: string, testCase: unknown) {
    const trial = await attempt(tryRecording(laws, testCase, underTest));
    trial?.verdicts.forEach((verdict, k) => {
      if (verdict.outcome !== 'fail' || laws[k].id === law.id) return;
      const isSameRecord = (failure.record !== undefined && verdict.record === failure.record) || undefined;
      const isMild = severityOf(verdict, true, context.accuracy) === 'digits' || undefined;
      found.push({ law: laws[k].id, variant, isSameRecord, isError: trial.error && true, isMild });
    });
    return trial;
  }

  const { exchanges = [] } = (await put(siblingsOf(law, failure.variant), failure.variant, failure.case)) ?? {};
  const last = exchanges.at(-1);
  // The other laws know nothing of equalities, bounds or callbacks.
  if (!last || isSolverRequest(last.params)) return found;
  const asked = {
    ...exchanges[0].params,
    ...(failure.case as Params),
    ...(!failure.error && (failure.input as Params)),
  };
  const fields = last.method === 'solve' ? last.params : completed(asked);
  const methods = law.probe.needs.length > 0 ? law.probe.needs : [last.method];
  const related = FORMS.filter(
    (other) => takesAnyCase(other.probe) && (methods.includes(other.probe.needs[0]) || follows(law, other)),
  );
  const { kind, name } = (fields.manifold ?? (fields.problem as Params | undefined)?.manifold ?? {}) as Params;
  const names = [fields.function, name, kind, fields.solver, ONLY_VARIANT];
  // Each other probe takes from the fields those that it knows, if they make one of its cases.
  for (const probe of new Set(related.map((each) => each.probe))) {
    const variant = probe.variants(context).find((each) => names.includes(each));
    const own = related.filter((each) => each.probe === probe && variant !== undefined && appliesTo(each, variant));
    const data = probe !== law.probe && own.length > 0 && probe.schema.safeParse(fields).data;
    if (data && probe.admits?.(data) !== false) await put(own, variant as string, data);
  }
  return found;
}
