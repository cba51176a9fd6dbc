import { describe, expect, it } from 'vitest';
import { comparisonSubject } from './on-demand.ts';
import { verify } from '../runner/verify.ts';

async function statuses(subject, only) {
  const { results } = await verify(subject, { only, runs: 100 });
  return Object.fromEntries(results.map(({ id, status }) => [id, status]));
}

describe('the comparison solvers, under the convergence laws', () => {
  it.each(['rsqo', 'rsqo-1e-2', 'ripm'])(
    '%s reaches KKT points, and is sent no saddle unless it asks',
    async (name) => {
      const only = ['convergence/reaches-tolerance', 'convergence/kkt', 'convergence/escapes-saddle'];
      expect(Object.values(await statuses(comparisonSubject(name), only))).toEqual(['pass', 'pass', 'skip']);
    },
  );

  it('ralm is at a KKT point whenever it says so', async () => {
    expect(await statuses(comparisonSubject('ralm'), ['convergence/kkt'])).toEqual({ 'convergence/kkt': 'pass' });
  });

  it.each(['ralm', 'rsqo', 'rsqo-1e-2', 'ripm'])('%s stops on a planted saddle', async (name) => {
    const subject = comparisonSubject(name, { claimSecondOrder: true });
    const onSpheres = { ...subject, describe: () => ({ ...subject.describe(), manifolds: ['sphere'] }) };
    const { results } = await verify(onSpheres, { only: ['convergence/escapes-saddle'], runs: 100 });
    expect(results[0].status).toBe('fail');
    expect(JSON.stringify(results[0].variants[0].failure)).toContain('from the saddle');
  });
});
