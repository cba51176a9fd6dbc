import { ESLint } from 'eslint';
import { expect, it } from 'vitest';
import { packagePath } from '../../properties/package-path.ts';

const eslint = new ESLint({ cwd: packagePath('.') });

async function complaints(filePath, text, rule = 'riptrm/shares-only-products') {
  const [{ messages }] = await eslint.lintText(text, { filePath });
  return messages.filter(({ ruleId }) => ruleId === rule).map(({ message }) => message);
}

it.each([
  ['oracles/step/new.ts', "import { Lanczos } from '../../src/linalg/lanczos.ts';", 'src/linalg/lanczos.ts'],
  ['oracles/step/new.ts', "await import('../../src/linalg/arbitrary.ts');", 'src/linalg/arbitrary.ts'],
  ['src/registry/new.ts', "export * from '../linalg/exponential.ts';", 'src/linalg/exponential.ts'],
  ['src/oracle-linalg/new.ts', "import '../linalg/decompositions.ts';", 'src/linalg/decompositions.ts'],
  ['src/formats/new.ts', "import '../experiments/rosenbrock.ts';", 'src/experiments/rosenbrock.ts → src/'],
  ['src/functions/new.ts', "import '../solve/solve.ts';", 'src/solve/solve.ts → '],
])('refuses in %s: %s', async (file, text, chain) => {
  expect(await complaints(file, text)).toEqual([expect.stringContaining(chain)]);
});

it('allows sums and products, checked factorisations and types', async () => {
  const text = `
    import type { Model } from '../../src/riptrm/steps/model.ts';
    import { multiply } from '../../src/linalg/matrix.ts';
    import { symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';`;
  expect(await complaints('oracles/step/new.ts', text)).toEqual([]);
});

it.each([
  ["import type { Iterate } from './iterate.ts';", 1],
  ["export const later = () => import('./barrier.ts');", 1],
  ["import type { SolverOptions } from './options.ts';", 0],
])('finds in problem.ts with %s so many circles: %i', async (text, count) => {
  expect(await complaints('src/riptrm/problem.ts', text, 'riptrm/no-circle')).toHaveLength(count);
});

it.each(['../large/model.ts', '../once.ts', '../solve/solve.ts'])(
  'keeps the method from importing %s',
  async (file) => {
    expect(await complaints('src/riptrm/new.ts', `import '${file}';`, 'no-restricted-imports')).toHaveLength(1);
  },
);
