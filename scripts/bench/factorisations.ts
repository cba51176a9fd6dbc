import type { Instance } from '../../src/experiments/instance.ts';
import { generateNonnegativePca } from '../../src/experiments/nonnegative-pca.ts';
import { rosenbrock } from '../../src/experiments/rosenbrock.ts';
import { createManifold } from '../../src/manifolds/index.ts';
import { tangentBasis, type Manifold } from '../../src/manifolds/manifold.ts';
import { riptrm } from '../../src/large/riptrm.ts';
import { markdownTable } from './markdown.ts';

/** Every factorisation asks the manifold for a basis, and nothing else does. */
function countedRun({ problem, starts }: Instance): number[] {
  const plain = createManifold(problem.manifold);
  let [factorisations, accepted] = [0, 0];
  const manifold: Manifold = {
    ...plain,
    at(x) {
      const space = plain.at(x);
      return { ...space, basis: () => (factorisations++, tangentBasis(plain, space)) };
    },
  };
  const { iterations } = riptrm(
    problem,
    starts[0],
    { step: 'exact' },
    {
      manifold,
      observe: ({ before, after }) => void (accepted += Number(after.iterate !== before.iterate)),
    },
  );
  return [iterations, accepted + 1, factorisations];
}

export function benchFactorisations(): string {
  const instances = {
    'rosenbrock, Grassmann': rosenbrock('grassmann'),
    'rosenbrock, Stiefel': rosenbrock('stiefel'),
    'nonnegative-pca': generateNonnegativePca(1, 50, 1),
  };
  const rows = Object.entries(instances).map(([name, instance]) => [name, ...countedRun(instance)]);
  return markdownTable(['exact step on', 'subproblems', 'iterates, with the start', 'factorisations'], rows);
}
