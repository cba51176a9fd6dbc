// What a search found, as labelled lines that the terminal and the gallery both show.
import { STATEMENTS } from '../../oracles/assumptions/statements.ts';
import { FAMILIES } from '../../properties/falsify/families/index.ts';
import type { Search } from '../../properties/falsify/search.ts';
import type { MeasuredPair } from '../../properties/falsify/measured-pair.ts';
import { plural } from '../../src/formats/spelling.ts';
import { sum } from '../../src/linalg/vector.ts';
import type { Row } from '../../properties/text/values.ts';
import { describeChange, describeSetup } from '../../properties/falsify/notation.ts';

export const NOT_A_PROOF =
  'Evidence about a limit is numerical, not a proof: it comes from finitely many steps in floating point.';

export const casesTried = ({ tally }: Search): number => sum(Object.values(tally));

export function headline({ found, tally }: Search): string {
  if (found) return 'counterexample found';
  return tally.intact > 0 ? 'violated, and no conclusion failed' : 'nothing found';
}

function effort(search: Search): string {
  const { assumption, seed, found, tally, shrinking } = search;
  const tried = `${plural(casesTried(search), 'case')} with seed ${seed}, from a constructed family: ${FAMILIES[assumption].varies}.`;
  const outcomes = found
    ? ''
    : ` In ${tally.intact} the assumption was violated and every conclusion held, ${tally.unclear} could not be settled, and ${tally['not violated']} did not violate it.`;
  return `${tried}${outcomes}${shrinking.kept > 0 ? ` Shrinking tried ${plural(shrinking.tried, 'simpler case')} and kept ${shrinking.kept}.` : ''}`;
}

/** The other assumptions whose witnesses show a violation, and any that the family must break though none does. */
export function alsoBroken({ assumption, breaks }: MeasuredPair): string[] {
  const unseen = (FAMILIES[assumption].alongWith ?? []).filter((name) => !breaks().includes(name));
  return [...breaks().filter((name) => name !== assumption), ...unseen.map((name) => `${name} (too faint to measure)`)];
}

function measurements({ found, assumption }: Search, example: MeasuredPair): Row[] {
  const { conclusion, case: violating } = example;
  const control = example.control();
  const { conclusions, lesson } = FAMILIES[assumption];
  const claims = (found ? [conclusion] : conclusions).map(
    ({ statement, law, source }) => `${statement} (${source ?? law})`,
  );
  return [
    ['witness', violating.witness?.summary ?? ''],
    ['also breaks', alsoBroken(example).join(', ') || 'No other assumption, as far as their witnesses show.'],
    [found ? 'what fails' : 'what holds', claims.join(' ')],
    ['measured', violating.judgement.summary],
    ['why', lesson],
    [
      'control',
      `${describeChange(violating.compiled, control.compiled)} ${control.witness?.summary ?? ''} ${control.judgement.summary}`,
    ],
  ];
}

/** Groups of lines: the assumption, the case, what was measured, and how much was tried. */
export function explain(search: Search): Row[][] {
  const { assumption, example } = search;
  const { statement, source } = STATEMENTS[assumption];
  const found = example ? [describeSetup(example.case.compiled), measurements(search, example)] : [];
  return [[['assumption', `${statement} (${source})`]], ...found, [['searched', effort(search)]]];
}
