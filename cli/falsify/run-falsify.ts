import { ASSUMPTION_NAMES, ASSUMPTIONS } from '../../oracles/assumptions/index.ts';
import { fails } from '../../properties/falsify/example.ts';
import { falsify } from '../../properties/falsify/families/search.ts';
import { savedCaseOf } from '../../properties/falsify/result.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { emitJson, print } from '../output.ts';
import { colours, progressLine, table } from '../terminal.ts';
import { headline, NOT_A_PROOF } from './explanation.ts';
import { report, requireAssumption, type FalsifyFlags } from './report.ts';

function list(flags: FalsifyFlags): void {
  const assumptions = Object.entries(ASSUMPTIONS).map(([name, { source, statement }]) => ({ name, source, statement }));
  if (flags.json !== '-')
    print(flags, table(assumptions.map(({ name, statement }) => [colours.bold(name), statement])));
  emitJson(flags, { format: 'riptrm-assumptions/1', assumptions });
}

export function runFalsify(word: string | undefined, flags: FalsifyFlags): void {
  if ([word !== undefined, flags.list, flags.all].filter(Boolean).length !== 1)
    throw new InputError('falsify', "give one of these: an assumption's name, --list, or --all");
  if (flags.list) return list(flags);
  const { seed = 1, tries } = flags;
  const summary = [['assumption', 'result', 'what fails', 'cases'].map((title) => colours.bold(title))];
  const results = (word === undefined ? ASSUMPTION_NAMES : [requireAssumption(word)]).map((assumption) => {
    const progress = progressLine();
    const result = falsify(assumption, { seed, tries, onProgress: progress.update });
    progress.clear();
    const [found, findings] = [fails(result.example), savedCaseOf(result, seed)?.findings];
    const { counterexample, picture } = report(result, flags);
    summary.push([assumption, headline(result), (found && findings?.law) || '', String(result.effort.tried)]);
    const files = { [found ? 'counterexample' : 'example']: counterexample, picture };
    return { format: 'riptrm-falsification/1', assumption, found, seed, ...files, ...result.effort, findings };
  });
  const count = results.filter(({ found }) => found).length;
  if (flags.all)
    print(flags, `${table(summary, [3])}\n\nCounterexamples for ${count} of ${results.length} assumptions.`);
  print(flags, NOT_A_PROOF);
  emitJson(flags, flags.all ? { format: 'riptrm-falsifications/1', results } : results[0]);
}
