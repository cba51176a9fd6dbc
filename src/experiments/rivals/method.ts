import { toVector, zeros } from '../../linalg/vector.ts';
import { createManifold } from '../../manifolds/index.ts';
import { iterateAt, pointAt, type Iterate } from '../../riptrm/iterate.ts';
import type { Problem } from '../../riptrm/problem.ts';
import type { Start } from '../../riptrm/outer-iteration.ts';

/** A solver as the sequence of its iterates. It has no test of convergence, and ends only when it cannot go on. */
export type RivalSolver = (problem: Problem, first: Iterate) => Iterable<Iterate>;

/** The start as an iterate. It need not be feasible. */
export const firstIterate = (problem: Problem, { x, y }: Start): Iterate =>
  iterateAt(
    pointAt(problem, createManifold(problem.manifold), toVector(x)),
    y ? toVector(y) : zeros(problem.constraintCount).fill(1),
  );
