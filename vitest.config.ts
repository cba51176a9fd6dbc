import { defineConfig } from 'vitest/config';

const exclude = ['**/node_modules/**', 'dist/**', '.stryker-tmp/**', 'ports/starters/**'];
// Time-outs only stop a hang: no test measures speed.
const patient = { testTimeout: 600_000, hookTimeout: 600_000 };

export default defineConfig({
  test: {
    projects: [
      { test: { ...patient, name: 'unit', include: ['**/*.test.ts'], exclude: [...exclude, '**/*.ports.test.ts'] } },
      // These need more than Node: Python, Octave or Chromium.
      { test: { ...patient, name: 'ports', include: ['**/*.ports.test.ts'], exclude } },
    ],
    coverage: {
      provider: 'v8',
      include: ['src/**/*.ts', 'oracles/**/*.ts'],
      reporter: ['text-summary', 'html'],
      thresholds: { 'src/**': { lines: 90 }, 'oracles/**': { lines: 90 } },
    },
  },
});
