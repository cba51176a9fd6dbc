// Where an assumption holds for a plain reason. Nothing here is searched for: each reason is a proof.
import type { AssumptionName } from '../../../oracles/assumptions/index.ts';
import { nonnegativeLeastSquares } from '../../../oracles/certificate/nonnegative-least-squares.ts';
import { hessianIn, gradientIn } from '../../../oracles/assumptions/points/reading.ts';
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import { symmetricEigen } from '../../../src/linalg/decompositions.ts';
import { orthonormalise } from '../../../src/linalg/orthonormalise.ts';
import { add, combine, concatenate, maxAbs, norm, scale, unitVector, type Vector } from '../../../src/linalg/vector.ts';
import type { Problem } from '../../../src/riptrm/problem.ts';
import type { Form } from './formulas.ts';

/** What a rank or a definiteness needs, to be beyond any doubt from rounding: its square is still 1e4·ε. */
const CLEAR = 1e-6;
/** Above this many coordinates or constraints, only what needs no factorisation is tried: the rest would take seconds. */
const MOST_FACTORISED = 400;

/** normal·x + offset ≥ 0, with a normal of length 1. */
type HalfSpace = { readonly normal: Vector; readonly offset: number };

function halfSpacesOf(problem: Problem, degrees: readonly number[], size: number): HalfSpace[] {
  const values = problem.evaluate(new Float64Array(size));
  return degrees.flatMap((degree, j) => {
    const gradient = j > 0 && degree <= 1 ? gradientIn(values, j) : [];
    const length = norm(gradient);
    return length > 0 ? [{ normal: scale(1 / length, gradient), offset: values.constraints[j - 1] / length }] : [];
  });
}

/** Whether the linear constraints bound each of these coordinates on both sides: ±e_k is in the cone of their normals. */
function areBoxedIn(halfSpaces: readonly HalfSpace[], coordinates: readonly number[], size: number): boolean {
  const normals = halfSpaces.map(({ normal }) => normal);
  return coordinates.every((k) =>
    [1, -1].every((sign) => {
      const target = scale(sign, unitVector(size, k));
      const weights = nonnegativeLeastSquares(normals, target);
      const left = combine(size, [...normals, target], [...weights, -1]);
      return maxAbs(weights) < 1 / CLEAR && maxAbs(left) < CLEAR ** 2;
    }),
  );
}

/** Whether a quadratic constraint keeps these coordinates within an ellipsoid, wherever the others are. */
function areInEllipsoid(problem: Problem, degrees: readonly number[], coordinates: readonly number[], size: number) {
  const values = problem.evaluate(new Float64Array(size));
  return degrees.some((degree, j) => {
    if (j === 0 || degree !== 2) return false;
    const hessian = hessianIn(values, unitVector(degrees.length, j));
    const rows = coordinates.map((k) => hessian(unitVector(size, k)));
    const units = coordinates.map((k, a) => Math.sqrt(-rows[a][k]));
    if (!units.every((unit) => unit > 0)) return false;
    const scaled = concatenate(rows.map((row, a) => coordinates.map((k, b) => -row[k] / units[a] / units[b])));
    return symmetricEigen(scaled, coordinates.length).values[0] > CLEAR;
  });
}

/** Of two opposite bounds with room between them only one is ever active, so the rest need only be independent. */
function areIndependent(halfSpaces: readonly HalfSpace[]): boolean {
  const kept: (HalfSpace & { isPaired?: boolean })[] = [];
  for (const next of halfSpaces) {
    const opposite = kept.find(({ normal, isPaired }) => !isPaired && maxAbs(add(normal, next.normal)) === 0);
    if (opposite && opposite.offset + next.offset > CLEAR ** 2 * Math.abs(next.offset)) opposite.isPaired = true;
    else kept.push({ ...next });
  }
  const normals = kept.map(({ normal }) => normal);
  return orthonormalise(normals, { negligible: CLEAR }).length === kept.length;
}

export function plainReasons(problem: Problem, { degrees }: Form): Partial<Record<AssumptionName, string>> {
  const { factors, size } = new Geometry(problem.manifold);
  const count = problem.constraintCount;
  const highest = (all: readonly number[]): number => all.reduce((a, b) => Math.max(a, b), 0);
  const [degree, ofConstraints] = [highest(degrees), highest(degrees.slice(1))];
  const isFlat = factors.every(({ facts }) => !facts.turn);
  const isEuclidean = factors.every(({ spec }) => spec.kind === 'euclidean');
  const open = factors.filter(({ facts }) => !facts.cutTime);
  const isSmall = Math.max(size, count / 4) <= MOST_FACTORISED;
  const halfSpaces = isSmall ? halfSpacesOf(problem, degrees, size) : [];

  function whyCompact(): string | undefined {
    if (open.length === 0) return 'The manifold is compact';
    // Bounded coordinates do not keep a point from the edge of a cone.
    if (!isSmall || open.some(({ facts }) => facts.edge)) return undefined;
    const coordinates = open.flatMap(({ offset, size }) => Array.from({ length: size }, (_, k) => offset + k));
    if (areBoxedIn(halfSpaces, coordinates, size)) return 'The linear constraints enclose a compact set';
    return areInEllipsoid(problem, degrees, coordinates, size) ? 'A constraint encloses an ellipsoid' : undefined;
  }
  const compact = whyCompact();
  const kind = (most: number): string => (most < Infinity ? 'polynomial' : 'smooth everywhere');
  const onCompact = (subject: string, most: number) =>
    compact && most >= 0 && `${compact}, and ${subject} ${kind(most)}.`;
  const none = count === 0 && 'There are no constraints.';
  const tame = none || onCompact('the constraints are', ofConstraints);
  const flatAnd = (holds: boolean, reason: string) => isFlat && holds && `The manifold is flat, and ${reason}.`;
  const linear = flatAnd(ofConstraints <= 1, 'the constraints are linear');

  const reasons = {
    'radial-lipschitz-gradient': tame || flatAnd(ofConstraints <= 2, 'the constraints have degree 2 at most'),
    'radial-lipschitz-hessian':
      onCompact('f and g are', degree) || flatAnd(degree <= 3, 'f and g have degree 3 at most'),
    'bounded-constraints': tame,
    'bounded-objective': onCompact('f is', degrees[0]),
    'uniform-constraint-continuity': tame || linear,
    'bounded-constraint-gradients': tame || linear,
    licq:
      none ||
      (isEuclidean &&
        halfSpaces.length === count &&
        areIndependent(halfSpaces) &&
        'The constraints are linear, and those that can be active together are independent.'),
    'lipschitz-hessian': degree >= 0 && `f and g are ${kind(degree)}.`,
    'strict-complementarity': none,
    completeness: factors.every(({ facts }) => !facts.reach) && 'The manifold is complete.',
    'well-defined-on-quotient': factors.every(({ facts }) => !facts.isSubspace) && 'The manifold is not a quotient.',
  };
  return Object.fromEntries(Object.entries(reasons).filter(([, reason]) => reason));
}
