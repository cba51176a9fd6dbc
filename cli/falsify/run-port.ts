import { FAMILIES } from '../../properties/falsify/families/index.ts';
import { describeChange, describeSetup } from '../../properties/falsify/notation.ts';
import { falsifyPort, PORT_ASSUMPTIONS, type PortSearch } from '../../properties/falsify/port/search.ts';
import { putUnderTest } from '../../properties/runner/trial.ts';
import { unknownNames } from '../../properties/subject/unknown-names.ts';
import type { Subject } from '../../properties/subject/subject.ts';
import { inert } from '../../properties/text/inert.ts';
import { ASSUMPTION_CHECK_FORMAT, type AssumptionResult } from '../../src/formats/assumption-check.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { plural } from '../../src/formats/spelling.ts';
import { openSubject, replayFlagsOf } from '../open-subject.ts';
import { emitJson, print, warn } from '../output.ts';
import type { SubjectFlags } from '../subject-flags.ts';
import { progressLine } from '../terminal.ts';
import { requireAssumption } from './assumption-names.ts';
import { textOfResult } from './check-text.ts';
import { NOT_A_PROOF } from './explanation.ts';
import type { FalsifyFlags } from './run-falsify.ts';
import { saveExample, stemOf } from './save.ts';

const save = ({ assumption, example }: PortSearch, subject: string, seed: number, folder: string) =>
  example && saveExample(stemOf(folder, assumption, seed, subject), { assumption, seed, found: true }, example);

function resultOf({ example, reason, ...search }: PortSearch): AssumptionResult {
  const { assumption, violated } = search;
  if (!violated) return { assumption, violated, reason };
  const { statement, law } = example?.conclusion ?? FAMILIES[assumption].conclusions[0];
  const measured = example?.case.judgement.summary ?? 'It failed on none of the problems that were tried.';
  const conclusion = { statement, law, fails: example !== undefined, measured };
  return { ...search, reason: reason || undefined, conclusion };
}

function detailsOf({ example }: PortSearch) {
  if (!example) return {};
  const control = example.control();
  return {
    setup: describeSetup(example.case.compiled),
    control: `${describeChange(example.case.compiled, control.compiled)} ${control.judgement.summary}`,
  };
}

export async function runFalsifyPort(word: string | undefined, flags: FalsifyFlags & SubjectFlags): Promise<void> {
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
      const search = await falsifyPort(assumption, underTest, { seed, tries, onProgress: progress.update });
      progress.clear();
      const result = { ...resultOf(search), ...save(search, name, seed, flags.out) };
      results.push(result);
      print(flags, `${textOfResult(result, { ...detailsOf(search), replayFlags: replayFlagsOf(flags) })}\n`);
    }
    const [violating, unknown] = [true, null].map(
      (value) => results.filter(({ violated }) => violated === value).length,
    );
    const rest = unknown > 0 ? `, and nothing is established about ${unknown}` : '';
    print(
      flags,
      `${inert(name)} violates ${violating} of ${plural(results.length, 'assumption')}${rest}.\n${NOT_A_PROOF}`,
    );
    emitJson(flags, { format: ASSUMPTION_CHECK_FORMAT, subject: name, seed, results });
  } finally {
    await subject.close?.();
  }
}
