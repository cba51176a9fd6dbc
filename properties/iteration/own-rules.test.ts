import { describe, expect, it } from 'vitest';
import { PRIMAL_MULTIPLIERS } from '../../scripts/calibration/correct/own-rules.ts';
import { withRules } from '../../scripts/calibration/rules.ts';
import { declaring, trustRegionMethod } from '../../scripts/calibration/textbook.ts';
import { traceRecordSchema } from '../../src/formats/trace.ts';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { audit } from '../runner/audit.ts';
import { replay } from '../replay.ts';
import { mergeReports } from '../runner/merge.ts';
import { verify } from '../runner/verify.ts';
import { leadingFailure } from '../runner/results.ts';

const having = ({ results }, status) => results.filter((result) => result.status === status).map(({ id }) => id);
const onSphere = (subject, declared = {}) => declaring({ manifolds: ['sphere'], ...declared }, subject);

describe('a trace of min x², with no μ, from x = 9', () => {
  const source = {
    format: 'riptrm-problem/1',
    manifold: { kind: 'euclidean', n: 1 },
    objective: { polynomial: [[1, 0, 0]] },
    constraints: [],
  };
  // The model is exact, so every step is good. RIPTRM would double the radius.
  const auditWith = (radius, ownRules) => {
    const records = [
      { radius: 1, x: [9], d: [-1], trial: [8] },
      { radius, x: [8], d: [-radius], trial: [8 - radius] },
    ];
    const entries = records.map((record) => ({ record: traceRecordSchema(1, 0).parse(record) }));
    return audit({
      name: 'x²',
      problem: compilePolynomials(source),
      source,
      options: { step: 'other' },
      ownRules,
      entries,
    });
  };

  it("passes with the paper's radius, and nothing declared", async () => {
    const report = await auditWith(2);
    expect(having(report, 'fail')).toEqual([]);
    expect(having(report, 'pass')).toContain('iteration/radius-update');
  });

  it('is told what to declare if it triples the radius, and then passes', async () => {
    const undeclared = await auditWith(3);
    expect(having(undeclared, 'fail')).toEqual(['iteration/radius-update']);
    expect(undeclared.notes.join()).toContain('declare "ownRules": ["radius"]');

    const declared = await auditWith(3, ['radius']);
    expect(having(declared, 'fail')).toEqual([]);
    expect(declared.notes.join()).toMatch(/not applied: iteration\/radius-update.*iteration\/radius-holds/);
  });

  it('fails if it cuts the radius to a hundredth, with no suggestion, and the failure replays', async () => {
    expect((await auditWith(0.01)).notes.join()).not.toContain('ownRules');
    const report = await auditWith(0.01, ['radius']);
    expect(having(report, 'fail')).toEqual(['iteration/radius-holds']);
    const { failure } = leadingFailure(report.results.find(({ status }) => status === 'fail'));
    expect(having(await replay(JSON.parse(JSON.stringify(failure))), 'fail')).toEqual(['iteration/radius-holds']);
  });
});

describe('verify', () => {
  const only = ['iteration/dual-clipping', 'iteration/positive-multipliers', 'iteration/bounded-multipliers'];
  const options = { seed: 1, runs: 10, only };

  it('suggests a declaration for y = μ/g, and does not require the law that it waives', async () => {
    expect((await verify(onSphere(PRIMAL_MULTIPLIERS), options)).notes.join()).toContain('"ownRules": ["dual"]');
    const report = await verify(onSphere(PRIMAL_MULTIPLIERS, { ownRules: ['dual'] }), {
      ...options,
      require: ['iteration/'],
    });
    expect(having(report, 'skip')).toEqual(['iteration/dual-clipping']);
    expect(report.unmet).toEqual([]);
    // A stored report may say so only in words.
    const stored = JSON.parse(JSON.stringify(report, (key, value) => (key === 'waived' ? undefined : value)));
    expect(mergeReports([{ place: 'file', report: stored }]).unmet).toEqual([]);
  });

  it('names a misspelt rule', async () => {
    const { warnings } = await verify(onSphere(withRules({}), { ownRules: ['duals'] }), { ...options, runs: 1 });
    expect(warnings.join()).toMatch(/"duals" in "ownRules".*"dual"/);
  });

  it('sends a solver that takes no constraints as many problems as any other, and none with constraints', async () => {
    const run = (subject) =>
      verify(onSphere(subject), { seed: 1, runs: 20, only: ['convergence/kkt', 'iteration/well-formed'] });
    const [plain, barrier] = [await run(trustRegionMethod({})), await run(withRules({}))];
    expect(having(plain, 'pass')).toHaveLength(2);
    expect(plain.cases).toBe(barrier.cases);
  });
});
