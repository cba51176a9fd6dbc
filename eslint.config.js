import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { noCircle } from './scripts/lint/imports.js';
import { JUDGES, sharesOnlyProducts } from './scripts/lint/shares-only-products.js';

const folders = (...names) => `^(\\.\\./)+(${names.join('|')})/`;
const ABOVE_SRC = ['oracles', 'properties', 'ports', 'cli', 'scripts'];
const TESTS = ['**/*.test.ts', '**/testing/**'];

/** Imports point one way. Tests are exempt, because they wire the folders together. */
const forbid = (folder, ...regexes) => ({
  files: [`${folder}/**/*.ts`],
  ignores: TESTS,
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: regexes.map((regex) => ({
          regex,
          message: `${folder}/ may not import this: see docs/architecture.md.`,
        })),
      },
    ],
  },
});

export default defineConfig(
  { ignores: ['dist', 'coverage', '.riptrm', '.stryker-tmp', 'src/linalg/binary.ts'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_$' }] } },
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: { process: 'readonly', console: 'readonly' } } },
  {
    plugins: { riptrm: { rules: { 'no-circle': noCircle, 'shares-only-products': sharesOnlyProducts } } },
    rules: { 'riptrm/no-circle': 'error' },
  },
  forbid('src', folders(...ABOVE_SRC), '^(fast-check|vitest|commander)$'),
  // The method stands alone, and the suite's account of a manifold shares nothing with the solver's.
  forbid(
    'src/{riptrm,large,manifolds,linalg}',
    folders(...ABOVE_SRC, 'oracle-linalg', 'registry', 'problems', 'solve', 'expressions', 'formats', 'experiments'),
    '^zod$',
  ),
  forbid('src/riptrm', '^(\\.\\./)+(?!(linalg|manifolds)/)[^.]+/', 'once\\.ts$'),
  forbid(
    'src/registry',
    folders(...ABOVE_SRC, 'riptrm', 'large', 'problems', 'solve', 'expressions', 'experiments'),
    '/manifolds/(?!spec\\.ts$)',
  ),
  forbid(
    'oracles',
    folders('properties', 'ports', 'cli', 'scripts'),
    '^(\\.\\./)+src/(?!(oracle-)?linalg/|registry/|formats/|functions/|riptrm/(options|problem|trace)\\.ts$|manifolds/spec\\.ts$|once\\.ts$)',
    '^(fast-check$|vitest$|node:)',
  ),
  {
    files: JUDGES.map((folder) => `${folder}/**/*.ts`),
    ignores: TESTS,
    rules: { 'riptrm/shares-only-products': 'error' },
  },
  forbid('properties', folders('ports', 'cli', 'scripts')),
  forbid('ports', folders('oracles', 'cli', 'scripts')),
  forbid('cli', folders('scripts')),
);
