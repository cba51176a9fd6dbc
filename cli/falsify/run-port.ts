import { falsifyPort, PORT_ASSUMPTIONS } from '../../properties/falsify/port/search.ts';
import { putUnderTest } from '../../properties/runner/trial.ts';
import type { Subject } from '../../properties/subject/subject.ts';
import { unknownNames } from '../../properties/subject/unknown-names.ts';
import { inert } from '../../properties/text/inert.ts';
import { ASSUMPTION_CHECK_FORMAT, type AssumptionResult } from '../../src/formats/assumption-check.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { plural } from '../../src/formats/spelling.ts';
import { openSubject } from '../open-subject.ts';
import { emitJson, print, warn } from '../output.ts';
import { progressLine } from '../terminal.ts';
import { NOT_A_PROOF } from './explanation.ts';
import { report, requireAssumption, type FalsifyFlags } from './report.ts';

export async function runFalsifyPort(word: string | undefined, flags: FalsifyFlags): Promise<void> {
  if (flags.list || (flags.all && word !== undefined))
    throw new InputError('falsify', "with --port or --module, give one assumption's name or none");
  const names = word === undefined ? PORT_ASSUMPTIONS : [requireAssumption(word)];
  const { seed = 1, tries } = flags;
  const subject = openSubject(flags) as Subject;
  try {
    const underTest = await putUnderTest(subject, flags.accuracy);
    const { name } = underTest.description;
    unknownNames(underTest.description).forEach(({ warning }) => warn(warning));
    const results: AssumptionResult[] = [];
    for (const assumption of names) {
      const progress = progressLine();
      const result = await falsifyPort(assumption, underTest, { seed, tries, onProgress: progress.update });
      progress.clear();
      results.push(report(result, flags, { name }));
    }
    const count = (state: boolean | null): number => results.filter(({ violated }) => violated === state).length;
    const rest = count(null) > 0 ? `, and nothing is established about ${count(null)}` : '';
    print(flags, `${inert(name)} violates ${count(true)} of ${plural(names.length, 'assumption')}${rest}.`);
    print(flags, NOT_A_PROOF);
    emitJson(flags, { format: ASSUMPTION_CHECK_FORMAT, subject: name, seed, results });
  } finally {
    await subject.close?.();
  }
}
