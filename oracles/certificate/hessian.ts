// Hess L as a matrix, in n³ steps that are all matrix products. A site's own Hessian calls `turn` once for each pair
// of directions, which is too slow at a thousand dimensions; a test holds the two to the same result.
import type { Problem } from '../../src/functions/problem.ts';
import { invert, singularSystem } from '../../src/linalg/decompositions.ts';
import {
  column,
  multiply,
  multiplyThree,
  scaleColumns,
  symmetricPart,
  timesTranspose,
  transposeTimes,
} from '../../src/linalg/matrix.ts';
import {
  accumulate,
  add,
  concatenate,
  dot,
  mapVector,
  scale,
  subtract,
  tabulate,
  toVector,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import type { FactorSpec } from '../../src/manifolds/spec.ts';
import type { VectorEstimate } from '../estimate.ts';
import type { Site } from '../site.ts';

/** The map T with T(v)·w = egrad·turn(v, w) for tangents v and w. `normal` is the part of egrad off the tangent space. */
function turnAdjoint(spec: FactorSpec, x: Vector, egrad: Vector, normal: Vector): ((v: Vector) => Vector) | undefined {
  const { n } = spec;
  const p = x.length / n;
  switch (spec.kind) {
    case 'euclidean':
    case 'symmetric':
    case 'skew':
      return undefined;
    case 'sphere':
    case 'oblique': {
      const radial = tabulate(p, (j) => -dot(column(x, p, j), column(egrad, p, j)));
      return (v) => scaleColumns(v, radial);
    }
    case 'stiefel':
    case 'rotations':
    case 'grassmann': {
      const radial = scale(-1, symmetricPart(transposeTimes(x, egrad, n), p));
      return (v) => multiply(v, radial, p);
    }
    case 'spd': {
      const [{ inverse }, pull] = [invert(x, n), symmetricPart(egrad, n)];
      return (v) => multiplyThree(inverse, v, pull, n);
    }
    case 'positive':
      return (v) => mapVector(v, (entry, i) => (entry * egrad[i]) / x[i]);
    case 'hyperbolic': {
      const radial = dot(x, egrad);
      return (v) => mapVector(v, (entry, i) => (i === 0 ? -radial : radial) * entry);
    }
    case 'fixed-rank': {
      const { left, values, right } = singularSystem(x, n);
      const reciprocals = mapVector(values, (value, k) => (k < spec.rank ? 1 / value : 0));
      const inverseTransposed = timesTranspose(scaleColumns(left, reciprocals), right, values.length);
      const through = (a: Vector, v: Vector, b: Vector): Vector => multiply(a, transposeTimes(v, b, n), p);
      return (v) => add(through(inverseTransposed, v, normal), through(normal, v, inverseTransposed));
    }
  }
}

/** The matrix of ⟨apply(v), w⟩ over the vectors of a basis, made symmetric. */
export function matrixOf(apply: (v: Vector) => Vector, basis: readonly Vector[]): Vector {
  const images = concatenate(basis.map((v) => apply(v)));
  return symmetricPart(timesTranspose(images, concatenate(basis), basis[0]?.length ?? 0), basis.length);
}

export function lagrangianHessian(problem: Problem, { frame, f, g, tolerance }: Site, y: Numbers): VectorEstimate {
  const values = problem.evaluate(frame.x);
  const egrad = subtract(f.egrad, values.jacobianTranspose(toVector(y)));
  const normal = frame.normalPart(egrad);
  const ehess = values.lagrangianHessian(toVector(y));
  const { factors } = frame.geometry;
  const turns = factors.map(({ spec, of }) => turnAdjoint(spec, of(frame.x), of(egrad), of(normal)));
  function apply(v: Vector): Vector {
    const image = toVector(ehess(v));
    factors.forEach(({ of, offset, size }, k) => {
      const turned = turns[k]?.(of(v));
      if (turned) accumulate(image.subarray(offset, offset + size), 1, turned);
    });
    return image;
  }
  const terms = g.reduce((total, { hessianSize }, i) => total + Math.abs(y[i]) * hessianSize, f.hessianSize);
  return { value: matrixOf(apply, frame.basis), error: tolerance.rounding * frame.conditioning * terms };
}
