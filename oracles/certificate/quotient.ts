import { termSizesAt } from '../../src/functions/shake.ts';
import { valuesIn } from '../../src/functions/values.ts';
import { multiply, scaleColumns } from '../../src/linalg/matrix.ts';
import { addScaled, tabulate, toVector, type Vector } from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { polarFactor } from '../../src/oracle-linalg/decompositions.ts';
import { factorsOf, factsOf, shapeOf } from '../../src/registry/index.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { DEFAULT_ACCURACY } from '../measure/tolerance.ts';

/** Far enough to leave any symmetry of the point itself. */
const NEARBY = 0.3;

export interface BasisDependence {
  readonly factor: number;
  /** 0 for the objective, and i + 1 for constraint i. */
  readonly functions: number[];
}

/** For each Grassmann factor, the functions whose values change when the subspace is given another basis. */
export function findBasisDependence(problem: Problem, x: Vector): BasisDependence[] {
  return factorsOf(problem.manifold).flatMap(({ spec, offset, size }, factor) => {
    if (!factsOf(spec).isSubspace) return [];
    const [n, p] = shapeOf(spec);
    function withBasis(basis: Vector): Vector {
      const z = toVector(x);
      z.set(basis, offset);
      return z;
    }
    const turn = polarFactor(arbitraryVector(p * p, 0), p);
    // One of these two is a rotation and the other a reflection.
    const signs = tabulate(p, (j) => (j === 0 ? -1 : 1));
    const turns = [turn, scaleColumns(turn, signs)];
    const here = x.subarray(offset, offset + size);
    const changed = new Set<number>();
    for (const basis of [here, polarFactor(addScaled(here, NEARBY / Math.sqrt(n), arbitraryVector(size, 1)), n)]) {
      const z = withBasis(basis);
      const [values, sizes] = [valuesIn(problem.evaluate(z)), termSizesAt(problem, z)(valuesIn)];
      for (const q of turns) {
        valuesIn(problem.evaluate(withBasis(multiply(basis, q, p)))).forEach((other, j) => {
          const terms = Math.max(Math.abs(values[j]), sizes[j]);
          if (Math.abs(other - values[j]) > DEFAULT_ACCURACY * terms || Number.isNaN(other) !== Number.isNaN(values[j]))
            changed.add(j);
        });
      }
    }
    return changed.size > 0 ? [{ factor, functions: [...changed].sort((a, b) => a - b) }] : [];
  });
}
