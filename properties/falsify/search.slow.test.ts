import { expect, test } from 'vitest';
import { ASSUMPTION_NAMES } from '../../oracles/assumptions/statements.ts';
import { findLaw } from '../laws.ts';
import { FAMILIES } from './families/index.ts';
import { classify, measurePair } from './measured-pair.ts';
import { falsify } from './search.ts';

const setupOf = ({ example }) => JSON.stringify(example.case.compiled.setup);

test.each(ASSUMPTION_NAMES.filter((name) => name !== 'lipschitz-hessian'))(
  '%s has a counterexample with a witness, a failing conclusion and a control',
  (name) => {
    const { found, example } = falsify(name, { seed: 2 });
    expect(found).toBe(true);
    expect([example.case.witness.violated, example.case.judgement.verdict.outcome]).toEqual([true, 'fail']);
    expect([example.control().witness.violated, example.control().judgement.verdict.outcome]).toEqual([false, 'pass']);
  },
);

test('a search that breaks no conclusion counts what it tried, and keeps a harmless case', () => {
  const { found, tally, example } = falsify('lipschitz-hessian', { tries: 10 });
  expect(found).toBe(false);
  expect(tally.intact).toBeGreaterThan(0);
  expect(tally.intact + tally.unclear + tally['not violated']).toBe(10);
  expect(classify(example)).toBe('intact');
});

test('a seed gives the same case again, and other seeds give others', () => {
  expect(setupOf(falsify('licq', { seed: 5 }))).toBe(setupOf(falsify('licq', { seed: 5 })));
  expect(new Set([1, 2, 3, 4, 5].map((seed) => setupOf(falsify('licq', { seed })))).size).toBeGreaterThan(2);
});

test('shrinking takes every cusp down to the plane', () => {
  for (const seed of [1, 2, 3, 4, 5]) expect(falsify('licq', { seed }).example.case.compiled.start.x).toHaveLength(2);
});

test('a pair is no counterexample without a violation, or with a control that fails too', () => {
  const { example } = falsify('licq');
  const [violating, restored] = [example.case.compiled.setup, example.control().compiled.setup];
  expect(classify(measurePair('licq', { case: restored, control: restored }))).toBe('not violated');
  expect(classify(measurePair('licq', { case: violating, control: violating }))).toBe('unclear');
});

test('a run that is only cut short has not failed to converge', () => {
  const { setup } = falsify('bounded-duals').example.control().compiled;
  const short = { ...setup, options: { ...setup.options, maxIterations: 3 } };
  expect(measurePair('bounded-duals', { case: short, control: setup }).case.judgement.verdict.outcome).toBe(
    'inconclusive',
  );
});

test('every conclusion is a law of verify', () => {
  const laws = Object.values(FAMILIES).flatMap(({ conclusions }) => conclusions.map(({ law }) => law));
  expect(laws.filter((law) => !findLaw(law))).toEqual([]);
});
