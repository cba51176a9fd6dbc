// Minimises damping²·‖d‖² + Σ (a·d + b)² over the equations + Σ min(0, a·d + b)² over the inequalities. Givens
// rotations turn the first two terms into ‖R·d + c‖², and what is left is a least-distance problem in z = R·d.
// With the equations left in that problem, `falsify --problem examples/stable-system.json` takes nearly twice as long.
import { solveQuadraticProgram } from '../../../src/experiments/rivals/quadratic-program.ts';
import { allFinite, padded, tabulate, toVector, zeros, type Vector } from '../../../src/linalg/vector.ts';

export type Row = { readonly normal: Vector; readonly offset: number };

/** The rows of [R c]. */
function triangle(size: number, damping: number, equations: readonly Row[]): Vector[] {
  const upper = Array.from({ length: size }, (_, k) => padded(size + 1, k, [damping]));
  for (const { normal, offset } of equations) {
    const row = padded(size + 1, 0, normal);
    row[size] = offset;
    for (let k = 0; k < size; k++) {
      if (row[k] === 0) continue;
      const pivot = upper[k];
      const length = Math.sqrt(pivot[k] ** 2 + row[k] ** 2);
      const [cosine, sine] = [pivot[k] / length, row[k] / length];
      for (let l = k; l <= size; l++) {
        const above = pivot[l];
        pivot[l] = cosine * above + sine * row[l];
        row[l] = cosine * row[l] - sine * above;
      }
    }
  }
  return upper;
}

export function dampedStep(size: number, damping: number, equations: readonly Row[], inequalities: readonly Row[]) {
  if (![...equations, ...inequalities].every(({ offset }) => Number.isFinite(offset))) return undefined;
  const upper = triangle(size, damping, equations);
  const width = size + inequalities.length;
  // R⁻ᵀa, and then a slack of its own.
  const normals = inequalities.map(({ normal }, i) => {
    const solved = padded(width, 0, normal);
    for (let k = 0; k < size; k++) {
      const entry = (solved[k] /= upper[k][k]);
      if (entry !== 0 && equations.length > 0) for (let l = k + 1; l < size; l++) solved[l] -= upper[k][l] * entry;
    }
    solved[size + i] = 1;
    return solved;
  });
  const linear = tabulate(width, (k) => upper[k]?.[size] ?? 0);
  const z = solveQuadraticProgram(linear, normals, toVector(inequalities.map(({ offset }) => offset)))?.u;
  if (!z) return undefined;
  const d = zeros(size);
  for (let k = size - 1; k >= 0; k--) {
    let rest = z[k];
    for (let l = k + 1; l < size; l++) rest -= upper[k][l] * d[l];
    d[k] = rest / upper[k][k];
  }
  return allFinite(d) ? d : undefined;
}
