// Conclusions about the inner loop.
import { change, isFiniteSample, type Curve, type Sample } from '../../../oracles/assumptions/evidence.ts';
import type { RunHistory } from '../../../oracles/assumptions/history.ts';
import type { LocalProblem } from '../../../oracles/barrier/local-problem.ts';
import { exactly } from '../../../oracles/measure/estimate.ts';
import { judgeConverges, judgeKkt } from '../../../oracles/convergence/answer.ts';
import { kktResidual } from '../../../oracles/convergence/stationarity.ts';
import { judgeAkkt } from '../../../oracles/iteration/transition.ts';
import { SHORTEST } from '../../../oracles/measure/tolerance.ts';
import { allOf, skipped, undecided } from '../../../oracles/measure/verdict.ts';
import { brief } from '../../../src/formats/certificate.ts';
import { AS_RIPTRM } from '../../../src/formats/declared.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { norm } from '../../../src/linalg/vector.ts';
import type { Conclusion } from '../family.ts';

/** A loop is stuck, and not just slow, if ‖c‖ keeps this share of itself over the second half. */
const STUCK_SHARE = 0.9;

export function residualCurve(history: RunHistory): Curve {
  const iterates = [...history.records(), ...(history.converged ? history.outerIterates().slice(-1) : [])];
  const points = history.measureAt(iterates, (local, { index, y }): Sample => [
    index,
    kktResidual(local, exactly(y)).value,
  ]);
  return { x: 'iteration', y: 'KKT residual', scale: 'log', points: points.filter(isFiniteSample) };
}

export const innerLoopEnds: Conclusion = {
  law: 'convergence/reaches-tolerance',
  statement: 'In each inner loop ‖c‖ tends to 0, so the loop ends and the run converges.',
  judge(compiled) {
    const history = compiled.run();
    const { result } = history;
    const { all, lastLoop } = history.counts;
    const curve = residualCurve(history);
    if (compiled.setup.schedule?.kind === 'held')
      return { verdict: skipped('the loop is kept going'), summary: 'The inner loop is not allowed to end.', curve };
    const finished = { ...compiled, result };
    if (result.status === 'converged') {
      const verdict = allOf([judgeConverges(finished), judgeKkt(finished)]);
      return { verdict, summary: `The run converges${all > 0 ? ` in ${plural(all, 'iteration')}` : ''}.`, curve };
    }
    if (all === 0) return { verdict: judgeConverges(finished), summary: `The run ends as "${result.status}".`, curve };
    const secondHalf = history.lastLoop().filter(({ index }) => index >= all - lastLoop / 2);
    const slopeAt = (local: LocalProblem, mu: number) =>
      norm(local.lagrangianGradient(local.centralMultipliers(mu)).value);
    const late = history
      .measureAt(secondHalf, (local, { index, mu }): Sample => [index, slopeAt(local, mu)])
      .filter(isFiniteSample);
    const stuck = lastLoop >= SHORTEST.inner && late.every(([, slope]) => slope >= STUCK_SHARE * late[0][1]);
    const mu = history.records().at(-1)?.mu ?? NaN;
    return {
      verdict: stuck || result.status === 'stalled' ? judgeConverges(finished) : undecided('the run may only be slow'),
      summary: `The inner loop at μ = ${brief(mu)} has not ended after ${plural(lastLoop, 'iteration')}; over its second half ‖c‖ ${change(late)}.`,
      curve,
    };
  },
};

export const innerIteratesMeetTest: Conclusion = {
  law: 'convergence/akkt',
  statement: 'The inner iterates (x, y) come to meet the stopping test, so their KKT residual falls to the order of μ.',
  judge(compiled) {
    const history = compiled.run();
    const [verdict = undecided('the run ends outside the strictly feasible set')] = history.atIterations(
      history.records().slice(-1),
      (iteration) =>
        judgeAkkt({ iteration, next: iteration.record, atNext: iteration.local, stopped: true, declared: AS_RIPTRM }),
    );
    const curve = residualCurve(history);
    const mu = history.records().at(-1)?.mu ?? compiled.options.mu0;
    const level = { value: mu * Math.sqrt(compiled.problem.constraintCount), label: 'its value on the central path' };
    const summary = `In ${plural(history.counts.all, 'iteration')}, ending at μ = ${brief(mu)}, the KKT residual ${change(curve.points)}.`;
    return { verdict, summary, curve: { ...curve, level } };
  },
};
