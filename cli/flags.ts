import { Command, InvalidArgumentError } from 'commander';
import { withFileChecks } from './file-uses.ts';

function numberParser(expected: string, accepts: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (!Number.isFinite(value) || !accepts(value)) throw new InvalidArgumentError(`Expected ${expected}.`);
    return value;
  };
}

export const wholeNumber = numberParser('a whole number', Number.isSafeInteger);
export const count = numberParser('a whole number from 1', (value) => Number.isSafeInteger(value) && value >= 1);
export const positiveNumber = numberParser('a positive number', (value) => value > 0);
export const relativeError = numberParser('a number from 0 up to 1, such as 1e-8', (value) => value >= 0 && value < 1);

/** For a flag that may be given several times. */
export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];

/** For the commands that meet manifolds. */
export const withDefinitions = (command: Command): Command =>
  command
    .option('--define <file>', 'a TypeScript or JavaScript module that calls defineManifold')
    .hook('preAction', async () => {
      const { define } = command.opts<{ define?: string }>();
      if (define !== undefined) await (await import('./input/definitions.ts')).loadDefinitions(define);
    });

/** A command with the flags that all share, and an example in its help. */
export function command(name: string, summary: string, example: string): Command {
  return withFileChecks(new Command(name))
    .description(summary)
    .option('--json <file>', 'write the result as JSON; - is standard output')
    .option('--out <dir>', 'where counterexamples and pictures go', '.riptrm')
    .addHelpText('after', `\nExample:\n  ${example}`);
}
