import { identity, multiply } from '../linalg/matrix.ts';
import { add, EPSILON, norm, scale, type Numbers, type Vector } from '../linalg/vector.ts';

/** exp(A) = exp(A/2)², down to a norm of 1/2. There the Taylor series is summed by Horner's rule, to rounding. */
export function exponential(a: Numbers, n: number): Vector {
  const size = norm(a);
  if (!Number.isFinite(size)) return scale(NaN, a);
  if (size > 0.5) {
    const root = exponential(scale(0.5, a), n);
    return multiply(root, root, n);
  }
  let degree = 1;
  for (let last = 1; last > EPSILON / 8; last *= size / degree) degree++;
  const unit = identity(n);
  let tail = unit;
  for (; degree > 0; degree--) tail = add(unit, scale(1 / degree, multiply(a, tail, n)));
  return tail;
}
