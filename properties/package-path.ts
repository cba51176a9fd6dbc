import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const root = dirname(createRequire(import.meta.url).resolve('riptrm/package.json'));

/** The path of a file that ships with the package, such as a fixture or a kit. */
export const packagePath = (...segments: string[]): string => join(root, ...segments);
