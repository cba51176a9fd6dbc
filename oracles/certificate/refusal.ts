// What can be said of a point that is near no witness.
import { brief } from '../../src/formats/certificate.ts';
import { dot, mapVector, maxAbs, norm, scale, type Vector } from '../../src/linalg/vector.ts';
import { spanOf } from '../local/span.ts';
import { changeAround, descents, lowerStill, type Descent, type Reached } from './descent.ts';
import { REFUSED, showing, witnessing, type Findings } from './findings.ts';
import type { Iterate } from './iterate.ts';
import { lastDigits, yardsticksOf, type Found, type Standard } from './nearness.ts';
import { shareFor } from './thresholds.ts';
import { nameOf, violationReason } from './wording.ts';

/** A direction that mends the worst constraint, and if it is easily found, all that are violated. */
function wayBack({ model, scaled }: Iterate, violated: readonly number[], worst: number): Findings {
  for (const chosen of [violated, [worst]]) {
    const step = spanOf(scaled, chosen).reach(scale(-1, model.g));
    const slopes = scaled.slopesAlong(step);
    if (chosen.every((i) => slopes[i] * model.g[i] < 0)) return showing(model, 'feasibility', scaled.times(step));
  }
  return {};
}

function violating(at: Iterate, violations: Vector): Findings {
  const violated = [...violations.keys()].filter((i) => violations[i] > 0);
  const worst = violations.indexOf(maxAbs(violations));
  const reason = violationReason(at.model.problem, violated, worst, at.model.g[worst]);
  return { ...REFUSED, feasible: false, ...wayBack(at, violated, worst), reason };
}

/** A constraint holds if the point's last digits explain its violation, or if that is small both in value and as a distance. */
export function judgeFeasibility(at: Iterate, standard: Standard, isNear = false): Findings {
  const { model, scaled, units } = at;
  const { g, jacobian, isEquality } = model;
  if (g.length === 0) return { feasible: true };
  // Only a witness shows that a constraint is as good as linear over more than a coordinate's own digits.
  const own = isNear ? units : { ...units, lengths: model.sizes };
  const [digits, noise] = [jacobian.rowLengths(lastDigits(model, own, standard)), model.noise().g];
  const near = jacobian.rowLengths(scale(shareFor(standard.tolerance), yardsticksOf(model, units)));
  const allowed = (i: number): number =>
    Math.max(digits[i], standard.stated ? standard.tolerance : Math.min(standard.tolerance, near[i]));
  const violations = mapVector(scaled.violations(), (by, i) => (by > allowed(i) ? by : 0));
  if (maxAbs(violations) > 0) return violating(at, violations);
  const hidden = g.findIndex(
    (value, i) => (isEquality[i] === 1 || value < noise[i]) && noise[i] > Math.max(near[i], standard.tolerance),
  );
  if (hidden < 0) return { feasible: true };
  const name = nameOf(model.problem, hidden);
  return { reason: `Feasibility is undecided: rounding may move constraint ${name} by ${brief(noise[hidden])}.` };
}

/** A step that gains little is followed by up to so many more. It trades refusals for time. */
const CHAINED = 5;

/** Undefined if no better point or direction is found. `isSmall` if its errors are within the tolerance in the user's units. */
export function findBetter(at: Iterate, found: Found | undefined, standard: Standard, isSmall: boolean) {
  const { model, units } = at;
  const fallTo = ({ objective }: Reached): number => model.values.objective - objective;
  function matters(lower: Reached): boolean {
    const there = model.movedTo(lower.x);
    return fallTo(lower) > standard.tolerance * Math.min(1, there ? changeAround(there, found?.units) : 1);
  }
  /** Then only a fall that matters at the objective's own scale refutes the point. */
  const isVisible = (lower: Reached | undefined): boolean =>
    !isSmall || (!standard.stated && !!lower && matters(lower));
  /** Among crowded constraints the first step is short, and a later one shows more. */
  function deepened(lower: Reached | undefined): Reached | undefined {
    for (let count = 0; lower && count < CHAINED && !model.frame.matrixFree && !matters(lower); count++) {
      const next = lowerStill(model, lower);
      if (!next) break;
      lower = next;
    }
    return lower;
  }
  function refusal({ direction, lower }: Descent): Findings {
    const slope = dot(model.gradient, direction) / norm(direction);
    const reason = lower
      ? `A feasible point is lower by ${brief(fallTo(lower))}.`
      : `Along the direction the objective has slope ${brief(slope)}, and no active constraint blocks it.`;
    return {
      ...REFUSED,
      ...(slope < 0 && showing(model, 'descent', direction)),
      ...(lower && witnessing(model, lower.x, lower.objective)),
      reason,
    };
  }
  // Without a witness, the point may yet agree with a solution to its last digits.
  for (const { direction, lower } of descents(at, scale(found ? 0 : 1, lastDigits(model, units, standard)))) {
    const lowest = deepened(lower);
    if (isVisible(lowest)) return refusal({ direction, lower: lowest });
  }
  return undefined;
}
