import { assembleSubject, builtIn } from '../../../properties/subject/built-in.ts';
import { NotImplemented, type Subject } from '../../../properties/subject/subject.ts';
import { createManifold } from '../../../src/manifolds/index.ts';
import type { Manifold } from '../../../src/manifolds/manifold.ts';
import type { ManifoldSpec } from '../../../src/manifolds/spec.ts';

export const withoutTrace: Subject = {
  ...builtIn,
  solve(params) {
    const { x, y, status } = builtIn.solve(params);
    return { x, y, status };
  },
};

const KINDS = ['euclidean', 'sphere', 'spd', 'product'];

/** Being asked for a manifold that it does not declare is an error; one that it declares may still be refused. */
function fewManifolds(spec: ManifoldSpec): Manifold {
  if (!KINDS.includes(spec.kind)) throw new Error(`${spec.kind} was not declared`);
  if (spec.kind === 'product') spec.factors.forEach(fewManifolds);
  if (spec.kind === 'euclidean' && (spec.p ?? 1) > 1) throw new NotImplemented('vectors only');
  return createManifold(spec);
}

const few = assembleSubject({ manifold: fewManifolds }, { manifolds: KINDS, steps: ['tcg'] });

export const halfWritten: Subject = {
  describe: few.describe,
  inner: few.inner,
  retract: few.retract,
  gradient: few.gradient,
  distance: few.distance,
  step: few.step,
  barrier(params) {
    const { merit, c } = few.barrier(params);
    return { merit, c };
  },
  solve: few.solve,
};

export const stepsOnly: Subject = {
  describe: () => ({ ...builtIn.describe(), manifolds: [] }),
  step: async (params) => [...builtIn.step(params)],
};
