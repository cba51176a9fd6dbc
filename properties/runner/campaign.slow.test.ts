import { setImmediate as later } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { sphereSubject } from '../../scripts/testing/cli/sphere-subject.ts';
import { runCampaign } from './campaign.ts';
import { createJob } from './job.ts';
import { verdictOf } from './decision.ts';
import { putUnderTest } from './trial.ts';
import { verify } from './verify.ts';
import { failedVariants } from './results.ts';

const only = ['geometry/dimension', 'geometry/metric', 'geometry/projection'];
const options = { only, runs: 20 };
const resultOf = (report, id) => report.results.find((result) => result.id === `geometry/${id}`);
const asSaved = (report) =>
  JSON.parse(JSON.stringify(report.results.flatMap(failedVariants))).map(({ failure }) => failure);

/** A job that answers late, so that jobs overtake one another. */
async function slowJob(subject, pauses) {
  const job = createJob(await putUnderTest(subject), () => false);
  const run = async (task, deadline) => {
    for (let k = 0; k < pauses; k++) await later();
    return job.run(task, deadline);
  };
  return { ...job, run, worksBackwards: () => pauses === 2 };
}

afterEach(() => vi.useRealTimers());

describe('jobs', () => {
  test('the report is the same whatever their number and speed, counterexamples included', async () => {
    const subject = sphereSubject('project', 'inner');
    const plan = { only, runs: 510 };
    const alone = await verify(subject, plan);
    expect(verdictOf(alone)).toBe('violation');
    expect(
      await runCampaign(
        [7, 0, 2].map((pauses) => slowJob(subject, pauses)),
        plan,
      ),
    ).toEqual(alone);
  });

  test('copies that fail to start, or never do, leave the work to the rest', async () => {
    const jobs = [Promise.reject(new Error('no licence')), new Promise(() => undefined), slowJob(sphereSubject(), 0)];
    const report = await runCampaign(jobs, options);
    expect(report.results).toEqual((await verify(sphereSubject(), options)).results);
    expect(report.notes).toEqual([expect.stringContaining('1 of 3 copies')]);
  });

  test('an error in a job ends the campaign with that error', async () => {
    const broken = { ...(await slowJob(sphereSubject(), 0)), run: () => Promise.reject(new Error('out of memory')) };
    await expect(runCampaign([Promise.resolve(broken)], options)).rejects.toThrow('out of memory');
    await expect(runCampaign([Promise.reject(new Error('silent'))], options)).rejects.toThrow('silent');
  });
});

describe('a budget', () => {
  /** Each inner product takes a second of a clock that nothing else moves. */
  function clocked(seen = []) {
    vi.useFakeTimers({ toFake: ['Date'] });
    const subject = sphereSubject();
    const inner = (request) => {
      vi.advanceTimersByTime(1000);
      seen.push(JSON.stringify(request));
      return subject.inner(request);
    };
    return { ...subject, inner };
  }

  test('is spent to the end, on new cases', async () => {
    const seen = [];
    const report = await verify(clocked(seen), { ...options, budget: 300 });
    expect(seen).toHaveLength(301);
    expect(new Set(seen).size).toBeGreaterThan(200);
    expect(report.results.map(({ status }) => status)).toEqual(['pass', 'pass', 'pass']);
  });

  test('that is too short passes no law that it did not reach', async () => {
    const report = await verify(clocked(), { ...options, budget: 2 });
    expect(resultOf(report, 'projection')).toMatchObject({
      status: 'inconclusive',
      reason: 'the budget ran out first',
    });
  });

  test('is not waited out when every law has failed or is skipped', async () => {
    const report = await verify(sphereSubject('inner'), { only: ['geometry/metric', 'geometry/exp'], budget: 1e6 });
    expect(report.results.map(({ status }) => status)).toEqual(['fail', 'skip']);
  });
});

test('an interruption keeps what was found, and does not blame the subject for dying of it', async () => {
  const interruption = new AbortController();
  const inner = () => {
    interruption.abort();
    throw new Error('killed');
  };
  const told = [];
  const onFailure = ({ law }) => told.push(law);
  const report = await verify(
    { ...sphereSubject('dimension'), inner },
    { ...options, signal: interruption.signal, onFailure },
  );
  expect(report.results.map(({ status }) => status)).toEqual(['fail', 'inconclusive', 'inconclusive']);
  expect(told).toEqual(['geometry/dimension']);
  expect(verdictOf(await verify(sphereSubject(), { signal: interruption.signal }))).toBe('incomplete');
});

describe('saved counterexamples', () => {
  test('are asked first, catch what the seed misses, and change no count', async () => {
    const [saved] = asSaved(await verify(sphereSubject('project'), options));
    const asked = [];
    const correct = sphereSubject();
    // Wrong once only, so that no generated case can catch it.
    const project = (request) => (asked.push(request) === 1 ? request.a : correct.project(request));
    const report = await verify({ ...correct, project }, { ...options, saved: [saved] });
    expect(asked[0]).toEqual(saved.case);
    expect(resultOf(report, 'projection').status).toBe('fail');
    expect(report.saved).toEqual({ tried: 1, failing: 1, ignored: 0 });
    expect(report.cases).toBe((await verify(correct, options)).cases);
  });

  test('accuse nobody once edited', async () => {
    const [saved] = asSaved(await verify(sphereSubject('project'), options));
    const edited = [
      { ...saved, case: { ...saved.case, x: saved.case.x.map((entry) => 3 * entry) } },
      { ...saved, case: null },
      { ...saved, law: 'geometry/metric' },
      { ...saved, seal: undefined },
    ];
    const report = await verify(sphereSubject(), { ...options, saved: [...edited, { ...saved, subject: 'another' }] });
    expect([verdictOf(report), report.saved]).toEqual(['holds', { tried: 0, failing: 0, ignored: 4 }]);
  });

  test('are passed over once the retraction in them is declared first order', async () => {
    const subject = sphereSubject('retract');
    const plan = { only: ['geometry/retraction-second-order'], runs: 10 };
    const saved = asSaved(await verify(subject, plan));
    const describe = () => ({ ...subject.describe(), firstOrderRetractions: ['sphere', 'euclidean'] });
    const report = await verify({ ...subject, describe }, { ...plan, saved });
    expect(report.saved).toEqual({ tried: 0, failing: 0, ignored: 2 });
  });
});
