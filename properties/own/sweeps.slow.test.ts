import { describe, expect, it } from 'vitest';
import { FAULTS } from '../../scripts/calibration/faulty/index.ts';
import { disguised } from '../../scripts/calibration/own/disguise.ts';
import { EDGE_FAULTS } from '../../scripts/calibration/own/edges.ts';
import { levelSet } from '../../scripts/calibration/own/generated.ts';
import { failing, tally } from '../../scripts/calibration/own/index.ts';
import { withSolver } from '../../scripts/calibration/own/solving.ts';
import { SOUND_SOLVERS } from '../../scripts/calibration/solvers/index.ts';
import { replay } from '../replay.ts';
import { verdictOf } from '../runner/decision.ts';
import { leadingFailure } from '../runner/results.ts';
import { verify } from '../runner/verify.ts';
import { builtIn } from '../subject/built-in.ts';

const having = ({ results }, wanted) => results.filter(({ status }) => status === wanted).map(({ id }) => id);

async function expectReplays(report, id, faulty, sound) {
  const saved = JSON.parse(JSON.stringify(leadingFailure(report.results.find((result) => result.id === id)).failure));
  expect(verdictOf(await replay(saved, { subject: faulty }))).toBe('violation');
  expect(having(await replay(saved, { subject: sound }), 'pass')).toEqual([id]);
  return saved;
}

it.each([
  ['sphere: project is off where the distance from the last axis', 'geometry/projection'],
  ['rotations: exp is off where the way left to a half turn', 'geometry/exp'],
  ['spd: retraction leaves the manifold on long steps', 'geometry/retraction-on-manifold'],
  ['grassmann: distance depends on the basis', 'geometry/distance'],
])('a special place is found from the answers: %s', async (start, id) => {
  const { subject } = FAULTS.find(({ name }) => name.startsWith(start));
  const [faulty, sound] = [subject, builtIn].map((each) => disguised(each, each.describe(), [start.split(':')[0]]));
  await expectReplays(await verify(faulty, { only: [id] }), id, faulty, sound);
});

it.each([1e-2, 1e-4, 1e-6, 1e-8])('a vector transport that is off for steps just above %d is caught', async (least) => {
  const sphere = disguised(builtIn, builtIn.describe(), ['sphere']);
  const transporting = (isOff) => ({
    ...sphere,
    vectorTransport({ manifold, x, v, w }) {
      const carried = sphere.project({ manifold, x: [...sphere.retract({ manifold, x, v })], a: w });
      return carried.map((entry, k) => entry + (isOff(Math.hypot(...v) / least) ? 1e-3 * x[k] : 0));
    },
  });
  const only = ['geometry/vector-transport'];
  const inBand = (ratio) => ratio > 1 && ratio < 10;
  for (const seed of [1, 2, 3]) expect(failing(await tally(transporting(inBand), seed, 500, '', only))).toEqual(only);
  expect(
    failing(
      await tally(
        transporting(() => false),
        1,
        500,
        '',
        only,
      ),
    ),
  ).toEqual([]);
});

it('with no exp to lead to the cut locus, a right distance passes', async () => {
  const subject = { ...disguised(builtIn, builtIn.describe(), ['grassmann']), exp: undefined };
  expect(failing(await tally(subject, 1, 200, undefined, ['geometry/distance']))).toEqual([]);
});

it('a distance by an arccosine is not accused where a sweep of a turn leads back to equal points', async () => {
  const { subject } = FAULTS.find(({ name }) => name.startsWith('grassmann: distance by arccos'));
  const own = disguised(subject, subject.describe(), ['grassmann']);
  expect(failing(await tally(own, 1, 500, undefined, ['geometry/distance']))).toEqual([]);
});

it.each(EDGE_FAULTS)('%s', async (name, id, subject) => {
  const runs = subject(false).describe().ownManifolds ? 500 : 39;
  expect(failing(await tally(subject(true), 1, runs, name, [id]))).toEqual([id]);
  expect(failing(await tally(subject(false), 1, runs / 3, name, [id]))).toEqual([]);
});

describe('a solver on an own manifold', () => {
  const options = { runs: 100, only: ['iteration/', 'convergence/'] };
  const sound = withSolver(levelSet(1));

  it('passes with an oblique projection, under a metric that varies', async () => {
    const report = await verify(sound, options);
    expect(having(report, 'fail')).toEqual([]);
    expect(having(report, 'pass')).toEqual(expect.arrayContaining(['iteration/acceptance', 'convergence/kkt']));
  });

  it('fails if it measures steps by the dot product, and its case replays', async () => {
    const flat = { ...levelSet(1), inner: ({ u, v }) => u.reduce((total, entry, k) => total + entry * v[k], 0) };
    const faulty = { ...sound, solve: withSolver(flat).solve };
    const report = await verify(faulty, { runs: 200, only: ['iteration/radius-update'] });
    const saved = await expectReplays(report, 'iteration/radius-update', faulty, sound);
    expect(saved.case.problem.manifold).toEqual({ kind: 'own', name: 'level set' });
  });

  it('is held to its claims', async () => {
    const { subject } = SOUND_SOLVERS.find((each) => each.subject.describe().manifolds.includes('sphere'));
    const honest = disguised({ ...builtIn, ...subject }, subject.describe(), ['sphere']);
    const hasty = { ...honest, solve: ({ x }) => ({ x, status: 'converged' }) };
    await expectReplays(await verify(hasty, { only: ['solver/converged'] }), 'solver/converged', hasty, honest);
    expect(having(await verify(honest, { runs: 200, only: ['solver/'] }), 'fail')).toEqual([]);
  });

  it('is sent none beside known kinds, unless it asks', async () => {
    const variants = async (solved) => {
      const { ownManifolds, ...rest } = sound.describe();
      const describe = () => ({ ...rest, manifolds: ['sphere'], ownManifolds: [{ ...ownManifolds[0], solved }] });
      const solve = (request) => (request.problem.manifold.kind === 'own' ? sound : builtIn).solve(request);
      const { results } = await verify({ ...sound, describe, solve }, { runs: 1, only: ['convergence/kkt'] });
      return results[0].variants.map(({ variant }) => variant);
    };
    expect([await variants(undefined), await variants(true)]).toEqual([['sphere'], ['level set', 'sphere']]);
  });
});

it('a metric that differs by design is offered the own-manifold route, with or without a gradient', async () => {
  const describe = () => ({ protocol: 1, name: 'Fisher', manifolds: ['positive'], steps: [] });
  const inner = ({ x, u, v }) => x.reduce((total, xi, k) => total + (u[k] * v[k]) / xi, 0);
  for (const gradient of [undefined, ({ x, egrad }) => x.map((xi, k) => xi * egrad[k])]) {
    const { findings } = await verify({ describe, inner, gradient }, { runs: 10, only: ['geometry/metric'] });
    expect(findings[0].hint).toContain('ownManifolds');
  }
});
