import type { RunRule } from '../../oracles/iteration/auditor.ts';
import { skipped } from '../../oracles/measure/verdict.ts';
import { defineLaw, type Law, type LawId } from '../law.ts';
import { runProbe, type RunAnalysis } from './probes.ts';

export interface RunLaw extends Law<RunAnalysis> {
  readonly rule: RunRule;
}

export const NO_TRACE = skipped('solve returns no trace');

export const isRunLaw = (law: Law): law is Law & RunLaw => 'rule' in law;

/**
 * A law that a recorded run can be held to. `audit` judges it on a file, and `verify` on generated runs. The auditor's
 * rule has the law's name, unless it is given.
 */
export function defineRunLaw(id: LawId, rest: Pick<Law, 'statement' | 'source'> & Partial<RunLaw>): void {
  const { rule = id.split('/')[1] as RunRule } = rest;
  const judge = ({ auditor }: RunAnalysis) => auditor()?.tally(rule).verdict ?? NO_TRACE;
  const law: RunLaw = { id, probe: runProbe, alsoNeeds: rest.judge ? [] : ['a trace'], judge, ...rest, rule };
  defineLaw(law);
}

export const DERIVATIVES = ['geometry/metric', 'geometry/gradient', 'geometry/hessian'];
