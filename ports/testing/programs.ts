import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { packagePath } from '../../properties/package-path.ts';

export const succeeds = (command: string): boolean => spawnSync(command, { shell: true }).status === 0;

/** The first `python3` on the PATH is often not the one for which the system's packages were installed. */
export function pythonWith(module: string): string | undefined {
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ['/usr/bin/python3', 'python3', 'python'];
  return candidates.find((python) => succeeds(`${python} -c "import ${module}"`));
}

export function python(): string {
  const found = pythonWith('scipy');
  if (!found) throw new Error('No Python with SciPy was found. Install python3-scipy, or name one in PYTHON.');
  return found;
}

/** JULIA may name one that is not on the PATH. Unoptimised code is much quicker to compile. */
export const JULIA = `${process.env.JULIA ?? 'julia'} --startup-file=no -O0`;

export const OCTAVE = 'octave-cli --no-history';

/** A file under ports/, as a word of a command. */
export const portFile = (path: string): string => `'${packagePath('ports', path)}'`;

/** A folder that is removed when the test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'riptrm-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}
