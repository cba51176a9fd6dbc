// {x ∈ M : h(x) = 0} as a Riemannian submanifold of M, where the gradients of h have constant rank.
import { unlessOverflow } from '../linalg/non-finite.ts';
import { accumulate, allFinite, EPSILON, maxAbs, norm, scale, subtract, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import { length, writable, type Manifold, type TangentSpace } from './manifold.ts';
import { DEPENDENT, Normals, type Equations } from './normals.ts';

/** Newton's method needs about six. One that needs this many is closing in on a point where the rank falls. */
const NEWTON_STEPS = 16;
/** While the gradients change by less than this, a Newton step leaves at most this share of h, and rounding. */
const STEADY = 1e-3;
/** How often a step that leads too far from the level set is cut to a quarter: down to a millionth. */
const CUTS = 10;

export interface LevelSet extends Manifold {
  normalsAt(x: Vector): Normals;
  /** Where Newton's method on the independent equations leads from a point of M, if each step is shorter than the last. */
  newton(x: Vector): Normals | undefined;
  /** The same, if every equation holds there. */
  settle(x: Vector): Vector | undefined;
}

/** How much each gradient differs between two nearby points, as a share of what keeps the gradients apart. */
export const turning = (from: Normals, to: Normals): number[] =>
  from.gradients.map(
    (n, j) => length(from.space, subtract(to.gradients[j], n)) / (from.units[j] * from.separation) || 0,
  );

/** Whether rounding the coordinates explains all of h. */
const isExact = ({ x, equations: { values, egrads } }: Normals): boolean =>
  values.every((h, j) => {
    let terms = 0;
    for (let k = 0; k < x.length; k++) terms += Math.abs(egrads[j][k] * x[k]);
    return Math.abs(h) <= EPSILON * terms;
  });

/** The equations that Newton's method leaves alone, as they depend on the others, and that fail all the same. */
export const unmet = ({ x, independent, equations: { values, egrads } }: Normals): number[] =>
  [...values.keys()].filter(
    (j) => !independent.includes(j) && !(Math.abs(values[j]) <= DEPENDENT * norm(egrads[j]) * Math.max(1, norm(x))),
  );

/** Without a `rank`, each point has its own, which serves only to `settle`. */
export function levelSet(base: Manifold, equationsAt: (x: Vector) => Equations, rank?: number): LevelSet {
  const dimension = base.dimension - (rank ?? 0);
  // The point that a retraction ends at is the next that the solver asks about.
  let latest: Normals | undefined;
  const normalsAt = (x: Vector): Normals =>
    latest?.x === x ? latest : (latest = new Normals(x, base.at(x), equationsAt(x), rank));

  function iterate(start: Vector, reach: number): Normals | undefined {
    let [here, before, limit]: [Normals, Normals | undefined, number] = [normalsAt(start), undefined, reach];
    for (let count = 0; count < NEWTON_STEPS; count++) {
      if (here.independent.length < (rank ?? 0) || !allFinite(here.equations.values)) return undefined;
      if (isExact(here)) return here;
      const step = here.newtonStep();
      const size = length(here.space, step);
      const spent = size >= limit / 2 || norm(step) <= EPSILON ** 2 * norm(here.x);
      if (before && spent && maxAbs(turning(before, here)) <= STEADY) return here;
      if (!(size < limit)) return undefined;
      [before, here, limit] = [here, normalsAt(here.space.retract(step)), size];
    }
    return undefined;
  }

  const newton = (x: Vector, reach = Infinity): Normals | undefined => unlessOverflow(() => iterate(x, reach));

  function settle(x: Vector, reach?: number): Vector | undefined {
    const end = newton(x, reach);
    return end && unmet(end).length === 0 ? end.x : undefined;
  }

  function at(x: Vector): TangentSpace {
    const normals = normalsAt(x);
    const { space, equations } = normals;
    const tangential = (v: Vector): Vector => (dimension === 0 ? v.fill(0) : normals.makeTangential(v));
    // A step too short to matter must still be allowed the correction that rounding calls for.
    const slack = once(() => 1e3 * length(space, normals.newtonStep()) + Math.sqrt(EPSILON) * base.typicalDistance);
    return {
      lower: space.lower,
      project: (a, overwrite) => tangential(space.project(writable(a, overwrite), true)),
      // Twice, because near a solution nearly all of the gradient is normal.
      gradient: (egrad) => tangential(tangential(writable(space.gradient(egrad)))),
      // The Gauss formula: the Hessian on M of f − Σ λ_j h_j, with the λ that makes its gradient tangent.
      hessian(egrad) {
        const lambda = normals.multipliers(space.gradient(egrad));
        const convert = space.hessian(subtract(egrad, equations.jacobianTranspose(lambda)));
        const curvature = equations.curvature(lambda);
        return (ehess, v, overwrite) =>
          tangential(convert(accumulate(writable(ehess, overwrite), -1, curvature(v)), v, true));
      },
      // M's retraction has no acceleration, and the way back, of length O(‖v‖²), is normal to within O(‖v‖).
      // So this one is of second order too (Absil and Malick, 2012, prove it for M flat).
      retract(v) {
        for (let cuts = 0, step = v; cuts <= CUTS; cuts++, step = scale(1 / 4, step)) {
          const z = settle(space.retract(step), length(space, step) + slack());
          if (z) return z;
        }
        return x;
      },
      violation: () => Math.hypot(space.violation(), norm(normals.newtonStep())),
    };
  }
  return { size: base.size, dimension, typicalDistance: base.typicalDistance, at, normalsAt, newton, settle };
}
