import { assembleSubject } from '../../../properties/subject/built-in.ts';
import type { Description, Subject } from '../../../properties/subject/subject.ts';
import { tabulate, toVector, unitVector, type Vector } from '../../../src/linalg/vector.ts';
import type { Manifold } from '../../../src/manifolds/manifold.ts';
import { STEP_NAMES } from '../../../src/riptrm/options.ts';

/** A subject in this process, with the built-in solver running on the operations of its first own manifold. */
export function withSolver(subject: Subject, replaced: Parameters<typeof assembleSubject>[0] = {}): Subject {
  const declared = subject.describe() as Required<Description>;
  const [{ name, points }] = declared.ownManifolds;
  const size = points[0].length;
  const ask = (method: keyof Subject, arrays: Record<string, Vector>) =>
    (subject[method] as (request: object) => number & number[])({
      manifold: { kind: 'own', name },
      ...Object.fromEntries(Object.entries(arrays).map(([field, array]) => [field, [...array]])),
    });
  const manifold = (): Manifold => ({
    size,
    dimension: ask('dimension', {}),
    typicalDistance: 1,
    at(x) {
      const project = (a: Vector): Vector => toVector(ask('project', { x, a }));
      const columns = Array.from({ length: size }, (_, k) => project(unitVector(size, k)));
      return {
        project,
        lower(v) {
          const u = project(v);
          return tabulate(size, (k) => ask('inner', { x, u, v: columns[k] }));
        },
        gradient: (egrad) => toVector(ask('gradient', { x, egrad })),
        hessian: (egrad) => (ehess, v) => toVector(ask('hessian', { x, egrad, ehess, v })),
        retract: (v) => toVector(ask('retract', { x, v })),
        violation: () => 0,
      };
    },
  });
  const { solve } = assembleSubject({ ...replaced, manifold });
  return { ...subject, describe: () => ({ ...declared, steps: STEP_NAMES }), solve };
}
