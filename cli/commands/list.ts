import { Command } from 'commander';
import { withFileChecks } from '../file-uses.ts';
import { emitJson, print } from '../output.ts';
import { colours } from '../terminal.ts';

async function runList(prefixes: string[], flags: { json?: string }): Promise<void> {
  const { catalogue, requireLaws } = await import('../../properties/catalogue.ts');
  requireLaws(prefixes);
  const laws = catalogue(prefixes);
  const entries = laws.map(
    ({ id, statement, needs }) => `${colours.bold(id)}  ${colours.dim(`needs ${needs.join(', ')}`)}\n  ${statement}`,
  );
  if (flags.json !== '-') print(flags, entries.join('\n'));
  emitJson(flags, { format: 'riptrm-laws/1', laws });
}

export const listCommand = (): Command =>
  withFileChecks(new Command('list'))
    .description('print the laws, and what each needs from a port')
    .argument('[prefix...]', 'only the laws whose id starts with this')
    .option('--json <file>', 'write the list as JSON; - is standard output')
    .addHelpText('after', '\nExample:\n  riptrm list step/')
    .action(runList);
