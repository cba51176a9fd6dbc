// Preconditioned truncated CG as libraries write it, with recurrences for the lengths, and with any formula changed.
import { builtIn } from '../../properties/subject/built-in.ts';
import type { Subject } from '../../properties/subject/subject.ts';
import { multiply } from '../../src/linalg/matrix.ts';
import { addScaled, dot, norm, scale, toVector, zeros, type Vector } from '../../src/linalg/vector.ts';

/** The residual r, and z = Pr. */
interface Residual {
  readonly r: Vector;
  readonly z: Vector;
}

/** dᵀP⁻¹d, dᵀP⁻¹p and pᵀP⁻¹p, for the iterate d and the direction p. */
type Lengths = readonly [number, number, number];

const RULES = {
  size: ({ r }: Residual): number => norm(r),
  square: ({ r, z }: Residual): number => dot(r, z),
  beta: (next: Residual, last: Residual): number => dot(next.r, next.z) / dot(last.r, last.z),
  descent: ({ z }: Residual, _count: number): Vector => z,
  lengths: (recurred: Lengths, _d: Vector, _p: Vector): Lengths => recurred,
  /** An iterate is refused if the model is higher there than this. */
  ceiling: (lastValue: number): number => lastValue,
};

export const withPreconditionedCg = (changed: Partial<typeof RULES>): Subject => ({
  ...builtIn,
  step(params) {
    if (!params.P) return builtIn.step(params);
    const rules = { ...RULES, ...changed };
    const [H, P, c, n] = [toVector(params.H.flat()), toVector(params.P.flat()), toVector(params.c), params.c.length];
    const at = (r: Vector): Residual => ({ r, z: multiply(P, r, n) });
    const model = (d: Vector): number => dot(c, d) + dot(d, multiply(H, d, n)) / 2;
    let [d, residual] = [zeros(n), at(c)];
    let p = scale(-1, rules.descent(residual, 0));
    let recurred: Lengths = [0, 0, dot(residual.r, residual.z)];
    for (let count = 1; count <= n; count++) {
      const [[dd, dp, pp], image] = [rules.lengths(recurred, d, p), multiply(H, p, n)];
      const alpha = rules.square(residual) / dot(p, image);
      const toBoundary = (Math.sqrt(dp * dp + pp * (params.radius ** 2 - dd)) - dp) / pp;
      if (!(alpha > 0 && alpha < toBoundary)) return addScaled(d, toBoundary, p);
      if (model(addScaled(d, alpha, p)) > rules.ceiling(model(d))) break;
      d = addScaled(d, alpha, p);
      const next = at(addScaled(residual.r, alpha, image));
      if (rules.size(next) <= 0.1 * rules.size(at(c))) break;
      const beta = rules.beta(next, residual);
      const [oldDd, oldDp, oldPp] = recurred;
      recurred = [
        oldDd + alpha * (2 * oldDp + alpha * oldPp),
        beta * (oldDp + alpha * oldPp),
        dot(next.r, next.z) + beta * beta * oldPp,
      ];
      [p, residual] = [addScaled(scale(beta, p), -1, rules.descent(next, count)), next];
    }
    return d;
  },
});
