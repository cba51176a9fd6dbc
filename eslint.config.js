import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const folders = (...names) => `^(\\.\\./)+(${names.join('|')})/`;

/** Imports point one way. Tests are exempt, because they wire the folders together. */
const forbid = (folder, ...regexes) => ({
  files: [`${folder}/**/*.ts`],
  ignores: ['**/*.test.ts'],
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
  { ignores: ['dist', '.test-build', 'coverage', '.riptrm', '.stryker-tmp'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: { process: 'readonly', console: 'readonly' } } },
  forbid('src', folders('oracles', 'properties', 'ports', 'cli', 'scripts'), '^(fast-check|vitest|commander)$'),
  forbid(
    'oracles',
    folders('properties', 'ports', 'cli', 'scripts'),
    '^(\\.\\./)+src/(?!linalg/|functions/|formats/|once\\.ts$)',
    '^(fast-check$|vitest$|node:)',
  ),
  forbid('properties', folders('ports', 'cli', 'scripts')),
  forbid('ports', folders('oracles', 'cli', 'scripts')),
  forbid('cli', folders('scripts')),
);
