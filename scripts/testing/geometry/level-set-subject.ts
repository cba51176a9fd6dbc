// The solver on generated level sets, which it is given as a user would state them.
import { toRows } from '../../../src/linalg/matrix.ts';
import { createManifold } from '../../../src/manifolds/index.ts';
import { levelSet } from '../../../src/manifolds/level-set.ts';
import type { Manifold } from '../../../src/manifolds/manifold.ts';
import type { Equations } from '../../../src/manifolds/normals.ts';
import type { Vector } from '../../../src/linalg/vector.ts';
import { defineProblem } from '../../../src/problems/define.ts';
import { split } from '../../../src/solve/equalities/split.ts';
import { builtInOn } from '../../../properties/subject/built-in.ts';
import type { Subject } from '../../../properties/subject/subject.ts';
import { defineLevelSets, quadricsOf, type LevelSetSizes } from './level-sets.ts';

export interface Fault {
  equations?(equations: Equations): Equations;
  levelSet?(levelSet: Manifold): Manifold;
}

function create(sizes: LevelSetSizes, fault: Fault): Manifold {
  const { manifold, centre, quadrics } = quadricsOf(sizes);
  const data = quadrics.flatMap(({ A, b }, j) => [
    [`A${j}`, toRows(A, centre.length)],
    [`b${j}`, [...b]],
  ]);
  const { equationsAt } = split(
    defineProblem({
      manifold,
      data: { centre, ...Object.fromEntries(data) },
      definitions: { u: `reshape(x, ${centre.length}, 1) - centre` },
      objective: '0',
      constraints: quadrics.map((_, j) => `b${j}' * u + u' * A${j} * u == 0`),
    }),
  );
  const faulty = (x: Vector): Equations => fault.equations?.(equationsAt(x)) ?? equationsAt(x);
  const made = levelSet(createManifold(manifold), faulty, quadrics.length);
  return fault.levelSet?.(made) ?? made;
}

export function solverOnLevelSets(fault: Fault = {}, otherKinds: readonly string[] = []): Subject {
  const sizesOf = defineLevelSets();
  const made = new Map<string, Manifold>();
  const subject = builtInOn(['level-set'], (spec) => {
    const key = JSON.stringify(spec);
    if (!made.has(key)) made.set(key, create(sizesOf(spec) as LevelSetSizes, fault));
    return made.get(key) as Manifold;
  });
  return {
    ...subject,
    describe: async () => ({ ...(await subject.describe()), manifolds: ['level-set', ...otherKinds] }),
  };
}
