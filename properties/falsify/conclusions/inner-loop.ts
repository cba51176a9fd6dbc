// Conclusions about how the inner loop ends.
import type { Curve } from '../../../oracles/assumptions/evidence.ts';
import type { FinishedRun } from '../../../oracles/assumptions/runs/history.ts';
import { change, valuesOf } from '../../../oracles/assumptions/runs/trends.ts';
import { judgeConverges, judgeKkt } from '../../../oracles/convergence/answer.ts';
import { kktResidual } from '../../../oracles/convergence/stationarity.ts';
import { judgeAkkt } from '../../../oracles/iteration/transition.ts';
import { exactly } from '../../../oracles/measure/estimate.ts';
import { allOf, skipped, undecided } from '../../../oracles/measure/verdict.ts';
import { brief } from '../../../src/formats/certificate.ts';
import { AS_RIPTRM } from '../../../src/formats/declared.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { norm } from '../../../src/linalg/vector.ts';
import type { Conclusion } from './conclusion.ts';

/** A loop is stuck, and not just slow, if ‖c‖ keeps this share over its second half. Even a rate of 1/√k keeps 0.79. */
const STUCK_SHARE = 0.9;

export function residualCurve(run: FinishedRun): Curve {
  const iterates = [...run.records(), ...(run.converged ? run.outerIterates().slice(-1) : [])];
  const points = run.samples(iterates, (local, { y }) => kktResidual(local, exactly(y)).value);
  return { x: 'iteration', y: 'KKT residual', scale: 'log', points };
}

export function endingOf({ converged, counts, records, result }: FinishedRun): string {
  if (counts.all === 0) return `The run ends as "${result.status}"`;
  if (converged) return `The run converges in ${plural(counts.all, 'iteration')}`;
  return `The inner loop at μ = ${brief(records().at(-1)?.mu ?? NaN)} has not ended after ${plural(counts.lastLoop, 'iteration')}`;
}

export const innerLoopEnds: Conclusion = {
  law: 'convergence/reaches-tolerance',
  statement: 'In each inner loop ‖c‖ tends to 0, so the loop ends and the run converges.',
  judge(compiled) {
    const run = compiled.run();
    const { all, lastLoop } = run.counts;
    const [finished, curve, ending] = [{ ...compiled, result: run.result }, residualCurve(run), endingOf(run)];
    if (compiled.setup.schedule?.kind === 'held')
      return { verdict: skipped('the loop is kept going'), summary: 'The inner loop is not allowed to end.', curve };
    const verdict = allOf([judgeConverges(finished), ...(run.converged ? [judgeKkt(finished)] : [])]);
    if (run.converged || all === 0) return { verdict, summary: `${ending}.`, curve };
    const secondHalf = run.lastLoop().filter(({ index }) => index >= all - lastLoop / 2);
    const late = run.samples(secondHalf, (at, { mu }) => norm(at.meritGradient(mu).value));
    // Beside a constraint ‖c‖ has spikes, so it is held to the least of its first few values.
    const first = Math.min(...valuesOf(late).slice(0, Math.ceil(late.length / 4)));
    const isStuck = run.endsInLongLoop && late.every(([, slope]) => slope >= STUCK_SHARE * first);
    return {
      verdict: isStuck || run.result.status === 'stalled' ? verdict : undecided('the run may only be slow'),
      summary: `${ending}; over its second half ‖c‖ ${change(late)}.`,
      curve,
    };
  },
};

export const innerIteratesMeetTest: Conclusion = {
  law: 'convergence/akkt',
  statement: 'The inner iterates (x, y) come to meet the stopping test, so their KKT residual falls to the order of μ.',
  judge(compiled) {
    const run = compiled.run();
    // The last record of a run that converged is from before the step that met the test.
    if (run.converged) return innerLoopEnds.judge(compiled);
    const iteration = run.iterations(run.records().slice(-1)).at(0)?.iteration;
    const verdict = iteration
      ? judgeAkkt({ iteration, next: iteration.record, atNext: iteration.local, stopped: true, declared: AS_RIPTRM })
      : undecided('the run ends outside the strictly feasible set');
    const [curve, mu] = [residualCurve(run), run.records().at(-1)?.mu ?? compiled.options.mu0];
    const level = { value: mu * Math.sqrt(compiled.problem.constraintCount), label: 'its value on the central path' };
    const summary = `In ${plural(run.counts.all, 'iteration')}, ending at μ = ${brief(mu)}, the KKT residual ${change(curve.points)}.`;
    return { verdict, summary, curve: { ...curve, level } };
  },
};
