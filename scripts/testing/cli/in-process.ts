import type { Command } from 'commander';

/** Runs a command in this process, and gives what it printed and the exit status that it set. */
export async function runCommand(command: Command, words: string[]): Promise<{ output: string; status: unknown }> {
  const writers = [process.stdout, process.stderr].map((stream) => ({ stream, write: stream.write }));
  let output = '';
  for (const { stream } of writers) stream.write = (text: unknown) => Boolean((output += String(text)));
  try {
    await command.exitOverride().parseAsync(words, { from: 'user' });
    return { output, status: process.exitCode };
  } finally {
    for (const { stream, write } of writers) stream.write = write;
    process.exitCode = undefined;
  }
}
