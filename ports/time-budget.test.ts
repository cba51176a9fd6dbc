import { expect, test } from 'vitest';
import { METHOD_NAMES } from '../properties/subject/subject.ts';
import { MANIFOLD_KINDS } from '../src/manifolds/index.ts';
import { DEFAULT_PORT_LIMITS } from './limits.ts';
import { TimeBudget } from './time-budget.ts';

/** A run on a simulated clock, which asks a hundred times about every method and kind. */
function simulate(hangs, restart = 0.3) {
  const budget = new TimeBudget(DEFAULT_PORT_LIMITS);
  const run = { lost: 0, answered: new Set(), timedOut: [] };
  for (const method of METHOD_NAMES) {
    for (const kind of MANIFOLD_KINDS) {
      const topic = { method, kind };
      for (let i = 0; i < 100 && budget.allowsRestart && budget.allows(topic); i++) {
        if (hangs(topic)) {
          const waited = budget.timeLimit(topic);
          budget.brokeDown(topic, { waited, restart, timedOut: true });
          run.lost += waited + restart;
          run.timedOut.push(method);
        } else {
          budget.answered(topic, 0.001);
          run.answered.add(`${method} ${kind}`);
        }
      }
    }
  }
  return run;
}

test('a port that always hangs is shown to, in every method, in about three minutes', () => {
  const { lost, timedOut } = simulate(() => true);
  expect(new Set(timedOut).size).toBe(METHOD_NAMES.length);
  expect(lost).toBeLessThan(200);
});

test('slow restarts count as lost time', () => {
  expect(simulate(() => true, 20).lost).toBeLessThan(200);
});

test('the one healthy method is still asked', () => {
  expect(simulate(({ method }) => method !== 'solve').answered.size).toBe(MANIFOLD_KINDS.length);
});

test('a hang on one manifold leaves time to shrink it, and to judge the others', () => {
  const { timedOut, answered } = simulate(({ method, kind }) => method === 'retract' && kind === 'sphere');
  expect(timedOut.length).toBeGreaterThanOrEqual(5);
  expect(answered.size).toBe(METHOD_NAMES.length * MANIFOLD_KINDS.length - 1);
});

test('a slow method is not shortened after a time-out', () => {
  const budget = new TimeBudget(DEFAULT_PORT_LIMITS);
  const topic = { method: 'solve', kind: 'spd' };
  budget.answered(topic, 5);
  budget.brokeDown(topic, { waited: 30, restart: 0, timedOut: true });
  expect(budget.timeLimit(topic)).toBe(30);
});
