import { firstIterate } from '../../src/experiments/rivals/method.ts';
import { generateNonnegativePca } from '../../src/experiments/nonnegative-pca.ts';
import { toVector } from '../../src/linalg/vector.ts';
import { median } from '../../src/experiments/median.ts';
import { experiment } from './command.ts';
import { markdownTable, rounded } from './markdown.ts';
import { hessianAt } from '../../src/large/model.ts';

const SIZES = [100, 200, 500, 1000];
const BATCHES = 7;

/** CPU time, from the median of several batches. */
function productMicroseconds(n: number): number {
  const { problem, starts } = generateNonnegativePca(1, n, 1);
  const iterate = firstIterate(problem, starts[0]);
  const { apply } = hessianAt(iterate);
  const v = iterate.space.project(toVector(starts[0].x).reverse());
  const repeats = Math.ceil(1e8 / n ** 2);
  const batches = Array.from({ length: BATCHES }, () => {
    const began = process.cpuUsage();
    for (let k = 0; k < repeats; k++) apply(v);
    const { user, system } = process.cpuUsage(began);
    return (user + system) / repeats;
  });
  return median(batches);
}

/** Nonnegative PCA with n constraints, by truncated CG to 1e-8. */
export function benchScale(): string {
  const rows = SIZES.map((n) => {
    const flags = ['--size', `${n}`, '--solver', 'riptrm-tcg', '--tolerance', '1e-8', '--seconds', '120'];
    const { result, megabytes } = experiment('nonnegative-pca', undefined, ...flags);
    const [{ seconds, residual, iterations }] = result.runs;
    const product = productMicroseconds(n);
    return [
      n,
      iterations,
      residual.toExponential(1),
      rounded(seconds),
      Math.round(megabytes),
      rounded(product),
      rounded((1000 * product) / n ** 2),
    ];
  });
  return markdownTable(['n', 'iterations', 'residual', 'seconds', 'peak MB', 'Hessian product, µs', 'ns per n²'], rows);
}
