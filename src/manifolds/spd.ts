import { matrixFunction, symmetricEigen } from '../linalg/decompositions.ts';
import { multiply, multiplyThree, skewPart, symmetricPart } from '../linalg/matrix.ts';
import { add, addScaled, norm, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import { triangularBasis } from './flat.ts';
import type { Manifold } from './manifold.ts';
import type { SpecOf } from './spec.ts';

/** Symmetric positive definite matrices with the affine-invariant metric tr(X⁻¹U X⁻¹V). */
export function spd({ n }: SpecOf<'spd'>): Manifold {
  const dimension = (n * (n + 1)) / 2;
  const project = (a: Vector, overwrite?: unknown): Vector => symmetricPart(a, n, overwrite === true ? a : undefined);
  const sandwich = (outer: Vector, a: Vector): Vector => project(multiplyThree(outer, a, outer, n), true);
  const basisAtIdentity = once(() => triangularBasis(n, symmetricPart));
  return {
    size: n * n,
    dimension,
    typicalDistance: Math.sqrt(dimension),
    at(x) {
      const eigensystem = once(() => symmetricEigen(x, n));
      const power = (exponent: number) => once(() => matrixFunction(eigensystem(), (value) => value ** exponent));
      const [inverse, root, inverseRoot] = [power(-1), power(0.5), power(-0.5)];
      /** The eigensystem of A as seen from the identity, to which X^(-1/2) carries X. */
      const whitened = (a: Vector) => symmetricEigen(sandwich(inverseRoot(), a), n);
      return {
        lower: (v) => sandwich(inverse(), v),
        project,
        gradient: (egrad) => sandwich(x, egrad),
        hessian(egrad) {
          const pull = multiply(project(egrad), x, n);
          return (ehess, v) => project(multiply(v, pull, n, multiplyThree(x, ehess, x, n)), true);
        },
        // X + V + ½VX⁻¹V = ½X + ½(X+V)X⁻¹(X+V), so no step leaves the cone.
        retract: (v) => project(addScaled(add(x, v), 0.5, sandwich(v, inverse()))),
        violation: () => (eigensystem().values[0] > 0 ? norm(skewPart(x, n)) : Infinity),
        basis: () => basisAtIdentity().map((v) => sandwich(root(), v)),
        exp: (v) => sandwich(root(), matrixFunction(whitened(v), Math.exp)),
        log: (z) => sandwich(root(), matrixFunction(whitened(z), Math.log)),
        distance: (z) => norm(whitened(z).values.map(Math.log)),
        transport(v, w) {
          const half = matrixFunction(whitened(v), (value) => Math.exp(value / 2));
          return sandwich(root(), sandwich(half, sandwich(inverseRoot(), w)));
        },
      };
    },
  };
}
