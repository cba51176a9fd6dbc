// Joins the product's modules into a few files, since Node takes a third of a second to load them one by one.
import { chmodSync } from 'node:fs';
import { build } from 'esbuild';
import { packagePath } from '../../properties/package-path.ts';
import buildKernels from '../kernels/build.ts';

const EXPORTED = ['src/index', 'oracles/index', 'properties/index', 'ports/index', 'properties/vitest'];
const STARTED = ['cli/main', 'cli/serve-module', 'cli/verify/thread'];

/** Vitest calls it before the tests, so that they run what ships. */
export default async function bundle(): Promise<void> {
  buildKernels();
  await build({
    absWorkingDir: packagePath(),
    entryPoints: [...EXPORTED, ...STARTED].map((name) => `${name}.ts`),
    outbase: '.',
    outdir: 'dist',
    bundle: true,
    // What the entry points share is loaded once, so a manifold that a user defines is known to all of them.
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: 'node20',
  });
  chmodSync(packagePath('dist/cli/main.js'), 0o755);
}
