// The second-order verdicts, at a witness.
import { brief, finiteOrNull } from '../../src/formats/certificate.ts';
import { dot, EPSILON, maxAbs, norm, scale, subtract, zeros, type Vector } from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import { nullSpace } from '../geometry/bases.ts';
import { axesOn, restrict, type Curved, type Search } from '../local/restriction.ts';
import { LANCZOS } from '../measure/tolerance.ts';
import type { ActiveSet } from './active-set.ts';
import { searchCriticalCone, type CriticalCone } from './critical-cone.ts';
import { showing, type Findings } from './findings.ts';
import { pointAfter } from './newton.ts';
import { DEFAULT_TOLERANCE, MARGIN, shareFor, WITNESS } from './thresholds.ts';

/** Shares of the largest curvature. */
const FLAT = {
  /** Products rule out curvatures down to this `share`, and `most` in the user's units. Less costs more of them. */
  products: { share: 5e-10, most: 1e-8 },
  /** The most rounding that a yes overlooks. */
  lenient: 1e-5,
};

/** `weak` is whether no direction orthogonal to every active gradient has a curvature below the floor. */
function search(cone: CriticalCone, floor: number, cleared: number): { weak: boolean | null; found: Search } {
  const found = cone.tight.below(floor, cleared);
  if (found === 'none') return { weak: true, found: searchCriticalCone(cone, floor, cleared) };
  return { weak: found === 'undecided' ? null : false, found };
}

/** The least curvature orthogonal to the active gradients, in the user's metric. From products it is an upper bound. */
function leastCurvatureOf({ witness, scaled, span, tight, hessian }: CriticalCone): number {
  const least = tight.least();
  if (scaled.isPlain) return least;
  if (!hessian.matrix || !span.basis) return least < 0 ? least / maxAbs(scaled.unit) ** 2 : least;
  const basis = orthonormalise(nullSpace(span.basis, scaled.size).map(scaled.times));
  return axesOn(witness.model.hessL(witness.y).apply, basis, scaled.size).curvatures[0];
}

/** Beside a huge curvature the matrix loses a small one, which the Lagrangian's own values may still show. */
function curvatureFromValues({ witness, scaled }: ActiveSet, direction: Vector): number | undefined {
  const { model, y } = witness;
  const [long, short] = [1, 1 / 4].map((share) => {
    const step = share * shareFor(DEFAULT_TOLERANCE) * scaled.length;
    const ends = [step, -step].map((t) => model.movedTo(pointAfter(scaled, scale(t, direction))));
    const [ahead, behind, here] = [...ends, model].map((at) => (at ? at.values.objective - dot(y, at.g) : NaN));
    const bend = ahead + behind - 2 * here;
    const noises = bend < 0 ? ends.map((at) => (at ? at.noise().f + dot(y.map(Math.abs), at.noise().g) : NaN)) : [NaN];
    return -bend > MARGIN * maxAbs(noises) ? bend / step ** 2 : NaN;
  });
  // A fall of a higher order is no curvature.
  return Math.abs(long / short - 1) < 1 / MARGIN ? short : undefined;
}

/**
 * Without LICQ the multipliers are not unique. All give `direction` the same curvature exactly when each dependence
 * among the active gradients also holds among the constraints' curvatures along it, so a random dependence tells.
 */
function dependsOnMultipliers({ witness, scaled, active, span, stiffness }: ActiveSet, direction: Vector): boolean {
  const { model } = witness;
  const [weights, shares] = [zeros(model.g.length), arbitraryVector(model.g.length, 0)];
  for (const i of active) weights[i] = (shares[i] * (stiffness || 1) * scaled.length) / (scaled.lengths[i] || 1);
  const [dependence, v] = [subtract(weights, span.fit(scaled.combination(weights))), scaled.times(direction)];
  const [none, some, all] = [zeros(weights.length), dependence, weights].map((y) => dot(v, model.hessL(y).apply(v)));
  const rounding = model.noise().ofHessian(dependence, scaled.unit) + Math.sqrt(EPSILON) * Math.abs(all - none);
  return !(Math.abs(some - none) <= rounding);
}

