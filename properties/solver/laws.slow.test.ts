import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPointFile, readProblemFile } from '../../cli/input/problem-file.ts';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { after, around, before, ending } from '../../scripts/calibration/solvers/faulty/slips.ts';
import { FAULTY_SOLVERS, REPORTED_SOLVERS, SOUND_SOLVERS } from '../../scripts/calibration/solvers/index.ts';
import { projectedBfgs } from '../../scripts/calibration/solvers/sound/projected.ts';
import { sqp } from '../../scripts/calibration/solvers/sound/sqp.ts';
import { subjectOf } from '../../scripts/calibration/solvers/subject.ts';
import { toVector, zeros } from '../../src/linalg/vector.ts';
import { selectLaws } from '../laws.ts';
import { replay } from '../replay.ts';
import { verdictOf } from '../runner/decision.ts';
import { leadingFailure } from '../runner/results.ts';
import { planRound, runTask } from '../runner/tasks.ts';
import { putUnderTest } from '../runner/trial.ts';
import { verify } from '../runner/verify.ts';
import { builtInSolver } from '../subject/on-demand.ts';
import { CLASSES } from './classes.ts';
import { codeOf } from './formula.ts';

/** Whether a default run fails this law, or these. */
async function fails(subject, law) {
  const underTest = await putUnderTest(subject);
  for (const task of planRound({ seed: 1, runs: 500, only: [law] }, underTest.context)) {
    const { tallies } = await runTask(task, underTest, 'first failure');
    if (tallies.some((tally) => tally.failure)) return tallies.some((tally) => tally.failure && tally.law === law);
  }
  return false;
}

test.each(REPORTED_SOLVERS)('$law catches a public fault: $name', async ({ subject, law }) => {
  expect(await fails(subject, law)).toBe(true);
});

const slip = (name) => FAULTY_SOLVERS.find((fault) => fault.name === name).subject;
const on = (kind, subject) => ({ ...subject, describe: () => ({ ...subject.describe(), manifolds: [kind] }) });
const failingIf = (when) => subjectOf(ending(sqp(), 'failed', when));
let last;

const BREAKS = {
  'solver/well-formed': subjectOf(after(sqp(), ({ x }) => ({ x: x.map(() => NaN) }))),
  'solver/on-manifold': on('sphere', slip('the answer on a manifold is rounded to four decimals')),
  'solver/infeasible': slip('equal bounds mean infeasible'),
  'solver/unbounded': slip('an objective below -1e6 means unbounded'),
  'solver/value': slip('the value leaves out the constant term'),
  'solver/max-iterations': slip('the limit on iterations is not passed on'),
  'solver/second-order': slip('the curvature is checked on the diagonal alone'),
  'solver/order': failingIf(({ constraints: [first, ...rest] }) => !first?.equality && rest.some((g) => g.equality)),
  'solver/added-constant': slip('a small relative change of the objective counts as success'),
  'solver/redundant-constraint': failingIf(({ constraints, x }) => constraints.some((g) => g.value(x) > 90)),
  'solver/isometry': subjectOf(before(sqp(), ({ x }) => ({ maxIterations: x.some((entry) => entry < -5) ? 0 : 500 }))),
  'solver/history': subjectOf(
    around(projectedBfgs(), (task, solve) => {
      const key = `${task.x}`;
      return (last = last?.key === key ? last : { key, result: solve(task) }).result;
    }),
  ),
};

test.each(Object.entries(BREAKS))('%s fails a solver that breaks it', async (law, subject) => {
  expect(await fails(subject, law)).toBe(true);
});

test('each law has a fault above', () => {
  const tested = new Set([...Object.keys(BREAKS), ...REPORTED_SOLVERS.map(({ law }) => law)]);
  expect(selectLaws(['solver/']).filter(({ id }) => !tested.has(id))).toEqual([]);
});

test('a sound solver passes, is sent every class of problem, and is told how often it gave up', async () => {
  const report = await verify(SOUND_SOLVERS.find(({ name }) => name === 'SQP').subject, {
    only: ['solver/'],
    runs: 200,
  });
  expect(verdictOf(report)).toBe('holds');
  expect(Object.keys(report.givingUp)).toEqual(CLASSES);
  expect(report.givingUp['no minimum'].gaveUp).toBeGreaterThan(0);
  expect(report.givingUp['start at the solution'].gaveUp).toBe(0);
});

test("the library's solve passes", async () => {
  const report = await verify(builtInSolver, { only: ['solver/'] });
  expect(verdictOf(report)).toBe('holds');
  expect(report.results.filter(({ status }) => status === 'pass')).toHaveLength(15);
});

test('a subject without accepts is sent none of it', async () => {
  const describe = () => ({ protocol: 1, name: 'old', manifolds: ['euclidean'], steps: [] });
  const report = await verify({ describe, solve: () => expect.unreachable() }, { only: ['solver/'] });
  expect([report.cases, verdictOf(report)]).toEqual([0, 'nothing judged']);
});

test('a failure shrinks to one coordinate, and opens as a case, a problem and a point', async () => {
  const subject = slip('an undefined constraint counts as satisfied');
  const { results } = await verify(on('euclidean', subject), { only: ['solver/converged'], runs: 60 });
  const saved = JSON.parse(JSON.stringify(leadingFailure(results[0]).failure));
  expect(saved.case.x).toHaveLength(1);
  expect(verdictOf(await replay(saved, { subject }))).toBe('violation');
  expect(verdictOf(await replay(saved))).toBe('holds');

  const path = join(scratchFolder(), 'saved.json');
  writeFileSync(path, JSON.stringify(saved));
  const { problem, start } = readProblemFile(path);
  const { objective, constraints } = saved.case.problem;
  const values = problem.evaluate(toVector(start.x));
  expect(constraints.some(({ composed }) => composed)).toBe(true);
  [objective, ...constraints].forEach((f, k) => {
    expect([values.objective, ...values.constraints][k]).toBeCloseTo(codeOf(f).value(start.x), 12);
  });
  const curvature = values.lagrangianHessian(zeros(problem.constraintCount).fill(1, 0, 1))(toVector([1]));
  const [own, first] = [objective, constraints[0]].map((f) => codeOf(f).hessian(start.x, [1])[0]);
  expect(curvature[0]).toBeCloseTo(own - first, 12);
  expect([...readPointFile(path, problem).x]).toEqual(saved.input.answer.x);
});
