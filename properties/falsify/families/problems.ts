// Ways of writing a family's problem.
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import type { FactorKind, ManifoldSpec } from '../../../src/formats/manifold.ts';
import type { SolverOptions } from '../../../src/formats/options.ts';
import { PROBLEM_FORMAT } from '../../../src/formats/problem-file.ts';
import type { Polynomial, PolynomialProblem } from '../../../src/formats/problem.ts';
import type { Draw } from '../../generators/draw.ts';
import { drawManifold } from '../../generators/geometry.ts';
import { drawPlantedProblem } from '../../generators/problems.ts';
import type { Setup } from '../setup.ts';

type Written = string | Polynomial;

const written = (f: Written) => (typeof f === 'string' ? f : { polynomial: f });

/** Constraints are functions that must not be negative. */
export const problemFrom = (
  manifold: ManifoldSpec,
  objective: Written,
  constraints: Written[],
  x: number[],
): Setup['problem'] => ({
  format: PROBLEM_FORMAT,
  manifold,
  objective: written(objective),
  constraints: constraints.map(written),
  start: { x },
});

export const euclidean = (n: number): ManifoldSpec => ({ kind: 'euclidean', n });
export const range = (from: number, to: number): number[] =>
  Array.from({ length: Math.max(0, to - from) }, (_, k) => from + k);

/** The term a·x_i^power. */
export const monomial = (a: number, i: number, power: number): number[] => [a, ...Array<number>(power).fill(i)];

/** Σ x_i² over these coordinates, which only pad the dimension. */
export const bowl = (indices: number[]): Polynomial => indices.map((i) => monomial(1, i, 2));

/** "a * factor", without a coefficient of 1. */
export const times = (a: number, factor: string): string => (a === 1 ? factor : `${a} * ${factor}`);
export const raised = (base: string, power: number): string => (power === 1 ? base : `${base}^${power}`);

/** A sum of expressions and of polynomials in the coordinates of a vector. */
export function sumOf(...parts: Written[]): string {
  const terms = parts.flatMap((part) =>
    typeof part === 'string'
      ? [part]
      : part.map(([a, ...indices]) => {
          const powers = [...new Set(indices)].map((i) => raised(`x[${i}]`, indices.filter((j) => j === i).length));
          return powers.length === 0 ? String(a) : (a < 0 ? '-' : '') + times(Math.abs(a), powers.join(' * '));
        }),
  );
  return terms.join(' + ').replaceAll('+ -', '- ');
}

/** Complete manifolds, on which nothing but the assumption in question is at fault. */
const RUN_KINDS = ['euclidean', 'sphere', 'positive', 'spd', 'stiefel', 'oblique', 'hyperbolic', 'symmetric'] as const;

export const drawKind = (draw: Draw, kind: FactorKind): ManifoldSpec =>
  drawManifold(draw, { kind, factorKinds: [] }, 2);

/** A healthy run needs about a third of this budget. */
export const BRISK: Partial<SolverOptions> = { step: 'tcg', tolerance: 1e-6, maxIterations: 150 };

/** The start is rounded where that keeps it on the manifold. */
export function startingAt(problem: PolynomialProblem, x: number[]): Setup['problem'] {
  const rounded = x.map((value) => Number(value.toPrecision(3)));
  return { ...problem, start: { x: new Geometry(problem.manifold).defect(rounded) === 0 ? rounded : x } };
}

/** A convex problem on any manifold, on which nothing is wrong until a part of the method is replaced. */
export function drawHealthySetup(traits: Draw, draw: Draw): Setup {
  const { problem, x } = drawPlantedProblem(draw, drawKind(draw, traits.pick('manifold', RUN_KINDS)));
  return { problem: startingAt(problem, x), options: BRISK };
}
