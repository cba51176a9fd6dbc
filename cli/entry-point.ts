import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../properties/package-path.ts';

/** Whether the command line runs from its TypeScript sources, and not from a build. */
export const FROM_SOURCES = import.meta.url.endsWith('.ts');

/** A file under cli/ that is started as a thread or a process. `name` has no extension. */
export const entryPoint = (name: string): URL =>
  pathToFileURL(packagePath(FROM_SOURCES ? `cli/${name}.ts` : `dist/cli/${name}.js`));

export const tsxLoader = (): string => pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
