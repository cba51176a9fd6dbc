#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { packagePath } from '../properties/package-path.ts';
import { InputError } from '../src/formats/input-error.ts';
import { COMMANDS } from './commands/index.ts';
import { EXIT } from './exit-status.ts';
import { inert } from './terminal.ts';

const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as Record<
  string,
  string
>;
const program = new Command('riptrm').description(description).version(version).exitOverride();
for (const create of COMMANDS) program.addCommand(create().exitOverride());

// A reader such as `head` may close the pipe early; the exit status must still be the verdict's.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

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
