import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

/** Whether the command line runs from its TypeScript sources, and not from a build. */
export const FROM_SOURCES = import.meta.url.endsWith('.ts');

/** A file under cli/ that is started as a thread or a process. `name` has no extension. */
export const entryPoint = (name: string): URL => new URL(`./${name}.${FROM_SOURCES ? 'ts' : 'js'}`, import.meta.url);

export const tsxLoader = (): string => pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
