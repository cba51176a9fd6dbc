// The paper's two algorithms (Sections 3.2 and 3.3) to the letter, for one problem in one variable, with exact steps.
// It shares no code with the solver, which differs in adding a little to ared and pred.
import { completeOptions, type SolverOptions } from '../../src/riptrm/options.ts';
import type { RunResult, TraceRecord } from '../../src/riptrm/trace.ts';

/** Minimise −x²/2 subject to 1 + x ≥ 0 and 1 − x ≥ 0. */
export const CONCAVE = {
  format: 'riptrm-problem/1',
  manifold: { kind: 'euclidean', n: 1 },
  objective: { polynomial: [[-0.5, 0, 0]] },
  constraints: [{ polynomial: [[1], [1, 0]] }, { polynomial: [[1], [-1, 0]] }],
};

const SLOPES = [1, -1];
const constraintsAt = (x: number): number[] => SLOPES.map((slope) => 1 + slope * x);
const gradientAt = (x: number, y: number[]): number => -x - y[0] + y[1];
const hessianAt = (x: number, y: number[]): number => -1 + y[0] / (1 + x) + y[1] / (1 - x);
const meritAt = (x: number, mu: number): number => -(x * x) / 2 - mu * Math.log((1 + x) * (1 - x));

export function printedAlgorithm(x: number, given: Partial<SolverOptions>): RunResult & { trace: TraceRecord[] } {
  const options = completeOptions(given, 1 / 8);
  let [y, mu, radius] = [[1, 1], options.mu0, options.radius0];
  const trace: TraceRecord[] = [];
  while (trace.length < options.maxIterations) {
    const g = constraintsAt(x);
    const [c, H] = [gradientAt(x, [mu / g[0], mu / g[1]]), hessianAt(x, y)];
    const d = H > 0 && Math.abs(c) <= H * radius ? 0 - c / H : c > 0 ? -radius : radius;
    const [z, gz] = [x + d, constraintsAt(x + d)];
    const stepped = y.map((yi, i) => (mu - yi * SLOPES[i] * d) / g[i]);
    trace.push({ mu, radius, x: [x], y, d: [d], trial: [z] });

    const products = stepped.map((yi, i) => yi * gz[i]);
    const stops =
      Math.min(...gz, ...stepped) > 0 &&
      Math.abs(gradientAt(z, stepped)) <= options.gradientForcing * mu &&
      Math.hypot(...products.map((product) => product - mu)) <= options.complementarityForcing * mu &&
      hessianAt(z, stepped) >= -options.curvatureForcing * mu;
    if (stops) {
      [x, y] = [z, stepped];
      if (Math.hypot(gradientAt(x, y), ...products) <= options.tolerance)
        return { trace, x: [x], y, status: 'converged' };
      [mu, radius] = [options.muFactor * mu ** options.muPower, Math.max(radius, options.minRadius0)];
    } else if (Math.min(...gz) <= 0) {
      radius = options.shrinkFactor * Math.abs(d);
    } else {
      const [ared, pred] = [meritAt(x, mu) - meritAt(z, mu), -c * d - (H * d * d) / 2];
      if (ared < pred / 4) radius /= 4;
      else if (ared >= (3 * pred) / 4 && Math.abs(d) === radius) radius = Math.min(2 * radius, options.maxRadius);
      if (!(ared > options.acceptRatio * pred)) continue;
      const { clipLower, clipUpper } = options;
      x = z;
      y = y.map((yi, i) => {
        const upper = Math.max(clipUpper, yi, clipUpper / mu, clipUpper / gz[i]);
        return Math.max(clipLower * Math.min(1, yi, mu / gz[i]), Math.min(upper, stepped[i]));
      });
    }
  }
  return { trace, x: [x], y, status: 'limit' };
}
