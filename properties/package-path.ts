import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file runs from properties/ in a checkout and from dist/properties/ once built.
const parent = dirname(dirname(fileURLToPath(import.meta.url)));
const root = existsSync(join(parent, 'package.json')) ? parent : dirname(parent);

/** The path of a file that ships with the package, such as a fixture or a kit. */
export const packagePath = (...segments: string[]): string => join(root, ...segments);
