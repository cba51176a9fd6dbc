import { expect, test } from 'vitest';
import { ASSUMPTION_NAMES } from '../../../oracles/assumptions/index.ts';
import { findLaw } from '../../laws.ts';
import { classify, fails, measureExample } from '../example.ts';
import { FAMILIES } from './index.ts';
import { falsify } from './search.ts';

const setupOf = ({ example }) => JSON.stringify(example.compiled.setup);

test.each(ASSUMPTION_NAMES.filter((name) => name !== 'lipschitz-hessian'))(
  '%s has a counterexample with a witness, a failing conclusion and a control',
  (name) => {
    const { example } = falsify(name, { seed: 2 });
    expect(fails(example)).toBe(true);
    expect([example.witness().violated, example.judgement.verdict.outcome]).toEqual([true, 'fail']);
    expect([example.control().witness().violated, example.control().judgement.verdict.outcome]).toEqual([false, 'pass']);
  },
);

test('a search that breaks no conclusion counts what it tried, and keeps a harmless case', () => {
  const { effort, example } = falsify('lipschitz-hessian', { tries: 10 });
  const tally = effort.outcomes;
  expect(fails(example)).toBe(false);
  expect(tally.intact).toBeGreaterThan(0);
  expect(tally.intact + tally.unclear + tally['not violated']).toBe(10);
  expect(classify(example)).toBe('intact');
});

test('a seed gives the same case again, and other seeds give others', () => {
  expect(setupOf(falsify('licq', { seed: 5 }))).toBe(setupOf(falsify('licq', { seed: 5 })));
  expect(new Set([1, 2, 3, 4, 5].map((seed) => setupOf(falsify('licq', { seed })))).size).toBeGreaterThan(2);
});

test('shrinking takes every cusp down to the plane', () => {
  for (const seed of [1, 2, 3, 4, 5]) expect(falsify('licq', { seed }).example.compiled.start.x).toHaveLength(2);
});

test('a pair is no counterexample without a violation, or with a control that fails too', () => {
  const { example } = falsify('licq');
  const [violating, restored] = [example.compiled.setup, example.control().compiled.setup];
  expect(classify(measureExample('licq', { case: restored, control: restored }))).toBe('not violated');
  expect(classify(measureExample('licq', { case: violating, control: violating }))).toBe('unclear');
});

test('a run that is only cut short has not failed to converge', () => {
  const { setup } = falsify('bounded-duals').example.control().compiled;
  const short = { ...setup, options: { ...setup.options, maxIterations: 3 } };
  expect(measureExample('bounded-duals', { case: short, control: setup }).judgement.verdict.outcome).toBe(
    'inconclusive',
  );
});

test('every conclusion is a law of verify', () => {
  const laws = Object.values(FAMILIES).flatMap(({ conclusions }) => conclusions.map(({ law }) => law));
  expect(laws.filter((law) => !findLaw(law))).toEqual([]);
});
