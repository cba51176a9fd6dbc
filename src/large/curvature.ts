// Negative curvature of H from its products alone, for problems too large to factorise it.
import { Lanczos } from '../linalg/lanczos.ts';
import { accumulate, EPSILON, scale, withWorkVectors, zeros, type Vector } from '../linalg/vector.ts';
import { length } from '../manifolds/manifold.ts';
import type { Iterate } from '../riptrm/iterate.ts';
import type { Operator } from './conjugate-gradients.ts';

/** The chance that a search clears an H that it should not. The products grow with its logarithm. */
const RISK = 1e-3;
/** A search that is still undecided after so many products has found nothing. docs/method.md bounds what it may miss. */
const MAX_PRODUCTS = 1000;
/** As in `eigenvalueNoise`: below this share of the operator's norm, an eigenvalue's sign means nothing. */
const NOISE = 1e3 * EPSILON;

/**
 * Lanczos on (H + shift)·M⁻¹ for the preconditioner M. It has a negative eigenvalue if and only if H + shift has one
 * (Sylvester's law of inertia), and none of the barrier's huge ones, beside which Lanczos would see nothing else.
 */
function search(
  { x, space }: Iterate,
  apply: Operator,
  precondition: Operator | undefined,
  shift: number,
  [image, ...room]: Vector[],
) {
  // Without one, the shift only moves the level.
  const offset = precondition ? 0 : shift;
  const lanczos = new Lanczos(
    {
      size: x.length,
      apply: (v, lowered) => (precondition ? accumulate(apply(lowered, image), shift, lowered) : apply(v, image)),
      lower: precondition ?? space.lower,
      project: (v) => space.project(v, true),
    },
    { risk: RISK, room },
  );
  /** Whether an eigenvalue shows below the level, within so many products in all. */
  function findsBelow(level: number, products: number): boolean {
    for (;;) {
      const side = lanczos.compare(level - offset - NOISE * lanczos.norm);
      if (side || lanczos.exhausted || lanczos.products >= products) return side === 'below';
      lanczos.advance();
    }
  }
  return { lanczos, findsBelow };
}

/** True is certain: a direction has been found. False holds but for `RISK`, unless the products ran out. */
export const hasCurvatureBelow = (
  iterate: Iterate,
  apply: Operator,
  precondition: Operator | undefined,
  level: number,
): boolean =>
  withWorkVectors(3, iterate.x.length, (vectors) =>
    search(iterate, apply, precondition, -level, vectors).findsBelow(0, MAX_PRODUCTS),
  );

/** A unit vector of negative curvature, at least half the most negative (with a preconditioner, in its norm). */
export function negativeCurvature(iterate: Iterate, apply: Operator, precondition?: Operator): Vector | undefined {
  const vectors = [0, 1, 2].map(() => zeros(iterate.x.length));
  const { lanczos, findsBelow } = search(iterate, apply, precondition, 0, vectors);
  // With more products than the stopping test had, so as to find again what it found.
  if (!findsBelow(0, 2 * MAX_PRODUCTS)) return undefined;
  while (findsBelow(2 * lanczos.upperBound(), 2 * MAX_PRODUCTS));
  const found = lanczos.eigenvector();
  const direction = precondition?.(found) ?? found;
  return scale(1 / length(iterate.space, direction), direction);
}
