#!/usr/bin/env node
import { fstatSync, readFileSync, writeFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { packagePath } from '../properties/package-path.ts';
import { InputError } from '../src/formats/input-error.ts';
import { COMMANDS } from './commands/index.ts';
import { EXIT } from './exit-status.ts';
import { cannot } from './file-error.ts';
import { inert } from './terminal.ts';

const GLOSSARY = `
RIPTRM is the Riemannian interior point trust region method of "the paper", arXiv:2501.15419.
It minimises f(x) on a manifold, subject to g(x) ≥ 0. A law is a property that every correct
solver or manifold has. The subject is the code under test: the built-in solver, a TypeScript
module, or a port, which is your own program in any language that answers requests in JSON.
To write a port, start with "riptrm init".`;

const { version, description }: Record<string, string> = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
const program = new Command('riptrm').description(description).version(version).exitOverride();
program.addHelpText('after', GLOSSARY);
for (const create of COMMANDS) program.addCommand(create().exitOverride());

// Node's own stream for a redirected output ignores a short write.
if (fstatSync(process.stdout.fd).isFile())
  process.stdout._write = (chunk: Buffer, _, done) => {
    try {
      writeFileSync(process.stdout.fd, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
process.stdout.once('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may close the pipe early, or the terminal may hang up: the status is still the verdict's.
  if (error.code === 'EPIPE' || process.stdout.isTTY) return;
  console.error(`riptrm: ${cannot('write it', 'standard output', error).message}`);
  process.on('exit', () => (process.exitCode = EXIT.nothingJudged));
});
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.holds : EXIT.nothingJudged;
  if (error instanceof InputError) console.error(`riptrm: ${inert(error.message)}`);
  else if (!(error instanceof CommanderError)) {
    console.error(`riptrm: internal error: ${inert(String(error))}`);
    console.error(process.env.RIPTRM_DEBUG ? error : 'Set RIPTRM_DEBUG=1 to see where, and please report it.');
  }
}
