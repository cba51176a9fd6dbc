import { RunHistory } from '../../oracles/assumptions/runs/history.ts';
import { suspicionsOf, type Suspicion } from '../../oracles/assumptions/index.ts';
import { certify } from '../../oracles/certificate/certify.ts';
import { DEFAULT_ACCURACY } from '../../oracles/measure/tolerance.ts';
import { createManifold } from '../../src/manifolds/index.ts';
import { resolveOptions } from '../../src/riptrm/options.ts';
import { audit, type AuditOptions, type Entry, type RecordedRun } from '../runner/audit.ts';
import type { Report } from '../runner/report.ts';

const NOTHING = 'The run shows no sign of violating an assumption of the paper.';
const CAVEAT =
  'Assumptions speak of limits, and a trace is finite: this is numerical evidence, not a proof. ' +
  'It leaves the exit status alone, because the fault may lie with the problem. "riptrm falsify NAME" shows what can go wrong.';

/** f and g also keep their pace on the way to a distant minimum, so `solve` looks for one from the end of the run. */
async function leadsToMinimum({ setting: { problem }, end: x }: RunHistory): Promise<boolean> {
  const { solve } = await import('../../src/solve/solve.ts');
  // A free choice: more iterations would delay the audit of a run that is truly endless.
  const answer = x && (await solve(problem, { start: { x }, maxIterations: 200 }));
  return answer?.status === 'converged' && certify(problem, answer).secondOrder === true;
}

/** An audit that also says which of the paper's assumptions the run appears to violate. It reads the entries once. */
export async function auditWithAssumptions(
  run: RecordedRun,
  options: AuditOptions = {},
): Promise<Report & { assumptions: Suspicion[] }> {
  const history = new RunHistory({
    problem: run.problem,
    options: resolveOptions(createManifold(run.problem.manifold), run.options),
    accuracy: options.accuracy ?? DEFAULT_ACCURACY,
  });
  async function* watched(): AsyncGenerator<Entry> {
    for await (const entry of run.entries) {
      if ('record' in entry) history.push(entry.record);
      else history.finish(entry.result);
      yield entry;
    }
  }
  const report = await audit({ ...run, entries: watched() }, options);
  // A solver with a stopping test of its own does not claim the paper's.
  const claimed = ({ assumption }: Suspicion): boolean =>
    assumption !== 'inner-termination' || !run.ownRules?.includes('stopping');
  const suspected = suspicionsOf(history).filter(claimed);
  const isCut = suspected.some((each) => each.assumption === 'bounded-objective') && (await leadsToMinimum(history));
  const assumptions = suspected.filter((each) => !(isCut && /^bounded-(objective|constraint)/.test(each.assumption)));
  const findings = assumptions.map(
    ({ assumption, statement, evidence }) =>
      `The run appears to violate ${assumption}. Assumed: ${statement} Measured: ${evidence}`,
  );
  return { ...report, notes: [...report.notes, ...findings, findings.length > 0 ? CAVEAT : NOTHING], assumptions };
}
