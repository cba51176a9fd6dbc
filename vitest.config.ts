import { defineConfig } from 'vitest/config';

const exclude = ['**/node_modules/**', 'dist/**', '.stryker-tmp/**', 'ports/starters/**'];
// Time-outs only stop a hang: no test measures speed.
const patient = { testTimeout: 600_000, hookTimeout: 600_000 };

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: '100%',
    globalSetup: 'scripts/package/bundle.ts',
    projects: [
      // Sharing modules between files saves loading the suite again for each.
      {
        test: {
          ...patient,
          name: 'unit',
          isolate: false,
          include: ['**/*.test.ts'],
          exclude: [...exclude, '**/*.{slow,ports}.test.ts'],
        },
      },
      // These start other processes, or run many subjects.
      { test: { ...patient, name: 'slow', include: ['**/*.slow.test.ts'], exclude } },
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
