// A result as labelled lines, which the terminal and the gallery both show.
import { ASSUMPTIONS } from '../../oracles/assumptions/index.ts';
import { conclusionsOf, fails } from '../../properties/falsify/example.ts';
import { FAMILIES } from '../../properties/falsify/families/index.ts';
import { describeChange, describeSetup } from '../../properties/falsify/notation.ts';
import type { Result } from '../../properties/falsify/result.ts';
import { findLaw } from '../../properties/laws.ts';
import { presentRows, type Row } from '../../properties/text/values.ts';

export const NOT_A_PROOF =
  'Evidence about a limit is numerical, not a proof: it comes from finitely many steps in floating point.';

export function headline({ violated, isProved, example }: Result): string {
  if (violated)
    return fails(example) ? 'violated, and a conclusion fails' : 'violated, and no conclusion was seen to fail';
  return violated === null ? 'not established' : isProved ? 'holds' : 'no violation found';
}

/** The other assumptions that a constructed case is seen to violate, and any that its family must though it is not. */
export function alsoBroken({ assumption, example }: Result): string[] {
  const seen = example?.breaks() ?? [];
  const unseen = (FAMILIES[assumption].alongWith ?? []).filter((name) => !seen.includes(name));
  return [...seen.filter((name) => name !== assumption), ...unseen.map((name) => `${name} (too faint to measure)`)];
}

/** With every digit, since a rounded point would not be the one that was checked; but no more than fill a few lines. */
const shown = (x: readonly number[]): string =>
  `(${x.slice(0, 24).join(', ')}${x.length > 24 ? ', …; --json has all' : ''})`;

/** The case or the place, and what was found there. */
export function explain(result: Result): { place: Row[]; findings: Row[] } {
  const { assumption, witness, example, reason } = result;
  if (!witness) return { place: [], findings: presentRows([[result.isProved ? 'because' : 'searched', reason]]) };
  const [{ point, path }, control] = [witness, example?.control()];
  const family = example && control && !example.compiled.setup.port ? FAMILIES[assumption] : undefined;
  const conclusions = fails(example) && example ? [example.conclusion] : conclusionsOf(assumption);
  const others = family && alsoBroken(result);
  const cited = conclusions.map(({ statement, law, source }) => `${statement} (${source ?? findLaw(law)?.source})`);
  const change = example && control && describeChange(example.compiled, control.compiled);
  const ofControl = [change, family && control?.witness()?.summary, control?.judgement.summary];
  const place = presentRows([
    [path ? 'path' : 'point', point && `${path ? `${shown(path[0])} to ` : ''}${shown(point)}`],
    ['start', example && shown(example.compiled.start.x)],
  ]);
  const findings = presentRows([
    ['where', result.reached === undefined ? result.where?.join(', ') : reason],
    ['evidence', witness.summary],
    ['also breaks', others?.length === 0 ? 'No other assumption was seen to be violated.' : others?.join(', ')],
    [fails(example) ? 'what fails' : example ? 'what holds' : 'at risk', cited.join(' ')],
    ['measured', example?.judgement.summary ?? result.attempts],
    ['why', family?.lesson],
    ['the paper', fails(example) && FAMILIES[assumption].caveat],
    ['control', ofControl.filter(Boolean).join(' ')],
    ['searched', result.reached === undefined && reason],
  ]);
  return { place: example && control ? describeSetup(example.compiled) : place, findings };
}

export const statementOf = ({ assumption }: Result): string =>
  `${ASSUMPTIONS[assumption].statement} (${ASSUMPTIONS[assumption].source})`;
