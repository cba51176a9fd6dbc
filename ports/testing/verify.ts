import { readFileSync } from 'node:fs';
import { riptrm } from '../../scripts/testing/cli/executable.ts';
import { scratchFolder } from './programs.ts';

interface LawResult {
  id: string;
  status: string;
  counterexample?: string;
  variants: { variant: string; status: string }[];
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
    failures: results.flatMap(({ id, variants }) =>
      variants.flatMap(({ variant, status }) => (status === 'fail' ? `${id} ${variant}` : [])),
    ),
    counterexamples: having('fail').map(({ id, counterexample: path = '' }) => {
      return { id, path, saved: JSON.parse(readFileSync(path, 'utf8')) };
    }),
  };
}
