import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../../src/formats/input-error.ts';

/** Runs a user's module, whose calls to `defineManifold` add to this thread's registry. */
export async function loadDefinitions(path: string): Promise<void> {
  if (!existsSync(path)) throw new InputError(path, 'no such file');
  const { tsImport } = await import('tsx/esm/api');
  await tsImport(pathToFileURL(resolve(path)).href, import.meta.url).catch((error: unknown) => {
    throw new InputError(path, `cannot load it: ${error instanceof Error ? error.message : String(error)}`);
  });
}
