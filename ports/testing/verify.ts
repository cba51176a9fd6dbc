import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../../properties/package-path.ts';
import { scratchFolder } from './programs.ts';

const TSX = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;

/** The command line, run from the sources so that no test depends on a build. */
export const RIPTRM = [process.execPath, '--import', TSX, packagePath('cli/main.ts')];

export function riptrm(words: string[], cwd?: string) {
  return spawnSync(RIPTRM[0], [...RIPTRM.slice(1), ...words], { cwd, encoding: 'utf8' });
}

interface LawResult {
  id: string;
  status: string;
  counterexample?: string;
}

/** A seeded `verify` of a port. */
export function verify(command: string, ...flags: string[]) {
  const run = riptrm(['verify', '--port', command, '--seed', '1', '--json', '-', '--out', scratchFolder(), ...flags]);
  if (run.stdout === '') throw new Error(run.stderr);
  const results: LawResult[] = JSON.parse(run.stdout).results;
  const having = (status: string) => results.filter((result) => result.status === status);
  return {
    status: run.status,
    text: run.stderr,
    ids: (status: string) => having(status).map(({ id }) => id),
    counterexamples: having('fail').map(({ id, counterexample: path = '' }) => {
      return { id, path, saved: JSON.parse(readFileSync(path, 'utf8')) };
    }),
  };
}
