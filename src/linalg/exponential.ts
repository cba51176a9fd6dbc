import { identity, multiply } from './matrix.ts';
import { accumulate, norm, scale, zeros, type Numbers, type Vector } from './vector.ts';

/** The matrix exponential by scaling and squaring. At norm 1/2, sixteen Taylor terms reach rounding level. */
export function exponential(a: Numbers, n: number): Vector {
  const size = norm(a);
  if (!Number.isFinite(size)) return zeros(n * n).fill(NaN);
  const squarings = Math.max(0, Math.ceil(Math.log2(2 * size)));
  const small = scale(2 ** -squarings, a);
  let term = identity(n);
  let total = identity(n);
  for (let k = 1; k <= 16; k++) {
    term = scale(1 / k, multiply(term, small, n));
    accumulate(total, 1, term);
  }
  for (let k = 0; k < squarings; k++) total = multiply(total, total, n);
  return total;
}
