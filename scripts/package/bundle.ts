// Joins the product's modules into a few files, since Node takes a third of a second to load them one by one.
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build, type Metafile, type Plugin } from 'esbuild';
import { packagePath } from '../../properties/package-path.ts';
import buildKernels from '../kernels/build.ts';

const EXPORTED = ['src/index', 'oracles/index', 'properties/index', 'ports/index', 'properties/vitest'];
const STARTED = ['cli/main', 'cli/serve-module', 'cli/verify/thread'];
/** Shared with the user's code, or finding files beside their own. Every other package is joined in, and loads far sooner. */
const EXTERNAL = ['fast-check', 'vitest', 'tsx', 'commander'];

/** esbuild drops unused code from a namespace that is imported, but not from one that Zod exports. It is most of Zod. */
const zodAsNamespace: Plugin = {
  name: 'zod-as-namespace',
  setup: (build) =>
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace("import { z } from 'zod'", "import * as z from 'zod'"),
      loader: 'ts',
    })),
};

/** The licence of each package that was joined in, which must go with its code. */
function licences({ inputs }: Metafile): string {
  const folders = new Set(
    Object.keys(inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
  );
  const texts = [...folders].sort().map((folder) => {
    const name = readdirSync(packagePath(folder)).find((file) => /^licen[cs]e/i.test(file));
    if (!name) throw new Error(`${folder} has no licence file`);
    return `${folder.replace(/.*node_modules\//, '')}\n\n${readFileSync(packagePath(folder, name), 'utf8')}`;
  });
  return texts.join('\n\n');
}

/** Vitest calls it before the tests, so that they run what ships. */
export default async function bundle(): Promise<void> {
  buildKernels();
  const { metafile } = await build({
    absWorkingDir: packagePath(),
    entryPoints: [...EXPORTED, ...STARTED].map((name) => `${name}.ts`),
    outbase: '.',
    outdir: 'dist',
    bundle: true,
    // What the entry points share is loaded once, so a manifold that a user defines is known to all of them.
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    external: EXTERNAL,
    mainFields: ['module', 'main'],
    plugins: [zodAsNamespace],
    // Its sources, of which only three factorisations are needed.
    alias: { 'ml-matrix': './node_modules/ml-matrix/src/index.js' },
    metafile: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
  });
  writeFileSync(packagePath('dist/THIRD-PARTY-LICENSES.txt'), licences(metafile));
  chmodSync(packagePath('dist/cli/main.js'), 0o755);
}
