// One run from a strictly feasible start to an answer, in the user's units.
import { brief } from '../formats/certificate.ts';
import { entrywise, toList, zeros, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import type { Iteration, State } from '../riptrm/inner-iteration.ts';
import { iterateAt, pointAt, type Iterate } from '../riptrm/iterate.ts';
import { toTraceRecord } from '../riptrm/outer-iteration.ts';
import type { Problem } from '../riptrm/problem.ts';
import type { Status, TraceRecord } from '../riptrm/trace.ts';
import type { Answer, SolveEvent, SolveSettings, Stop } from './answer.ts';
import type { Clock } from './clock.ts';
import type { Pass, Run } from './iterate.ts';
import { dependenceAt, Monitor } from './monitor.ts';
import { residualsAt } from './progress.ts';
import { reduce, type Reduced } from './reduced.ts';
import { isNegligible, refine, reviewRounding } from './rounding.ts';

/** After so many steps that neither halve the residual nor lower the merit, rounding may be all that is left. */
const AT_REST = 2;

/** The iteration in the user's units. Its iterates are evaluated only for an observer who reads them. */
function eventOf(pass: Pass, isRaised: boolean, stated: () => Reduced): SolveEvent {
  const { reduced, iteration, share, correction } = pass;
  const times = (v: Vector): Vector => entrywise(reduced.units, v);
  function stateOf({ iterate: { x, y }, mu, radius }: State): State {
    const iterate = once(() => iterateAt(pointAt(stated().problem, stated().manifold, times(x)), y));
    return Object.defineProperty({ mu, radius }, 'iterate', { get: iterate, enumerable: true }) as State;
  }
  const isScaled = reduced.units.some((unit) => unit !== 1);
  const { before, after, d, trial } = iteration;
  const scaledBack = (): Iteration => ({
    ...iteration,
    before: stateOf(before),
    after: stateOf(after),
    d: times(d),
    trial: times(trial),
  });
  const record = (): TraceRecord => ({
    ...toTraceRecord({ ...iteration, d: times(d), trial: times(trial) }),
    x: toList(times(before.iterate.x)),
    ...(isScaled && { units: toList(reduced.units) }),
    ...(isRaised && { restarted: true }),
    ...(share < 1 && { share }),
    ...(correction && { correction: toList(times(correction)) }),
  });
  const { objective } = after.iterate.values;
  return {
    kind: 'iteration',
    iteration: isScaled ? scaledBack() : iteration,
    objective,
    residual: pass.residual,
    record,
  };
}

export function* finishRun(
  problem: Problem,
  run: Run,
  settings: SolveSettings,
  clock: Clock,
): Generator<void, Answer, void> {
  const { options } = run;
  const { reduced: firstReduced, iterate: first } = run.first;
  const passes = run.passes();
  const { polish, observe } = settings;
  const start = entrywise(firstReduced.units, first.x);
  const stated = once(() => reduce(problem, zeros(start.length).fill(1), start));
  const monitor = new Monitor(stated, start, first.values.objective);
  let iterations = 0;
  let latest: Pass | undefined;

  function solutionAt(reduced: Reduced, iterate: Iterate) {
    const { x, y, values } = iterate;
    const residual = residualsAt(iterate, reduced.units).residual;
    return { x: entrywise(reduced.units, x), y, objective: values.objective, residual, iterations };
  }

  function answerAt(reduced: Reduced, iterate: Iterate, { status, reason }: Stop): Answer {
    const stuck = status === 'stalled' || status === 'limit';
    const remarks = [
      stuck && latest && dependenceAt(latest),
      (stuck || status === 'converged') && reduced.remark?.(iterate.x),
    ];
    const y = reduced.allMultipliers(iterate.x, iterate.y);
    return { ...solutionAt(reduced, iterate), y, status, reason: [reason, ...remarks.filter(Boolean)].join('; ') };
  }

  function stopped(stop: Stop): Answer {
    const { best } = monitor;
    const isStartLower = !best || first.values.objective < best.iteration.after.iterate.values.objective;
    return isStartLower
      ? answerAt(firstReduced, first, stop)
      : answerAt(best.reduced, best.iteration.after.iterate, stop);
  }

  function converged(pass: Pass, reached: Iterate): Answer {
    const iterate = polish ? refine(pass.reduced, reached) : reached;
    const { x, residual } = solutionAt(pass.reduced, iterate);
    const doubt = monitor.reviewEnd(x, true) ?? reviewRounding(pass, iterate, settings.tolerance);
    if (doubt) return stopped(doubt);
    if (dependenceAt(pass))
      return stopped({ status: 'stalled', reason: `the KKT residual of ${brief(residual)} proves nothing here` });
    const excuse = residual > options.tolerance ? ', and only rounding keeps it above the tolerance' : '';
    return answerAt(pass.reduced, iterate, {
      status: 'converged',
      reason: `the KKT residual is ${brief(residual)}${excuse}`,
    });
  }

  /** A stated tolerance is held to, whatever rounding allows. */
  function atFloor(pass?: Pass): Answer | undefined {
    if (!pass?.isStationary || settings.tolerance !== undefined) return undefined;
    const { iterate } = pass.iteration.after;
    return isNegligible(iterate) && pass.meetsCurvature() ? converged(pass, iterate) : undefined;
  }

  function ended(status: Status): Answer {
    const iterate = latest?.iteration.after.iterate ?? first;
    const solution = { ...solutionAt(latest?.reduced ?? firstReduced, iterate), status };
    observe?.({ kind: 'end', solution });
    if (latest && status === 'converged') return converged(latest, iterate);
    const reason =
      status === 'limit' ? `all ${options.maxIterations} iterations are used` : 'no step can make further progress';
    return (
      (status === 'stalled' && atFloor(latest)) || stopped(monitor.reviewEnd(solution.x, false) ?? { status, reason })
    );
  }

  for (;;) {
    const next = clock.within(() => passes.next());
    if (!next) return stopped((yield* clock.check()) as Stop);
    if (next.done) return ended(next.value);
    const isRaised = next.value.iteration.before.mu > (latest?.iteration.before.mu ?? Infinity);
    latest = next.value;
    iterations++;
    observe?.(eventOf(latest, isRaised, stated));
    const stop = monitor.see(latest) ?? (yield* clock.check());
    if (stop) return (stop.status === 'stalled' && atFloor(latest)) || stopped(stop);
    const isAtRest = monitor.idle >= AT_REST && latest.iteration.decision === 'accept';
    const answer = isAtRest && latest.residual > options.tolerance && atFloor(latest);
    if (answer) return answer;
  }
}
