// Minimises damping²·‖d‖² + Σ (a·d + b)² over the equations + Σ min(0, a·d + b)² over the inequalities. Givens
// rotations turn the first two terms into ‖R·d + c‖², and what is left is a least-distance problem in z = R·d.
// With the equations left in that problem, `falsify --problem examples/stable-system.json` takes nearly twice as long.
import { solveQuadraticProgram } from '../../../src/experiments/rivals/quadratic-program.ts';
import { allFinite, dot, padded, tabulate, toVector, type Vector } from '../../../src/linalg/vector.ts';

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

/** R⁻ᵀa */
function forwardSolve(upper: readonly Vector[], a: Vector): Vector {
  const solved = toVector(a);
  for (let k = 0; k < upper.length; k++) {
    const row = upper[k];
    const entry = (solved[k] /= row[k]);
    if (entry !== 0) for (let l = k + 1; l < solved.length; l++) solved[l] -= row[l] * entry;
  }
  return solved;
}

export function dampedStep(size: number, damping: number, equations: readonly Row[], inequalities: readonly Row[]) {
  if (![...equations, ...inequalities].every(({ offset }) => Number.isFinite(offset))) return undefined;
  const upper = triangle(size, damping, equations);
  // Most inequalities never bind, so each is taken in only once a step has broken it.
  const taken = new Map<Row, Vector>();
  for (;;) {
    const width = size + taken.size;
    // Each has a slack of its own.
    const normals = [...taken.values()].map((solved, i) => padded(width, 0, solved).fill(1, size + i, size + i + 1));
    const linear = tabulate(width, (k) => upper[k]?.[size] ?? 0);
    const d = solveQuadraticProgram(
      linear,
      normals,
      toVector([...taken.keys()].map(({ offset }) => offset)),
    )?.u.subarray(0, size);
    if (!d) return undefined;
    for (let k = size - 1; k >= 0; k--)
      d[k] = (d[k] - dot(d.subarray(k + 1), upper[k].subarray(k + 1, size))) / upper[k][k];
    const broken = inequalities.filter((row) => !taken.has(row) && dot(row.normal, d) + row.offset < 0);
    if (broken.length === 0) return allFinite(d) ? d : undefined;
    for (const row of broken) taken.set(row, forwardSolve(upper, row.normal));
  }
}
