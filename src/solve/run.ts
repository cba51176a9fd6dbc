// One run of the method, watched from outside. It ends with an answer, or with a better plan.
import { brief } from '../formats/certificate.ts';
import { toVector, zeros, type Vector } from '../linalg/vector.ts';
import { iterateAt, pointAt } from '../riptrm/iterate.ts';
import type { SolverOptions } from '../riptrm/options.ts';
import { iterateRiptrm } from '../large/riptrm.ts';
import { toSolution, type Solution } from '../riptrm/outer-iteration.ts';
import { Balance } from './balance.ts';
import { rebalancedPlan, remedyFor, tighterPlan, type Plan } from './defaults.ts';
import { atRoundingFloor, refine, reviewRounding, strainAt } from './endings.ts';
import { punctually } from './punctual.ts';
import type { Answer, SolveEvent } from './solve.ts';
import type { Terrain } from './terrain.ts';
import { Watch, type Stop } from './watch.ts';

export interface Attendance {
  readonly stated: Partial<SolverOptions>;
  readonly polished?: boolean;
  /** It yields when the caller should let timers and signals through. */
  clock(): Generator<void, Stop | undefined, void>;
  /** Whether `clock` would say that the time is up. Absent if there is no limit. */
  isLate?(): boolean;
  observe?(event: SolveEvent): void;
}

export function* run(terrain: Terrain, plan: Plan, attendance: Attendance): Generator<void, Answer | Plan, void> {
  const { problem, manifold } = terrain;
  const { start, options } = plan;
  const { stated, polished, clock, observe } = attendance;
  const watch = new Watch(terrain, toVector(start.x), options.maxRadius);
  const balance = new Balance();
  let iterations = 0;

  function answerAt({ x, y }: { x: Vector; y: Vector }, { status, reason }: Stop): Answer {
    const iterate = iterateAt(pointAt(problem, manifold, x), y);
    const stuck = status === 'stalled' || status === 'limit';
    const remarks = [stuck && strainAt(iterate), (stuck || status === 'converged') && terrain.remark?.(x)];
    return {
      ...toSolution(iterate, 'stalled', iterations),
      y: terrain.allMultipliers(x, y),
      status,
      reason: [reason, ...remarks.filter(Boolean)].join('; '),
    };
  }

  function converged(reached: Solution): Answer | Plan {
    const solution = polished ? refine(terrain, reached) : reached;
    const doubt = watch.reviewEnd(solution) ?? reviewRounding(terrain, solution, options.tolerance);
    if (doubt) return answerAt(watch.best ?? solution, doubt);
    const excuse = solution.residual > options.tolerance ? ', and only rounding keeps it above the tolerance' : '';
    const reason = `the KKT residual is ${brief(solution.residual)}${excuse}`;
    return tighterPlan(terrain, watch, reached, plan, stated) ?? answerAt(solution, { status: 'converged', reason });
  }

  /** A stated tolerance is held to, whatever rounding allows. */
  function atFloor(): Solution | undefined {
    if (stated.tolerance !== undefined) return undefined;
    // On a steep objective the least residual may be that of a flat place far from the answer.
    for (const state of new Set([watch.closest?.state, watch.latest])) {
      const answer = state && atRoundingFloor(terrain, state, options);
      if (answer) return answer;
    }
    return undefined;
  }

  function ended(solution: Solution): Answer | Plan {
    observe?.({ kind: 'end', solution });
    const settled = solution.status === 'stalled' ? atFloor() : solution.status === 'converged' && solution;
    if (settled) return converged(settled);
    const { status } = solution;
    const reason =
      status === 'limit' ? `all ${options.maxIterations} iterations are used` : 'no step can make further progress';
    return answerAt(watch.best ?? solution, watch.reviewEnd(solution) ?? { status, reason });
  }

  const advance = punctually(manifold, attendance.isLate, (on) =>
    iterateRiptrm(problem, start, options, { manifold: on }),
  );
  for (let next = advance(); ; next = advance()) {
    if (!next) {
      const y = start.y ? toVector(start.y) : zeros(problem.constraintCount).fill(1);
      return answerAt(watch.best ?? { x: toVector(start.x), y }, (yield* clock()) as Stop);
    }
    if (next.done) return ended(next.value);
    iterations++;
    observe?.({ kind: 'iteration', iteration: next.value });
    const stop = watch.see(next.value) ?? (yield* clock());
    const settled = (stop ? stop.status === 'stalled' : watch.resting) && atFloor();
    if (settled) return converged(settled);
    if (stop) return answerAt(watch.best ?? next.value.after.iterate, stop);
    const imbalance = balance.see(next.value);
    const remedy = (imbalance && rebalancedPlan(imbalance, plan, stated)) ?? remedyFor(watch, plan, stated);
    if (remedy) return remedy;
  }
}
