import { clipped, type Clipping } from '../barrier/clipping.ts';
import { every, isPositive } from '../measure/estimate.ts';
import { moved, type Transition } from './transition.ts';

/** Every way through one inner iteration that a trace can show. */
export const BRANCHES = [
  'stop',
  'stop raises the radius',
  'goes on: y + dy not positive',
  'goes on: gradient alone',
  'goes on: complementarity alone',
  'goes on: curvature alone',
  'infeasible trial',
  'non-finite trial',
  'rejected',
  'accepted',
  'radius shrinks on an accepted step',
  'radius kept',
  'radius doubles',
  'radius capped',
  'clipped from below',
  'clipped from above',
] as const;

export type Branch = (typeof BRANCHES)[number];

function whyItGoesOn({ iteration }: Transition): Branch[] {
  if (every(iteration.stepped().map(isPositive)) === false) return ['goes on: y + dy not positive'];
  const failing = iteration.stoppingParts().filter((part) => iteration.passes(part) === false);
  if (failing.length !== 1) return [];
  return [`goes on: ${failing[0].forcing.replace('Forcing', '')} alone` as Branch];
}

function radiusBranch({ iteration: { record }, next: { radius = record.radius } }: Transition): Branch {
  if (radius < record.radius * 0.9) return 'radius shrinks on an accepted step';
  if (radius > record.radius * 1.99) return 'radius doubles';
  return radius > record.radius * 1.01 ? 'radius capped' : 'radius kept';
}

function clippingBranch(clipping: Clipping): Branch[] {
  const change = clipped(clipping)[1] - clipping.stepped.value;
  return change === 0 ? [] : [change > 0 ? 'clipped from below' : 'clipped from above'];
}

/** The branches that a transition took; the first is the decision. These are for counting, and decide no verdict. */
export function branchesOf(transition: Transition): Branch[] {
  const { iteration, stopped } = transition;
  if (stopped)
    return iteration.record.radius < iteration.options.minRadius0 ? ['stop', 'stop raises the radius'] : ['stop'];
  if (iteration.overflows()) return ['non-finite trial'];
  if (iteration.feasible() === false) return ['infeasible trial'];
  if (moved(transition) === false) return ['rejected', ...whyItGoesOn(transition)];
  const clippings = iteration.clippings().flatMap(clippingBranch);
  return ['accepted', radiusBranch(transition), ...whyItGoesOn(transition), ...clippings];
}