function whyUndecided({ degenerate, tight }: CriticalCone, weak: boolean | null): string {
  if (weak) return `With ${degenerate.length} degenerate constraints, the search of the critical cone did not finish.`;
  const [bound = NaN, least] = [tight.bound(), tight.least()];
  if (Number.isNaN(bound)) return 'Curvature is undecided: a Hessian product is not finite here.';
  return `Curvature is undecided: Hessian products place the least only between ${brief(bound)} and ${brief(least)}.`;
}

function refusal(set: ActiveSet, weak: boolean | null, { curvature, direction }: Curved, isOpen: boolean): Findings {
  const v = set.scaled.times(direction);
  const where = weak ? 'lies in the critical cone' : 'is orthogonal to every active gradient';
  const reason = `The direction ${where}, and along it the Lagrangian has curvature ${brief(curvature / norm(v) ** 2)}.`;
  const shown = showing(set.witness.model, 'curvature', v);
  if (!(isOpen && dependsOnMultipliers(set, direction)))
    return { ...shown, weakSecondOrder: weak, secondOrder: false, reason };
  const doubt = 'Without LICQ other multipliers fit too, and may give another curvature: supply y to decide.';
  return { ...shown, weakSecondOrder: weak || null, reason: `${reason} ${doubt}` };
}

function decide(cone: CriticalCone, isOpen: boolean): Findings {
  const { witness, scaled, stiffness, tight, hessian } = cone;
  const measured = witness.model.noise().ofHessian(witness.y, scaled.unit);
  const noise = measured + WITNESS.ulps * EPSILON * stiffness;
  if (!Number.isFinite(noise)) return { reason: 'Curvature is undecided: rounding may move it without bound.' };
  // A no needs a curvature beyond rounding. A yes needs a bound, which products give only a little further down.
  const { share, most } = FLAT.products;
  const cleared = -Math.max(noise, hessian.matrix ? 0 : Math.min(share * stiffness, most));
  const { weak, found } = search(cone, -noise, cleared);
  if (typeof found !== 'string') return refusal(cone, weak, found, isOpen);
  if (found === 'undecided') return { weakSecondOrder: weak, reason: whyUndecided(cone, weak) };

  const flat = hessian.matrix || noise > FLAT.lenient ? tight.below(noise) : 'none';
  const hidden = typeof flat !== 'string' && curvatureFromValues(cone, flat.direction);
  if (hidden) return refusal(cone, false, { ...flat, curvature: hidden }, isOpen);
  // A yes must hold with the noise against it.
  const sure = noise > FLAT.lenient * stiffness ? search(cone, noise, noise) : { weak, found };
  if (sure.found !== 'none') {
    const reason = `Curvature is undecided: rounding may move it by ${brief(noise)}, which hides its sign.`;
    return { weakSecondOrder: sure.weak || null, reason };
  }
  return { weakSecondOrder: true, secondOrder: true };
}

/** `isOpen` if the multipliers are one estimate among many. */
export function judgeCurvature(set: ActiveSet, isOpen: boolean): Findings {
  const hessian = set.scaled.hessian(set.witness.y);
  if (!hessian) return { reason: 'Curvature is undecided: a function has no finite Hessian here.' };
  const cone = { ...set, hessian, tight: restrict(hessian, set.span) };
  const findings = decide(cone, isOpen);
  const bound = cone.tight.bound() ?? NaN;
  const value = bound > 0 ? bound / maxAbs(set.scaled.unit) ** 2 : bound;
  const fromProducts = Number.isFinite(value) && findings.weakSecondOrder !== false;
  return {
    ...findings,
    minCurvature: finiteOrNull(leastCurvatureOf(cone)),
    ...(fromProducts && { curvatureBound: { value, risk: LANCZOS.risk } }),
  };
}
